#include "core/base/base.h"

#ifdef PZ_HDF5_SONAME
#include "module/output/formats/hdf5_library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static pthread_mutex_t calls = PTHREAD_MUTEX_INITIALIZER;

void pz_hdf5_lock(void) {
    pthread_mutex_lock(&calls);
}

void pz_hdf5_unlock(void) {
    pthread_mutex_unlock(&calls);
}

static const struct {
    const char *name;
    size_t offset;
} symbols[] = {
#define ENTRY(name) {#name, offsetof(pz_hdf5, name)},
    PZ_HDF5_SYMBOLS(ENTRY)};

static pz_status find_symbols(void *library, pz_hdf5 *hdf5, pz_error *err) {
    for (size_t i = 0; i < PZ_LENGTH(symbols); i++) {
        const void *address = dlsym(library, symbols[i].name);
        if (!address)
            return pz_fail(err, PZ_FAILED, PZ_HDF5_SONAME " lacks %s", symbols[i].name);
        memcpy((char *)hdf5 + symbols[i].offset, &address, sizeof address);
    }
    return PZ_OK;
}

pz_status pz_hdf5_load(pz_hdf5 *hdf5, pz_error *err) {
    const int mode = RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE;
    void *library = dlopen(PZ_HDF5_FOLDER "/" PZ_HDF5_SONAME, mode);
    if (!library)
        library = dlopen(PZ_HDF5_SONAME, mode);
    if (!library)
        return pz_fail(err, PZ_FAILED, "hdf5 output needs libhdf5 (Debian: libhdf5-dev): %s",
                       dlerror());
    const pz_status status = find_symbols(library, hdf5, err);
    dlclose(library);
    PZ_TRY(status);

    /* Its exit handler crashes on a file that could not be closed, as on a full disk. */
    pz_hdf5_lock();
    hdf5->H5dont_atexit();
    const bool has_started = hdf5->H5open() >= 0;
    pz_hdf5_unlock();
    return has_started ? PZ_OK : pz_fail(err, PZ_FAILED, "libhdf5 could not start");
}
#endif
