/* The intensity of the Poisson process at given momenta, for methods that move hadrons.
 *
 * A cell emits F d^3p / E hadrons of a species, where F = Theta(p.dsigma) p.dsigma f(p) is the same
 * in every frame. This gives ln F up to a term that depends on the cell, the species and the mass,
 * but not on the momentum. */
#ifndef PZ_SAMPLE_INTENSITY_H
#define PZ_SAMPLE_INTENSITY_H

#include "core/sample/subset.h"

/* This stands for ln 0. Sums of it stay finite. */
#define PZ_LOG_OF_ZERO (-1e20F)

/* Hadrons, with their momenta in the rest frames of their cells. */
typedef struct {
    const uint32_t *cell, *slice;
    const float *mass, *p[3];
} pz_rest_hadrons;

/* Fills `log_F` for `count` hadrons from these cells. It fails only if a user's weight is wrong. */
pz_status pz_log_intensity(const pz_primary_sampler *sampler, const pz_cell_share *shares,
                           const pz_cell_subset *cells, pz_rest_hadrons hadrons, size_t count,
                           float *log_F, pz_error *err);

/* The kernel does the same for PZ_BATCH hadrons, whose cells all have this form. */
typedef void pz_intensity_fn(const pz_primary_sampler *sampler, pz_form form,
                             const pz_rest_hadrons *hadrons, float *log_F, pz_weight_fault *fault);
PZ_ISA_DECLARE(pz_intensity_fn, pz_intensity);

#endif
