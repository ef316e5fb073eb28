/* A set of files, each of which is known under any name or link. It starts zeroed. */
#ifndef PZ_HYDRO_FILE_SET_H
#define PZ_HYDRO_FILE_SET_H

#include "core/base/base.h"

typedef struct {
    struct pz_file_identity *slots;
    size_t count, capacity;
} pz_file_set;

/* A path that names no file is always new, and is not kept. */
pz_status pz_file_set_add(pz_file_set *set, const char *path, bool *is_new, pz_error *err);
bool pz_file_set_holds(const pz_file_set *set, const char *path);
void pz_file_set_clear(pz_file_set *set);

#endif
