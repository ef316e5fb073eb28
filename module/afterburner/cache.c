#include "module/afterburner/cache.h"

#include "module/io/drafts.h"
#include "module/io/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <sys/stat.h>

/* A lent file is dated 1970, which shows afterwards whether the program has replaced it. */
static pz_status copy_table(const char *from, const char *to, bool lending, pz_error *err) {
    struct stat info;
    if (stat(from, &info) != 0 || !S_ISREG(info.st_mode) || (!lending && info.st_mtime == 0))
        return PZ_OK;
    PZ_TRY(pz_make_folders_for(to, err));
    pz_bytes bytes = {0};
    pz_status status = pz_file_read(from, &bytes, err);
    if (status == PZ_OK)
        status = pz_file_write(to, bytes.data, bytes.size, err);
    pz_bytes_release(&bytes);
    if (status == PZ_OK && lending)
        (void)utimensat(AT_FDCWD, to, (const struct timespec[2]){{0}}, 0);
    return status;
}

static pz_status copy_tables(const char *from, const char *to, const char *pattern, bool lending,
                             pz_error *err) {
    DIR *entries = opendir(from);
    if (!entries)
        return errno == ENOENT ? PZ_OK : pz_file_fail("list", from, err);
    pz_status status = PZ_OK;
    for (const struct dirent *entry; status == PZ_OK && (entry = readdir(entries));)
        if (fnmatch(pattern, entry->d_name, FNM_PERIOD) == 0)
            status = copy_table(pz_path_of("%s/%s", from, entry->d_name).text,
                                pz_path_of("%s/%s", to, entry->d_name).text, lending, err);
    closedir(entries);
    return status;
}

pz_status pz_cache_lend(const char *cache, const char *folder, const char *pattern, pz_error *err) {
    pz_drafts_sweep(cache);
    return copy_tables(cache, folder, pattern, true, err);
}

pz_status pz_cache_renew(const char *cache, const char *folder, const char *pattern,
                         pz_error *err) {
    return copy_tables(folder, cache, pattern, false, err);
}
