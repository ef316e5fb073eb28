/* The tables against pT.
 *
 * The logarithm of a spectrum is so smooth in rho that the rows of a panel usually give these
 * tables as well. Where their highest Legendre coefficients say otherwise, the panel is cut in
 * three, and failing that each pT gets a row of its own. */
#ifndef PZ_INTEGRATE_GRID_PT_TABLES_H
#define PZ_INTEGRATE_GRID_PT_TABLES_H

#include "core/integrate/grid/rows.h"

/* A point of the pT axis, or a node within one of its bins. */
typedef struct {
    double pT, weight;
    size_t entry;
    double position; /* in rho, in panels; negative if it can only have a row of its own */
} pz_pT_target;

typedef struct {
    const pz_lab_grid *grid;
    pz_gauss bin_rule;
    pz_tail tail;
    pz_queue thirds, singles;
    pz_pT_target *targets;
    size_t target_count, target_capacity;
} pz_pT_tables;

/* Start with zeros, and close them even if this fails. */
pz_status pz_pT_tables_open(pz_pT_tables *tables, const pz_lab_grid *grid, pz_error *err);
void pz_pT_tables_close(pz_pT_tables *tables);

/* After each pz_grid_fit. */
pz_status pz_pT_tables_begin(pz_pT_tables *tables, pz_error *err);

/* At the rapidity of `line`, what no panel covers. */
pz_status pz_pT_tables_add_line(pz_pT_tables *tables, const pz_grid_row *line, pz_error *err);

/* What lies within a panel, whose rows have their numbers as pT nodes for their `entry`. */
pz_status pz_pT_tables_add_panel(pz_pT_tables *tables, const pz_grid_row *rows,
                                 const double *values, pz_error *err);

pz_status pz_pT_tables_flush(pz_pT_tables *tables, pz_error *err);

#endif
