/* The momentum tables of a batch. */
#ifndef PZ_INTEGRATE_MOMENTUM_H
#define PZ_INTEGRATE_MOMENTUM_H

#include "core/integrate/grid/tables.h"

/* Chooses the grid of term i, to be accurate up to this pT, and sets its nodes in eta_s. */
pz_resolution pz_resolve_term(pz_batch *batch, size_t i, double pT);

/* Adds to the tables of the species that the batch has weighed. */
pz_status pz_integrate_momentum(pz_batch *batch, pz_grid_space *space, const pz_tally *tally,
                                pz_error *err);

#endif
