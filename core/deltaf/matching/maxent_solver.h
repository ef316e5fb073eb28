/* Finding the multipliers of the maximum-entropy distribution; see forms/maxent.h for its formula.
 */
#ifndef PZ_DELTAF_MATCHING_MAXENT_SOLVER_H
#define PZ_DELTAF_MATCHING_MAXENT_SOLVER_H

#include "core/deltaf/matching/solution_table.h"
#include "core/deltaf/matching/targets.h"

/* Vectors are given along the principal axes of M. Lambda, M and xi are in 1/GeV. */
typedef struct {
    double Lambda;
    pz_eigensystem M;
    double xi[3], kappa[3], alpha[3];
} pz_multipliers;

extern const pz_tabulated_model pz_tabulated_maxent;

/* Returns false if the cell has no solution with Lambda T up to 10. */
bool pz_solve_maxent(const pz_matcher *matcher, const pz_fluid *fluid, const pz_targets *targets,
                     pz_multipliers *out);

/* How forms/maxent.h splits Lambda and M, in 1/GeV. */
typedef struct {
    double beta, s_squared, t_squared;
    double K[3], eta_squared;
} pz_maxent_split;

/* K has a zero where Lambda is twice the least eigenvalue of M. From 1.5 times on, a hotter bath is
 * taken, whose beta is `share` of that eigenvalue. A smaller share follows the least X more
 * closely, but wastes more candidates. */
#define PZ_USUAL_BETA_SHARE 0.5
pz_maxent_split pz_split_multipliers(const pz_multipliers *multipliers, double share);

#endif
