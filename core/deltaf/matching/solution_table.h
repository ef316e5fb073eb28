/* Interpolating the solutions of neutral cells. Those depend on T and the principal pressures
 * alone.
 *
 * The coordinates are ln T, the logarithm of tr Sigma / (e - tr Sigma), and the logarithms of one
 * or two ratios of pressures. They put the ends of the allowed range at infinity, so the solution
 * is smooth in them. Their space is cut into patches, and a patch holds solutions at the Chebyshev
 * nodes of each coordinate. A new patch is checked against direct solutions at its corners, where
 * it errs most. If it fails, as it does near the limits of a model, its cells are solved directly.
 */
#ifndef PZ_DELTAF_MATCHING_SOLUTION_TABLE_H
#define PZ_DELTAF_MATCHING_SOLUTION_TABLE_H

#include "core/deltaf/matching/matcher.h"

typedef struct {
    double T;         /* GeV */
    double bulk;      /* tr Sigma / (e - tr Sigma) */
    double ratios[2]; /* of pressures */
} pz_neutral_state;

/* What a model tabulates. Its values have no dimension, and are positive. */
typedef struct {
    int ratio_count;  /* 2 for maxent, whose ratios are at least 1, and 1 for ptma */
    double tolerance; /* of the values, at the corners of a patch */
    /* `e` is the gas's energy density. `values` holds a nearby solution to start from. */
    bool (*solve)(const pz_matcher *matcher, const pz_neutral_state *state, double e,
                  double *values);
} pz_tabulated_model;

/* The number of patches that a matcher needs room for. */
size_t pz_solution_patch_count(const pz_tabulated_model *model);

/* Sets `values` to within the tolerance, or returns false if the cell must be solved directly. */
bool pz_look_up_solution(const pz_matcher *matcher, const pz_tabulated_model *model,
                         const pz_neutral_state *state, float *values);

#endif
