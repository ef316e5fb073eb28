/* dN/deta, whose lines of equal pseudorapidity cut across the rapidities of the other tables. */
#ifndef PZ_INTEGRATE_GRID_ETA_TABLE_H
#define PZ_INTEGRATE_GRID_ETA_TABLE_H

#include "core/integrate/grid/rows.h"

/* Boost invariant: from the rows of a panel, integrated over phi. */
void pz_eta_table_add_panel(const pz_lab_grid *grid, size_t panel,
                            const double totals[PZ_PANEL_ORDER]);

/* 3+1D: the table has rows of its own, in a queue that is opened here. */
pz_status pz_eta_table_open(pz_queue *queue, pz_lab_grid *grid, pz_error *err);
pz_status pz_eta_table_integrate(pz_queue *queue, pz_error *err);

#endif
