/* Finding the cells whose integrals must be checked.
 *
 * The rules of precision.h choose nodes before anything is integrated. They suffice when many cells
 * share the emission, as on a surface from hydrodynamics. They can fail when a few cells matter and
 * those have a fast flow, a strongly clamped delta-f, a narrow f or a space-like normal. So a rough
 * model predicts each cell's error. If the sum of these is too large, the cells that contribute
 * most to it are called hard. spectra.c leaves them to the end, and integrates them on ever finer
 * grids until two results agree. */
#ifndef PZ_INTEGRATE_HARD_CELLS_H
#define PZ_INTEGRATE_HARD_CELLS_H

#include "core/integrate/batch.h"
#include "core/observe/layout.h"

/* What the model needs to know of one cell. */
typedef struct {
    /* Its error, as a multiple of an ordinary cell's on the same grid. It is 0 if it is skipped. */
    float difficulty;
    uint16_t hash;  /* Copies of a cell have the same hash, and their errors do not average out. */
    bool has_kinks; /* Its form has them. */
    bool is_narrow; /* It goes to the lattice rule, as far as the tables have bins. */
} pz_cell_rating;

pz_cell_rating pz_rate_cell(const pz_cell *cell, const pz_rest_cell *rest_cell,
                            bool boost_invariant);

/* Sets `*out` to NULL if no cell is hard for these tables. Otherwise it gets a flag for each cell,
 * and the caller frees it. */
pz_status pz_find_hard_cells(const pz_batch *batch, const pz_cell_rating *ratings,
                             const pz_layout *layout, bool **out, pz_error *err);

/* Estimates the relative error that single precision causes for a species of this mass. It matters
 * only for very fast cells, and finer grids neither reduce nor reveal it. */
double pz_rounding_error(const pz_batch *batch, double mass);

#endif
