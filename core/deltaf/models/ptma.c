/* The anisotropic PTM distribution (McNelis and Heinz, arXiv:2103.03401). A spheroid in momentum
 * space has the fluid's longitudinal and transverse pressures exactly, and the rest of the shear
 * stress deforms it to first order. */
#include "core/deltaf/matching/matching.h"

static pz_status prepare(const pz_gas_table *table, void **data, pz_error *err) {
    return pz_matcher_create(table, pz_solution_patch_count(&pz_tabulated_ptma), data, err);
}

/* The four-vector (u^eta, 0, 0, u^tau) / sqrt(1 + u_perp^2), in the rest frame. It leans away from
 * the third axis if the fluid flows both along the beam and across it. */
static void find_longitudinal_axis(const pz_cell *cell, double z[3]) {
    const double *u = cell->u;
    z[0] = z[1] = 0.0;
    z[2] = 1.0;
    if (u[2] == 0.0)
        return;
    const double u_tau = pz_cell_u_tau(cell), norm = 1.0 / sqrt(1.0 + u[0] * u[0] + u[1] * u[1]);
    for (int i = 0; i < 3; i++)
        z[i] = norm * (u_tau * z[i] - u[2] * u[i] / (1.0 + u_tau));
}

/* Sigma = P_perp (1 - z z) + P_L z z + W z + z W + pi_perp, where W and pi_perp are transverse. The
 * matrix B has the same four terms, each with a coefficient of its own. */
static bool ptma(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    const pz_targets targets = pz_targets_of(context, fluid);
    const double *stress = targets.stress;
    double z[3], W[3];
    find_longitudinal_axis(fluid->cell, z);
    pz_matrix_apply(stress, z, W);
    const double P_L = pz_dot3(z, W);
    const double P_perp = 0.5 * (stress[PZ_XX] + stress[PZ_YY] + stress[PZ_ZZ] - P_L);
    for (int i = 0; i < 3; i++)
        W[i] -= P_L * z[i];

    pz_ptma_solution solution;
    if (!pz_solve_ptma(context->data, fluid, P_perp, P_L, &solution))
        return false;
    const pz_spheroid *spheroid = &solution.spheroid;
    const double a_perp = spheroid->a_perp, a_L = spheroid->a_L;
    const double per_pi = a_perp / (2.0 * solution.beta_perp);
    const double per_W = a_perp * a_L / ((a_perp + a_L) * solution.beta_W);
    double B[6];
    for (int i = 0, k = 0; i < 3; i++)
        for (int j = i; j < 3; j++, k++) {
            const double along = z[i] * z[j], across = (i == j) - along;
            const double mixed = W[i] * z[j] + z[i] * W[j];
            const double pi_perp = stress[k] - P_perp * across - P_L * along - mixed;
            B[k] = a_perp * across + a_L * along + per_pi * pi_perp + per_W * mixed;
        }

    out->form = PZ_FORM_MODIFIED;
    out->T = (float)(1.0 / spheroid->inverse_T);
    out->alpha = pz_narrow_vector(1.0, spheroid->alpha);
    out->modified =
        (pz_modified){.A = pz_narrow_matrix(B), .abundance = (float)(a_perp * a_perp * a_L)};
    return pz_matrix_exceeds(B, context->eigenvalue_min) &&
           !pz_bath_condenses(&context->table->classes, fluid, out);
}

const pz_model pz_model_ptma = {.name = "ptma",
                                .drops_diffusion = true,
                                .form = PZ_FORM_MODIFIED,
                                .prepare = prepare,
                                .release = pz_matcher_free,
                                .distribution = ptma,
                                .fallback = pz_chapman_enskog,
                                .is_scaled = pz_targets_are_scaled};
