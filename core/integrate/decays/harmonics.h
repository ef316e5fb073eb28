/* The spectra of mothers, as tables of harmonics in phi. */
#ifndef PZ_INTEGRATE_DECAYS_HARMONICS_H
#define PZ_INTEGRATE_DECAYS_HARMONICS_H

#include "core/feeddown/feeddown.h"
#include "core/integrate/batch.h"

/* Adds the batch's spectrum to the table, for the species that it has weighed. The nodes are chosen
 * to make it accurate up to `accurate_pT`. */
pz_status pz_add_harmonics(pz_batch *batch, double accurate_pT, pz_harmonics *table, pz_error *err);

#endif
