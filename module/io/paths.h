/* Lists of files, and finding files beside others. */
#ifndef PZ_IO_PATHS_H
#define PZ_IO_PATHS_H

#include "core/base/base.h"

typedef struct {
    char **paths;
    size_t count, capacity;
} pz_paths;

pz_status pz_paths_add(pz_paths *list, const char *path, pz_error *err);
void pz_paths_clear(pz_paths *list);

/* Whether the list holds this file, under any name or link. */
bool pz_paths_contain(const pz_paths *list, const char *path);

const char *pz_base_name(const char *path);

/* Whether the last part of `path` is `name`, with or without ".gz". */
bool pz_is_named(const char *path, const char *name);

/* Adds the file `name`, or else `name`.gz, from the folder that holds `path`. `*found` is its path
 * in the list, or NULL if there is no such file. */
pz_status pz_paths_add_beside(pz_paths *list, const char *path, const char *name,
                              const char **found, pz_error *err);

/* Adds the visible regular files in a folder, or in the folder that holds a file, sorted by name
 * with numbers in their order. */
pz_status pz_paths_add_folder(pz_paths *list, const char *folder, pz_error *err);
pz_status pz_paths_add_neighbours(pz_paths *list, const char *path, pz_error *err);

#endif
