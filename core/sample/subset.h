/* Drawing from a part of the Poisson process: from some of the cells, some of the species, or both.
 * Conservation laws need this, since they fix how many hadrons such a part must have. */
#ifndef PZ_SAMPLE_SUBSET_H
#define PZ_SAMPLE_SUBSET_H

#include "core/sample/primaries.h"

/* Some neighbouring slices of the species table. */
typedef struct {
    pz_species_alias of[PZ_PROCESSES];
} pz_species_subset;

/* Start with {0}, and release the subset even if this fails. */
pz_status pz_species_subset_build(pz_primary_sampler *sampler, size_t first, size_t count,
                                  pz_species_subset *out, pz_error *err);
void pz_species_subset_release(pz_species_subset *species);

/* The process that a cell belongs to, and the cell's part in it. */
typedef struct {
    float share; /* of its process's candidates; 0 if the cell has none */
    uint32_t process;
} pz_cell_share;

/* Gives an array with an item for each of the surface's cells, which the caller frees. */
pz_status pz_cell_shares_find(const pz_primary_sampler *sampler, size_t cell_count,
                              pz_cell_share **out, pz_error *err);

/* A part of a cell, or all of it if the fraction is 1. */
typedef struct {
    uint32_t cell;
    double fraction;
} pz_cell_piece;

/* For each process, an alias table of some cells, and their share of its candidates. */
typedef struct {
    pz_cell_column *columns[PZ_PROCESSES];
    size_t count[PZ_PROCESSES];
    double share[PZ_PROCESSES];
} pz_cell_subset;

/* Start with {0}, and release the subset even if this fails. */
pz_status pz_cell_subset_build(const pz_cell_share *shares, const pz_cell_piece *pieces,
                               size_t count, pz_cell_subset *out, pz_error *err);
void pz_cell_subset_release(pz_cell_subset *cells);

/* NULL stands for all cells, or for all species. */
typedef struct {
    const pz_cell_subset *cells;
    const pz_species_subset *species;
} pz_subset;

/* Returns its mean number of candidates in an event, for one unit of rapidity. */
double pz_subset_candidates(const pz_primary_sampler *sampler, pz_subset subset);

/* Tries a Poisson number of candidates, whose mean is `candidates` but at most PZ_BLOCK_MEAN. Those
 * that are kept are independent draws from the subset's distribution, in random order, so a caller
 * may take any number of them from the front. */
pz_status pz_subset_draw(const pz_primary_sampler *sampler, pz_subset subset, double candidates,
                         pz_rng *rng, pz_rng_lanes *lanes, pz_kept *kept, pz_error *err);

/* Empties a list of kept hadrons that the caller will fill. */
static inline void pz_kept_clear(pz_kept *kept) {
    kept->count = 0;
    kept->check = (pz_weight_check){0};
}

/* Copies kept hadron j to place i. */
static inline void pz_kept_copy(pz_kept *to, int i, const pz_kept *from, int j) {
    to->cell[i] = from->cell[j];
    to->species[i] = from->species[j];
    to->mass[i] = from->mass[j];
    for (int a = 0; a < 3; a++)
        to->p[a][i] = from->p[a][j];
}

#endif
