/* Running another program. No shell is involved, so its words may hold any text. */
#ifndef PZ_IO_PROGRAM_H
#define PZ_IO_PROGRAM_H

#include "core/base/base.h"

#include <limits.h>

typedef struct {
    const char *const *words;     /* the absolute path, then the arguments, then NULL */
    const char *const *variables; /* "NAME=value" up to NULL, over the environment; may be NULL */
    const char *folder;           /* where it runs, and where the files below are */
    const char *input;            /* NULL for none */
    const char *output;           /* NULL for the log */
    const char *log;              /* is appended to */
} pz_program;

/* Waits for the program, and fails unless it exits with 0. The program is killed if the listener
 * cancels, or if this process dies. */
pz_status pz_program_run(const pz_program *program, const pz_listener *listener, pz_error *err);

/* The absolute path of an executable file, as seen from `folder`, which may be NULL. A name without
 * a slash is also looked for on the PATH. */
pz_status pz_find_program(const char *name, const char *folder, char path[PATH_MAX], pz_error *err);

#endif
