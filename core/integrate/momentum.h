/* The momentum tables of a batch. */
#ifndef PZ_INTEGRATE_MOMENTUM_H
#define PZ_INTEGRATE_MOMENTUM_H

#include "core/integrate/grid/tables.h"

/* Adds to the tables of the species that the batch has weighed. */
pz_status pz_integrate_momentum(pz_batch *batch, pz_grid_space *space, const pz_tally *tally,
                                pz_error *err);

#endif
