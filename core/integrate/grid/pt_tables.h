/* The tables that have a pT axis.
 *
 * The integrals over pT already need the spectrum at the eight Gauss nodes of each panel in rho.
 * Its logarithm is so smooth that interpolating between those nodes usually gives these tables too.
 * If the highest Legendre coefficients show that it is not, the panel is cut into thirds, which get
 * eight nodes each. If that fails too, each pT of the table gets a row of its own. */
#ifndef PZ_INTEGRATE_GRID_PT_TABLES_H
#define PZ_INTEGRATE_GRID_PT_TABLES_H

#include "core/integrate/grid/rows.h"

/* A target is a pT at which the tables need the spectrum: a point of their axis, or a quadrature
 * node within one of its bins. */
typedef struct {
    double pT, weight;
    size_t entry;
    double position; /* rho in units of a panel, or negative if no panel covers it */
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

/* Lists the targets. Call it after each pz_grid_fit. */
pz_status pz_pT_tables_begin(pz_pT_tables *tables, pz_error *err);

/* Queues a row, at the rapidity of `line`, for each target that no panel covers. */
pz_status pz_pT_tables_add_line(pz_pT_tables *tables, const pz_grid_row *line, pz_error *err);

/* Serves the targets within a panel. The `entry` of each row is its index among the pT nodes. */
pz_status pz_pT_tables_add_panel(pz_pT_tables *tables, const pz_grid_row *rows,
                                 const double *values, pz_error *err);

pz_status pz_pT_tables_flush(pz_pT_tables *tables, pz_error *err);

#endif
