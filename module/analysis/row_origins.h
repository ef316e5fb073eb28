/* Where the rows of a combination come from. Classes and their errors assume that each row is a
 * hydro event of its own, with its own random numbers, and that all models saw the same events. */
#ifndef PZ_ANALYSIS_ROW_ORIGINS_H
#define PZ_ANALYSIS_ROW_ORIGINS_H

#include "core/analysis/analysis.h"
#include "module/io/paths.h"

typedef struct {
    uint64_t name_hash, seed, surface_index;
    size_t model;
} pz_row_origin;

typedef struct {
    pz_row_origin *rows;
    size_t count, capacity;
} pz_row_origins;

/* Says which of those assumptions the rows seem to break, and rearranges them. `are_surfaces` is
 * false for rows that are named after files of hadrons. `sorts_by_name` is true if a table gives
 * each name its size. */
void pz_row_origins_check(pz_row_origins *origins, const pz_paths *models, bool are_surfaces,
                          bool sorts_by_name, const pz_listener *listener);

#endif
