/* Paths that are built from parts, and held by value. */
#ifndef PZ_TEXT_PATH_H
#define PZ_TEXT_PATH_H

#include "core/base/error.h"

#include <limits.h>

typedef struct {
    char text[PATH_MAX];
} pz_path;

/* A path that is too long comes out empty, which nothing can open. */
pz_path pz_path_of(const char *format, ...) PZ_PRINTF(1, 2);

/* `name` in the folder that holds `path`. */
pz_path pz_path_beside(const char *path, const char *name);

#endif
