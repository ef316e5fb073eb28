/* What a gas table holds for each panel, and looking up a state in it. */
#ifndef PZ_GAS_TABLE_KERNEL_H
#define PZ_GAS_TABLE_KERNEL_H

#include "core/gas/panels.h"
#include "core/gas/table.h"
#include "core/simd/isa.h"

/* The series stops where zeta^(k-1) falls below exp(-PZ_SERIES_DEPTH). Where that would take more
 * than PZ_MAX_TERMS, close to condensation or degeneracy, the class is integrated directly. */
enum { PZ_MAX_TERMS = 48, PZ_SERIES_DEPTH = 20 };
enum { PZ_STATE_SIZE = sizeof(pz_gas_state) / sizeof(double) };

typedef struct {
    pz_moments at_node[PZ_PANEL_NODES];
} pz_series_term;

typedef struct pz_gas_panel {
    size_t *first_term; /* for each class, and one past the last */
    pz_series_term *terms;
    size_t term_count;
    /* Without chemical potentials the state itself is interpolated, if it is smooth enough. */
    bool has_neutral;
    double neutral[PZ_PANEL_NODES][PZ_STATE_SIZE];
} pz_gas_panel;

static inline int pz_terms_needed(double a) {
    return a < -(double)PZ_SERIES_DEPTH / PZ_MAX_TERMS ? (int)ceil(PZ_SERIES_DEPTH / -a)
                                                       : PZ_MAX_TERMS + 1;
}

PZ_ISA_DECLARE(pz_gas_lookup, pz_look_up_gas);
PZ_ISA_DECLARE(pz_gas_summation, pz_sum_gas);

#endif
