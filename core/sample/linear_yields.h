/* Sampling with `mean_yields = linear`.
 *
 * A cell's mean number of a species is then u.dsigma (n_eq + delta-n), or 0 if that is negative.
 * That is no longer the integral of the clamped, outgoing distribution which the momenta follow, so
 * one thinning cannot give both. Candidates are first thinned to this number, without a momentum.
 * Each that remains then draws momenta until one is kept (see select_linear.h).
 *
 * The bound for the first step comes from the positive parts of the bulk term. A cell with a large
 * bulk term proposes more candidates by its `scale`, so that it does not loosen its bin's bound. */
#ifndef PZ_SAMPLE_LINEAR_YIELDS_H
#define PZ_SAMPLE_LINEAR_YIELDS_H

#include "core/deltaf/linear_density.h"
#include "core/sample/bins.h"

/* A cell's bulk term as the kernel reads it, with 1/scale. */
enum {
    PZ_BULK_C_MOMENTUM,
    PZ_BULK_C_MASS,
    PZ_BULK_C_CHARGE,
    PZ_BULK_PER_ENERGY = PZ_BULK_C_CHARGE + 3,
    PZ_BULK_PER_SCALE,
    PZ_BULK_SIZE = 8
};

typedef struct {
    float (*rows)[PZ_BULK_SIZE]; /* for each cell; NULL unless yields are linear */
    pz_density_rule rule;
} pz_linear_yields;

pz_status pz_linear_yields_allocate(pz_linear_yields *yields, size_t cells, pz_error *err);

/* Fills the row of cell `index`, and returns what takes the place of its flux bound, in fm^3. */
double pz_linear_yields_fill(const pz_linear_yields *yields, size_t index,
                             const pz_rest_cell *rest_cell);

/* The ranges of the bulk terms of a bin's cells, each divided by its cell's scale. All include 0.
 */
typedef struct {
    float low[PZ_BULK_SIZE], high[PZ_BULK_SIZE];
} pz_bulk_range;

/* The cells must have their bins. The caller frees `*out`, which has one range for each bin. */
pz_status pz_bulk_ranges_find(const pz_linear_yields *yields, const pz_cell_rows *rows,
                              const uint32_t *cells, size_t count, size_t bin_count,
                              pz_bulk_range **out, pz_error *err);

/* Gives an upper bound on (n_eq + delta-n) / scale over a bin, in the units of pz_density_bound. */
pz_status pz_linear_density_bound(const pz_density_rule *rule, const pz_box *box,
                                  const pz_bulk_range *range, pz_species_constants species,
                                  float mass_span, double *bound, pz_error *err);

#endif
