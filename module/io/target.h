/* A target is where output goes. It is a stream, or a draft that takes its final name when it is
 * complete. */
#ifndef PZ_IO_TARGET_H
#define PZ_IO_TARGET_H

#include "config/text/path.h"

typedef struct {
    int descriptor;
    char name[PATH_MAX];  /* for messages */
    char final[PATH_MAX]; /* absolute, with links followed; empty for a stream */
    char draft[PATH_MAX]; /* empty while the draft has no name */
} pz_target;

/* Where the file system allows, the draft has no name, so that even a killed process leaves
 * nothing; drafts.h describes the other case. With `needs_file`, streams are refused. The target
 * must not be moved while it is open. */
pz_status pz_target_open(pz_target *target, const char *path, bool needs_file, pz_error *err);
pz_status pz_target_write(pz_target *target, const void *data, size_t size, pz_error *err);
pz_status pz_target_commit(pz_target *target, pz_error *err);

/* Removes the draft unless it was committed. Call it after a failed pz_target_open too. */
void pz_target_close(pz_target *target);

/* Returns a path by which a library can open the draft. */
pz_path pz_target_draft_path(const pz_target *target);

/* Returns the absolute name of the file that writing to `path` would replace, with links followed.
 */
pz_path pz_target_final_name(const char *path);

/* Describes the errno `cause`, and yields PZ_IO_ERROR. */
pz_status pz_target_fail(const pz_target *target, int cause, pz_error *err);

#endif
