/* Integrating the hard cells on ever finer grids, until two results agree (see hard_cells.h). */
#ifndef PZ_INTEGRATE_REFINEMENT_H
#define PZ_INTEGRATE_REFINEMENT_H

#include "core/integrate/batch.h"
#include "core/integrate/discrepancy.h"

typedef struct {
    pz_batch *batch;
    const pz_spectra *spectra; /* Only its layout and its species are read. */
    /* Overwrites the sums of all species, at the precision that the batch has then. */
    pz_status (*sum)(void *context, double *sums, pz_error *err);
    void *context;
} pz_refinable;

typedef struct {
    pz_discrepancy error;
    size_t species; /* that has it */
} pz_error_estimate;

/* Adds the finest result to `sums`, and estimates the largest error that it leaves in their tables.
 * The work is limited, so that error may be larger than the promise. */
pz_status pz_add_refined(const pz_refinable *integral, double *sums, pz_error_estimate *estimate,
                         pz_error *err);

/* Warns if the estimate is larger than the promise. */
void pz_warn_of_error(const pz_batch *batch, const pz_spectra *spectra, pz_error_estimate estimate);

#endif
