/* Where output goes: a draft that takes its final name when complete, or a stream. */
#ifndef PZ_IO_TARGET_H
#define PZ_IO_TARGET_H

#include "core/base/error.h"

#include <limits.h>

typedef struct {
    int descriptor;
    char name[PATH_MAX];  /* for messages */
    char final[PATH_MAX]; /* absolute, with links followed; empty for a stream */
    char draft[PATH_MAX]; /* empty while the draft has no name */
} pz_target;

/* Where the file system allows, the draft has no name, so that even a killed process leaves
 * nothing. With `named`, it has one, for a library to open, and streams are refused. */
pz_status pz_target_open(pz_target *target, const char *path, bool named, pz_error *err);
pz_status pz_target_write(pz_target *target, const void *data, size_t size, pz_error *err);
pz_status pz_target_commit(pz_target *target, pz_error *err);

/* Removes the draft unless it was committed. Call it after a failed pz_target_open too. */
void pz_target_close(pz_target *target);

/* Removes the drafts of `path` that killed processes have left. Reads the whole folder. */
void pz_target_sweep(const char *path);

/* Describes the errno `cause`, and yields PZ_IO_ERROR. */
pz_status pz_target_fail(const pz_target *target, int cause, pz_error *err);

#endif
