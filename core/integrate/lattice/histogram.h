/* Histograms of the weighted points of the lattice rule. They serve cells that are too narrow for a
 * grid, and the distribution in y - eta_s. */
#ifndef PZ_INTEGRATE_LATTICE_HISTOGRAM_H
#define PZ_INTEGRATE_LATTICE_HISTOGRAM_H

#include "core/integrate/batch.h"
#include "core/integrate/tally.h"

/* Adds one point, in its cell's Milne frame, to a histogram. */
typedef void pz_bin_point(const void *context, const pz_cell *cell, double weight, float p_tau,
                          pz_vec3 p, double *histogram);

/* Bins the lattices of some of the batch's terms on all threads, and adds the result to the `size`
 * numbers at `histogram` in a fixed order. */
pz_status pz_histogram_points(const pz_batch *batch, const pz_work *work, pz_bin_point *bin,
                              const void *context, double *histogram, size_t size, pz_error *err);

/* Shares a weight between the two nodes around `position`, which keeps its mean. */
static inline void pz_spread(double *nodes, size_t count, double position, double weight) {
    const double x = position < (double)(count - 2) ? position : (double)(count - 2);
    const ptrdiff_t below = (ptrdiff_t)x;
    nodes[below] += weight * (1.0 - (x - below));
    nodes[below + 1] += weight * (x - below);
}

/* Adds narrow cells to the momentum tables, whose rapidities must be bins. If the pT axis holds
 * points, the tables that have it are left to the grid. */
pz_status pz_histogram_momenta(const pz_batch *batch, const pz_work *work, const pz_tally *tally,
                               pz_error *err);

#endif
