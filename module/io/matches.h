#ifndef PZ_IO_MATCHES_H
#define PZ_IO_MATCHES_H

#include "module/io/paths.h"

/* Adds the files that a pattern matches, and fails if there are none. A path without wildcards, or
 * one that exists, is added as it is. */
pz_status pz_paths_add_matches(pz_paths *files, const char *pattern, pz_error *err);

#endif
