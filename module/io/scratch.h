/* The folder in which another program works. */
#ifndef PZ_IO_SCRATCH_H
#define PZ_IO_SCRATCH_H

#include "module/io/files.h"
#include "module/io/lock.h"

/* Start with `pz_scratch scratch = {0}`. */
typedef struct {
    pz_path path;
    pz_lock *lock; /* NULL unless the folder is open */
} pz_scratch;

/* Makes the folder, or empties one that an earlier run left. Refuses any other, and one in use. */
pz_status pz_scratch_open(pz_scratch *scratch, const char *path, const pz_listener *listener,
                          pz_error *err);
void pz_scratch_close(pz_scratch *scratch, bool keep);

pz_path pz_scratch_file(const pz_scratch *scratch, const char *name);

#endif
