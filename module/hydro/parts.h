/* From the paths that a user names to the files whose cells make up one surface. */
#ifndef PZ_HYDRO_PARTS_H
#define PZ_HYDRO_PARTS_H

#include "core/base/base.h"
#include "module/io/paths.h"

typedef struct {
    pz_paths files;
    bool are_all_threads; /* They are the files of one MUSIC run, and no name shows a gap. */
    bool may_be_events;   /* Their names leave open whether they are separate hydro events. */
} pz_parts;

/* A folder stands for the surface in it, and a companion file for its main file. Warns of a file
 * that is named twice or unfinished, of missing threads, and of separate events. `out` starts
 * zeroed, and the caller clears its files even after a failure. */
pz_status pz_find_parts(const char *const *paths, size_t count, const pz_listener *listener,
                        pz_parts *out, pz_error *err);

/* Appends every file that reading this surface may use: its parts, and after them the files that
 * lie beside these, such as companions and music_input. It gives no notices. */
pz_status pz_surface_files(const char *const *paths, size_t count, pz_paths *files, pz_error *err);

#endif
