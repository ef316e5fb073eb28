/* The observables of a class, as functions of terms that its rows add up. A new observable is a
 * field of each struct, its name in formulas.c, and its formula there. */
#ifndef PZ_ANALYSIS_FORMULAS_H
#define PZ_ANALYSIS_FORMULAS_H

#include "core/analysis/sums.h"

/* v_n{4} needs Q_2n, so it reaches half as far as v_n{2}. Both start at n = 2. */
enum { PZ_V2_COUNT = PZ_FLOW_HARMONICS - 1, PZ_V4_COUNT = PZ_FLOW_HARMONICS / 2 - 1 };
enum { PZ_CUMULANTS = 4 };

/* What a row adds for one selection. M is the row's N. Both structs hold only doubles. */
typedef struct {
    double rows, N_per_event, pT_per_event, ET_per_event;
    double M, pairs, quadruples; /* ordered ones, of distinct particles */
    double pT, pT_of_pairs, pT_products;
    double cosines[PZ_FLOW_HARMONICS];
    double two[PZ_V2_COUNT], four[PZ_V4_COUNT]; /* correlators, summed over pairs and quadruples */
    double mixed_pairs, mixed_two[PZ_V2_COUNT]; /* with one particle from the reference */
    double cumulants[PZ_CUMULANTS], cumulant_rows[PZ_CUMULANTS];
} pz_class_terms;

typedef struct {
    double density, ET_density, mean_pT, pT_fluct;
    double v[PZ_FLOW_HARMONICS], v_2[PZ_V2_COUNT], v_4[PZ_V4_COUNT], C[PZ_CUMULANTS];
} pz_class_values;

enum {
    PZ_TERM_WIDTH = sizeof(pz_class_terms) / sizeof(double),
    PZ_CLASS_OBSERVABLES = sizeof(pz_class_values) / sizeof(double)
};

/* In the order of pz_class_values. */
const char *pz_class_observable_name(size_t index);

/* `sums`, `terms` and `values` have an entry for each selection. */
void pz_add_row_terms(const pz_analysis *analysis, uint64_t events, const pz_selection_sums *sums,
                      pz_class_terms *terms);

/* The root of a negative x is NaN, or with `signed_roots` minus the root of -x. Resampling needs
 * the second, since leaving such samples out would make the error too small. */
void pz_evaluate_terms(const pz_analysis *analysis, const pz_class_terms *terms, bool signed_roots,
                       pz_class_values *values);

#endif
