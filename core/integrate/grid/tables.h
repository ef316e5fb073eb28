/* The momentum tables of cells that share a lab-frame grid. */
#ifndef PZ_INTEGRATE_GRID_TABLES_H
#define PZ_INTEGRATE_GRID_TABLES_H

#include "core/integrate/grid/rows.h"

/* A grid space holds rules and buffers for any number of groups, at the precision that the batch
 * has now. Free it even if its creation fails. */
typedef struct pz_grid_space pz_grid_space;
pz_status pz_grid_space_create(pz_batch *batch, pz_grid_space **out, pz_error *err);
void pz_grid_space_free(pz_grid_space *space);

pz_status pz_integrate_group(pz_grid_space *space, const pz_group *group, const pz_tally *tally,
                             pz_error *err);

#endif
