/* From the paths that a user names to the files whose cells make up one surface. */
#ifndef PZ_HYDRO_PARTS_H
#define PZ_HYDRO_PARTS_H

#include "core/base/settings.h"
#include "module/io/paths.h"

/* A folder stands for the surface in it, and a companion file for its main file. Warns of a file
 * that is named twice, and of threads' files that lie beside the parts and are not among them. */
pz_status pz_find_parts(const char *const *paths, size_t count, const pz_listener *listener,
                        pz_paths *parts, pz_error *err);

#endif
