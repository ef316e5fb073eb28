#include "module/output/table_folder.h"

#include "module/io/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct pz_folder {
    char path[PATH_MAX];
    pz_paths made; /* the folders that did not exist, outermost first */
    pz_target targets[PZ_FOLDER_FILES];
    bool written[PZ_FOLDER_FILES];
    int opened;
};

const char *pz_folder_file_name(int file) {
    static const pz_layout empty;
    return file == PZ_VERDICT_FILE ? "verdict" : pz_layout_describe(&empty, file).name;
}

static pz_status refuse(const char *path, int cause, pz_error *err) {
    char text[128];
    return pz_fail(err, PZ_IO_ERROR, "cannot write tables to %.800s: %s", path,
                   cause == ENOTDIR ? "it is not a folder" : strerror_r(cause, text, sizeof text));
}

static pz_status make_folder(pz_folder *folder, const char *path, pz_error *err) {
    if (mkdir(path, 0777) == 0)
        return pz_paths_add(&folder->made, path, err);
    const int cause = errno;
    struct stat info;
    if (stat(path, &info) != 0)
        return refuse(path, cause, err);
    return S_ISDIR(info.st_mode) ? PZ_OK : refuse(path, ENOTDIR, err);
}

static pz_status make_with_parents(pz_folder *folder, pz_error *err) {
    for (char *slash = folder->path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        PZ_TRY(make_folder(folder, folder->path, err));
        *slash = '/';
    }
    return make_folder(folder, folder->path, err);
}

static pz_status open_drafts(pz_folder *folder, pz_claim_fn *claim, void *context, pz_error *err) {
    while (folder->opened < PZ_FOLDER_FILES) {
        char path[PATH_MAX];
        if (snprintf(path, sizeof path, "%s/%s.tsv", folder->path,
                     pz_folder_file_name(folder->opened)) >= PATH_MAX)
            return refuse(folder->path, ENAMETOOLONG, err);
        PZ_TRY(claim(context, path, err));
        PZ_TRY(pz_target_open(&folder->targets[folder->opened++], path, false, err));
    }
    return PZ_OK;
}

pz_status pz_folder_open(const char *path, pz_claim_fn *claim, void *context, pz_folder **out,
                         pz_error *err) {
    *out = NULL;
    if (!path[0] || strcmp(path, "-") == 0)
        return pz_fail(err, PZ_BAD_SETTING, "tables need a folder, and not standard output");
    if (strlen(path) >= PATH_MAX)
        return refuse(path, ENAMETOOLONG, err);
    pz_folder *folder = calloc(1, sizeof *folder);
    if (!folder)
        return pz_out_of_memory(err);
    memcpy(folder->path, path, strlen(path) + 1);
    pz_status status = make_with_parents(folder, err);
    if (status == PZ_OK)
        status = open_drafts(folder, claim, context, err);
    if (status == PZ_OK)
        *out = folder;
    else
        pz_folder_free(folder);
    return status;
}

pz_status pz_folder_write(pz_folder *folder, int file, const char *text, size_t size,
                          pz_error *err) {
    folder->written[file] = true;
    return pz_target_write(&folder->targets[file], text, size, err);
}

static bool is_table(const char *path) {
    char start[sizeof PZ_TABLE_SIGNATURE - 1];
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool whole = read(descriptor, start, sizeof start) == sizeof start;
    close(descriptor);
    return whole && memcmp(start, PZ_TABLE_SIGNATURE, sizeof start) == 0;
}

pz_status pz_folder_commit(pz_folder *folder, pz_error *err) {
    for (int file = 0; file < PZ_FOLDER_FILES; file++) {
        pz_target *target = &folder->targets[file];
        if (folder->written[file])
            PZ_TRY(pz_target_commit(target, err));
        else if (is_table(target->final) && unlink(target->name) != 0)
            return pz_target_fail(target, errno, err);
    }
    pz_paths_clear(&folder->made);
    return PZ_OK;
}

void pz_folder_free(pz_folder *folder) {
    if (!folder)
        return;
    for (int file = 0; file < folder->opened; file++)
        pz_target_close(&folder->targets[file]);
    for (size_t i = folder->made.count; i-- > 0;)
        rmdir(folder->made.paths[i]);
    pz_paths_clear(&folder->made);
    free(folder);
}
