#include "module/io/scratch.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* This file marks a folder as ours to empty, and is its lock. */
#define MARK ".particlize"

pz_path pz_scratch_file(const pz_scratch *scratch, const char *name) {
    return pz_path_of("%s/%s", scratch->path.text, name);
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *place) {
    (void)info, (void)type;
    const bool stays =
        place->level == 0 || (place->level == 1 && !strcmp(path + place->base, MARK));
    return stays ? 0 : remove(path);
}

static bool empty(const pz_scratch *scratch) {
    return nftw(pz_scratch_file(scratch, ".").text, remove_entry, 8,
                FTW_DEPTH | FTW_PHYS | FTW_MOUNT) == 0;
}

pz_status pz_scratch_open(pz_scratch *scratch, const char *path, const pz_listener *listener,
                          pz_error *err) {
    scratch->path = pz_path_of("%s", path);
    const pz_path mark = pz_scratch_file(scratch, MARK);
    (void)rmdir(path); /* An empty folder holds nothing to lose. */
    const bool made = mkdir(path, 0777) == 0;
    if (!made && errno != EEXIST)
        return pz_file_fail("make the folder", path, err);
    if (!made && access(mark.text, F_OK) != 0)
        return pz_fail(err, PZ_IO_ERROR, "%s is in the way of the work folder", path);
    PZ_TRY(pz_lock_take(mark.text, false, listener, &scratch->lock, err));
    if (!scratch->lock)
        return pz_fail(err, PZ_IO_ERROR, "another run is working in %s", path);
    return made || empty(scratch) ? PZ_OK : pz_file_fail("empty", path, err);
}

void pz_scratch_close(pz_scratch *scratch, bool keep) {
    if (!scratch->lock)
        return;
    const bool emptied = !keep && empty(scratch);
    pz_lock_release(scratch->lock, !emptied);
    scratch->lock = NULL;
    if (emptied)
        (void)rmdir(scratch->path.text);
}
