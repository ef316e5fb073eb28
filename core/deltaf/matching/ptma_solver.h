/* Finding the spheroid of ptma,
 *     f = 1 / (exp(E'/T' - charges.alpha') + Theta),   E'^2 = m^2 + p_perp^2/a_perp^2 +
 * p_z^2/a_L^2, which has the fluid's energy density, charge densities, and two pressures. */
#ifndef PZ_DELTAF_MATCHING_PTMA_SOLVER_H
#define PZ_DELTAF_MATCHING_PTMA_SOLVER_H

#include "core/deltaf/matching/solution_table.h"
#include "core/deltaf/matching/targets.h"

typedef struct {
    pz_spheroid spheroid;
    /* How stiffly it resists the rest of the shear stress, in GeV/fm^3. They are the averages of
     * f_bar p_perp^4 / (8 E E' a_perp^2 T') and f_bar p_perp^2 p_z^2 / (2 E E' a_perp a_L T'). */
    double beta_perp, beta_W;
} pz_ptma_solution;

extern const pz_tabulated_model pz_tabulated_ptma;

/* Returns false if the cell has no solution with T' up to 10 T. */
bool pz_solve_ptma(const pz_matcher *matcher, const pz_fluid *fluid, double P_perp, double P_L,
                   pz_ptma_solution *out);

#endif
