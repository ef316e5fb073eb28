/* The grids on which feed-down is computed, chosen from one pass over the cells. */
#ifndef PZ_INTEGRATE_DECAYS_PLAN_H
#define PZ_INTEGRATE_DECAYS_PLAN_H

#include "core/feeddown/feeddown.h"
#include "core/integrate/batch.h"
#include "core/observe/layout.h"

typedef struct {
    bool emits;   /* If it is false, there are no cells, and nothing else is set. */
    pz_bath bath; /* with the cells' mean T and mu */
    double flow;  /* the transverse rapidity that the cells' flow adds to thermal ones, at most */
    double slope; /* the inverse slope of spectra at high pT, in GeV */
    double table_pT;    /* the tables' highest pT, but at least 3 GeV */
    double kernel_step; /* as in pz_kernel_request */
    int kernel_order;
    pz_source_grid grid;
} pz_decay_plan;

/* It covers the cells that the batch loads now, at the batch's precision. */
void pz_plan_decays(pz_batch *batch, const pz_layout *layout, pz_decay_plan *plan);

/* Returns the pT up to which hadrons of this mass are emitted in numbers that matter to a yield. */
double pz_emitted_pT(const pz_decay_plan *plan, double mass);

/* Estimates the relative error that the kernels' finest step leaves in a very cold gas. */
double pz_cold_error(const pz_decay_plan *plan, bool widths);

#endif
