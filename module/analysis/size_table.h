/* A table of `name value` lines, by which rows can be sorted into classes. */
#ifndef PZ_ANALYSIS_SIZE_TABLE_H
#define PZ_ANALYSIS_SIZE_TABLE_H

#include "core/base/base.h"

/* Start with `pz_size_table table = {0}`, and release it even if reading fails. */
typedef struct {
    struct pz_named_size *entries; /* sorted by name */
    size_t count, capacity;
    bool has_begun;
} pz_size_table;

pz_status pz_size_table_read(const char *path, pz_size_table *table, pz_error *err);
void pz_size_table_release(pz_size_table *table);

/* NULL if the name is not there. */
const double *pz_size_table_find(const pz_size_table *table, const char *name);

#endif
