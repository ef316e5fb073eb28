#include "module/io/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Marks a folder as ours to empty, and is locked while the folder is in use. */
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

pz_status pz_scratch_open(pz_scratch *scratch, const char *path, pz_error *err) {
    scratch->path = pz_path_of("%s", path);
    (void)rmdir(path); /* an empty one holds nothing to lose */
    const bool made = mkdir(path, 0777) == 0;
    if (!made && errno != EEXIST)
        return pz_file_fail("make the folder", path, err);
    scratch->lock =
        open(pz_scratch_file(scratch, MARK).text, O_RDWR | O_CLOEXEC | (made ? O_CREAT : 0), 0666);
    if (scratch->lock < 0)
        return made ? pz_file_fail("write in", path, err)
                    : pz_fail(err, PZ_IO_ERROR, "%s is in the way of the work folder", path);
    /* Any other failure means a file system without locks. */
    if (flock(scratch->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(scratch->lock);
        return pz_fail(err, PZ_IO_ERROR, "another run is working in %s", path);
    }
    scratch->is_open = true;
    return made || empty(scratch) ? PZ_OK : pz_file_fail("empty", path, err);
}

void pz_scratch_close(pz_scratch *scratch, bool keep) {
    if (!scratch->is_open)
        return;
    const bool emptied = !keep && empty(scratch);
    close(scratch->lock); /* first, as NFS keeps a deleted file while it is open */
    if (emptied && unlink(pz_scratch_file(scratch, MARK).text) == 0)
        (void)rmdir(scratch->path.text);
    scratch->is_open = false;
}
