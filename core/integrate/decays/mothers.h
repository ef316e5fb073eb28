/* Integrating the spectra of all mothers, at a few masses each.
 *
 * As in masses.h, the mothers of a family differ only in mass, and are interpolated in bands. Here
 * the accuracy follows the contribution: a band that gives 1% of each final species may be 100
 * times less accurate than the tables. It gets coarser grids, and fewer masses. Those are Chebyshev
 * points in sqrt(M), at first 3 or 5 and then 9, so that each set includes the last. */
#ifndef PZ_INTEGRATE_DECAYS_MOTHERS_H
#define PZ_INTEGRATE_DECAYS_MOTHERS_H

#include "core/integrate/decays/plan.h"

typedef struct {
    pz_batch *batch;
    const pz_gas *gas;
    const pz_spectra *spectra; /* Only its species are read. */
    const pz_decay_plan *plan;
    const pz_kernels *kernels;
} pz_mother_job;

/* Adds the mothers from the cells that the batch loads to the sources. */
pz_status pz_add_mothers(const pz_mother_job *job, pz_sources *sources, pz_error *err);

#endif
