/* The files of MUSIC's threads. A run writes surface_eps_<e>.dat, or surface_eps_<e>_<thread>.dat
 * for each thread from 0 on, and each <e> is a surface of its own. */
#ifndef PZ_HYDRO_THREADS_H
#define PZ_HYDRO_THREADS_H

#include "core/base/base.h"
#include "module/hydro/file_set.h"
#include "module/io/paths.h"

bool pz_is_music_file(const char *path);
bool pz_are_threads_of_one_surface(const char *a, const char *b);

/* Warns of threads' files that lie beside the parts and are not `named`, or that are missing.
 * Returns whether the first part is a thread's file and there was nothing to warn of. */
bool pz_check_threads(const pz_paths *parts, const pz_file_set *named, const pz_listener *listener);

#endif
