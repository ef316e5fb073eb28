/* The observables of a class, as functions of terms that its rows add up. A new observable is a
 * field of each struct, its name in formulas.c, and its formula there. */
#ifndef PZ_ANALYSIS_FORMULAS_H
#define PZ_ANALYSIS_FORMULAS_H

#include "core/analysis/sums.h"

/* v_n{4} needs Q_2n, so it reaches half as far as v_n{2}. Both start at n = 2. */
enum { PZ_V2_COUNT = PZ_FLOW_HARMONICS - 1, PZ_V4_COUNT = PZ_FLOW_HARMONICS / 2 - 1 };
enum { PZ_CUMULANTS = 4 };

/* With polarization, the means of P_x, P_y, P_z and P_z sin 2 phi follow the other observables. */
enum { PZ_SPIN_OBSERVABLES = 4 };

/* What a row adds for one selection. M is the row's N. Both structs hold only doubles. */
typedef struct {
    double rows, N_per_event, pT_per_event, ET_per_event;
    double M, pairs, quadruples; /* ordered ones, of distinct particles */
    double pT, pT_of_pairs, pT_products;
    double cosines[PZ_FLOW_HARMONICS];
    double two[PZ_V2_COUNT], four[PZ_V4_COUNT]; /* correlators, summed over pairs and quadruples */
    double mixed_pairs, mixed_two[PZ_V2_COUNT]; /* with one particle from the reference */
    double cumulants[PZ_CUMULANTS], cumulant_rows[PZ_CUMULANTS];
    double spin[PZ_SPIN_OBSERVABLES];
} pz_class_terms;

typedef struct {
    double density, ET_density, mean_pT, pT_fluct;
    double v[PZ_FLOW_HARMONICS], v_2[PZ_V2_COUNT], v_4[PZ_V4_COUNT], C[PZ_CUMULANTS];
} pz_class_values;

enum {
    PZ_TERM_WIDTH = sizeof(pz_class_terms) / sizeof(double),
    PZ_CLASS_OBSERVABLES = sizeof(pz_class_values) / sizeof(double)
};

/* The number of observables that each selection has. */
static inline size_t pz_observable_count(const pz_analysis *analysis) {
    return PZ_CLASS_OBSERVABLES + (analysis->selections[0].has_spin ? PZ_SPIN_OBSERVABLES : 0);
}

/* In the order of pz_class_values, and then those of the spin. */
const char *pz_class_observable_name(size_t index);

/* `sums` and `terms` have an entry for each selection, and `values` has pz_observable_count. */
void pz_add_row_terms(const pz_analysis *analysis, uint64_t events, const pz_selection_sums *sums,
                      pz_class_terms *terms);

/* The root of a negative x is NaN, or with `signed_roots` minus the root of -x. Resampling needs
 * the second, since leaving such samples out would make the error too small. */
void pz_evaluate_terms(const pz_analysis *analysis, const pz_class_terms *terms, bool signed_roots,
                       double *values);

#endif
