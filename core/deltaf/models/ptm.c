/* The Pratt-Torrieri-McNelis modified equilibrium distribution, Eq. (18). */
#include "core/deltaf/model.h"

/* The bulk pressure shifts T and each mu/T. Returns false if no gas exists at the shifted values,
 * or if Eq. (21a) leaves the lightest species a negative density. */
static bool shift_thermal_state(const pz_model_context *context, const pz_fluid *fluid, double bulk,
                                pz_modified *out) {
    const pz_classes *classes = &context->table->classes;
    const pz_coefficients *c = &fluid->gas.c;
    const double dlog_T = bulk * c->F / fluid->T;
    double shifted_mu[3];
    for (int a = 0; a < 3; a++)
        shifted_mu[a] = (1.0 + dlog_T) * (fluid->mu[a] + fluid->T * bulk * c->G[a]);

    out->abundance = pz_narrow(1.0 + bulk);
    out->dlog_T = pz_narrow(dlog_T);
    out->dalpha = pz_narrow_vector(bulk, c->G);

    const int *q = classes->classes[0].charges;
    const pz_species_constants lightest = {.charges = {q[0], q[1], q[2]}};
    const pz_density response = {.per_alpha = fluid->gas.lightest_per_alpha,
                                 .per_log_T = fluid->gas.lightest_per_log_T};
    const pz_bath bath = pz_modified_bath(out, (pz_bath){0});
    return out->dlog_T > -1.0F && pz_bath_abundance(&bath, lightest, response) > 0.0F &&
           !pz_classes_condense_scaled(classes, shifted_mu, 1.0 + dlog_T);
}

/* Diffusion shifts the momenta, Eqs. (20b, c). Returns false if the map is no longer one to one. */
static bool shift_momenta(const pz_fluid *fluid, const double A[6], pz_distribution *out) {
    if (!pz_nonzero3(fluid->V))
        return true;
    const double scale = pz_per_beta(fluid->T, fluid->gas.c.beta_V);
    const double flow = pz_per_beta(fluid->n_B, fluid->e + fluid->P);
    double inverse[6], direction[3];
    pz_matrix_invert(A, inverse);
    pz_matrix_apply(inverse, fluid->V, direction);

    out->modified.shift = pz_narrow_vector(scale, fluid->V);
    out->modified.flow = pz_narrow(flow);
    out->modified.r = pz_narrow_vector(flow * scale, direction);
    return pz_dot(out->modified.r, out->modified.r) < 1.0F;
}

static bool ptm(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    const double bulk = pz_per_beta(fluid->Pi, fluid->gas.c.beta_Pi);
    double A[6];
    if (!pz_deformation(context, fluid, bulk / 3.0, A))
        return false;
    out->form = PZ_FORM_MODIFIED;
    out->modified.A = pz_narrow_matrix(A);
    return shift_thermal_state(context, fluid, bulk, &out->modified) &&
           shift_momenta(fluid, A, out);
}

const pz_model pz_model_ptm = {
    .name = "ptm", .form = PZ_FORM_MODIFIED, .distribution = ptm, .fallback = pz_chapman_enskog};
