/* dN/deta. At a fixed pseudorapidity eta the rapidity changes with pT, as sinh y = tanh rho sinh
 * eta, so this table cannot be summed along the lines of fixed y that serve the others. */
#ifndef PZ_INTEGRATE_GRID_ETA_TABLE_H
#define PZ_INTEGRATE_GRID_ETA_TABLE_H

#include "core/integrate/grid/rows.h"

/* With boost invariance the spectrum is the same at every y, so the rows of a panel suffice.
 * `totals` holds their integrals over phi. */
void pz_eta_table_add_panel(const pz_lab_grid *grid, size_t panel,
                            const double totals[PZ_PANEL_ORDER]);

/* In 3+1D the table has rows of its own, in a queue that is opened here. */
pz_status pz_eta_table_open(pz_queue *queue, pz_lab_grid *grid, pz_error *err);
pz_status pz_eta_table_integrate(pz_queue *queue, pz_error *err);

#endif
