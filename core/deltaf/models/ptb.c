/* The Pratt-Torrieri-Bernhard modified equilibrium distribution, Eq. (15). */
#include "core/deltaf/model.h"
#include "core/deltaf/models/ptb_table.h"

static pz_status prepare(const pz_gas_table *table, void **data, pz_error *err) {
    *data = pz_ptb_table_create(table);
    return *data ? PZ_OK : pz_out_of_memory(err);
}

static bool ptb(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    double lambda, Z, A[6];
    if (!pz_ptb_solve(context->data, fluid->T, pz_per_beta(fluid->Pi, fluid->P), &lambda, &Z) ||
        !pz_deformation(context, fluid, lambda, A))
        return false;
    out->form = PZ_FORM_MODIFIED;
    out->modified = (pz_modified){.A = pz_narrow_matrix(A), .abundance = (float)Z};
    return true;
}

static double divisor(double beta_pi, double e, double P) {
    return 5.0 * beta_pi * e - 3.0 * P * (e + P);
}

/* Eq. (23), with the coefficients of Appendix A.3. Their divisor is a small difference, which can
 * change sign when e and P belong to another gas than beta_pi. The gas's own are taken then. */
static bool linearised(const pz_model_context *context, const pz_fluid *fluid,
                       pz_distribution *out) {
    (void)context;
    const pz_coefficients *c = &fluid->gas.c;
    const bool foreign = fluid->dropped_mu || divisor(c->beta_pi, fluid->e, fluid->P) <= 0.0;
    const double e = foreign ? c->e : fluid->e, P = foreign ? c->P : fluid->P;
    const double bulk = pz_per_beta(fluid->Pi, divisor(c->beta_pi, e, P));
    const double dlambda = bulk * e, dZ = -3.0 * bulk * P;

    out->form = PZ_FORM_LINEAR;
    out->linear = (pz_linear){.S = pz_linearised_deformation(fluid, dlambda / fluid->T),
                              .constant = pz_narrow(dZ - 3.0 * dlambda),
                              .per_energy = 1.0F};
    return true;
}

const pz_model pz_model_ptb = {.name = "ptb",
                               .neutral = true,
                               .form = PZ_FORM_MODIFIED,
                               .prepare = prepare,
                               .distribution = ptb,
                               .fallback = linearised};
