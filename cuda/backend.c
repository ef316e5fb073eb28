/* The CUDA runtime and the kernels are in a plug-in, so that only integrals pay for loading them.
 */
#include "cuda/backend.h"

#include "core/deltaf/deltaf.h"
#include "cuda/pipeline.h"

#ifdef PZ_BIN_TO_LIB
#include "core/base/memory.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define PLUGIN "particlize-cuda.so"

/* The folder of the shared library or the program that holds this code. */
static bool find_own_folder(char folder[PATH_MAX]) {
    Dl_info info;
    struct link_map *map;
    const bool is_library =
        dladdr1(&pz_backend_cuda, &info, (void **)&map, RTLD_DL_LINKMAP) && map->l_name[0];
    if (!realpath(is_library ? map->l_name : "/proc/self/exe", folder))
        return false;
    *strrchr(folder, '/') = '\0';
    return true;
}

/* In a build folder, from an installed library or program, or else on the loader's own path. The
 * runtime has exit handlers, so it is never unloaded. */
static void *open_plugin(void) {
    static const char *const places[] = {".", "particlize", (PZ_BIN_TO_LIB "/particlize")};
    const int mode = RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE;
    char folder[PATH_MAX], path[2 * PATH_MAX];
    const size_t count = find_own_folder(folder) ? PZ_LENGTH(places) : 0;
    for (size_t i = 0; i < count; i++) {
        snprintf(path, sizeof path, "%s/%s/" PLUGIN, folder, places[i]);
        if (access(path, F_OK) == 0)
            return dlopen(path, mode);
    }
    return dlopen(PLUGIN, mode);
}

static pz_status open_cuda(int local_rank, void **state, pz_error *err) {
    *state = NULL;
    void *plugin = open_plugin();
    const pz_device *device = plugin ? dlsym(plugin, "pz_cuda_device") : NULL;
    if (!device)
        return pz_fail(err, PZ_FAILED, "backend cuda: cannot load the plug-in: %s", dlerror());
    if (strcmp(device->version, PZ_VERSION) != 0)
        return pz_fail(err, PZ_FAILED, "backend cuda: " PLUGIN " is of version %s, not " PZ_VERSION,
                       device->version);
    return pz_pipeline_open(device, local_rank, state, err);
}
#else
static pz_status open_cuda(int local_rank, void **state, pz_error *err) {
    (void)local_rank;
    *state = NULL;
    return pz_fail(err, PZ_FAILED,
                   "backend cuda: this particlize was built without CUDA; build it with nvcc on "
                   "the PATH, or set backend = cpu");
}
#endif

const pz_backend pz_backend_cuda = {.name = "cuda",
                                    .open = open_cuda,
                                    .close = pz_pipeline_close,
                                    .grid = pz_pipeline_grid,
                                    .yields = pz_pipeline_yields};

const char *pz_settle_backend(pz_settings *settings, int local_rank) {
    if (!settings->gpu)
        settings->gpu = &pz_backend_cuda;
    settings->local_rank = local_rank;
    const pz_backend *gpu = settings->gpu;
    if (settings->backend == PZ_BACKEND_AUTO && settings->deltaf && settings->deltaf->weight)
        settings->backend = PZ_BACKEND_CPU; /* a GPU cannot call a user's function */
    if (settings->backend == PZ_BACKEND_AUTO && settings->polarization != PZ_POLARIZATION_OFF)
        settings->backend = PZ_BACKEND_CPU;
    if (settings->backend == PZ_BACKEND_AUTO) {
        void *state;
        pz_error reason;
        const bool works = gpu->open(local_rank, &state, &reason) == PZ_OK;
        gpu->close(state);
        settings->backend = works ? PZ_BACKEND_CUDA : PZ_BACKEND_CPU;
    }
    return settings->backend == PZ_BACKEND_CUDA ? gpu->name : pz_backend_cpu.name;
}
