/* The 14-moment approximation, Eqs. (8) and (9). */
#include "core/deltaf/model.h"

static bool grad(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    (void)context;
    const pz_coefficients *c = &fluid->gas.c;
    double S[6];
    pz_matrix_combine(c->A_E * fluid->Pi, fluid->A_pi, fluid->pi, S);

    out->form = PZ_FORM_LINEAR;
    out->linear = (pz_linear){
        .S = pz_narrow_matrix(S),
        .c_mass = pz_narrow((c->A_T + c->A_E) * fluid->Pi),
        .c_charge = pz_narrow_vector(fluid->Pi, c->A_charge),
        .V = pz_narrow_vector(-c->A_V, fluid->V), /* V^mu p_mu = -V.p */
        .v_baryon = 1.0F,
        .v_energy = c->A_V != 0.0 ? pz_narrow(c->A_Q / c->A_V) : 0.0F,
    };
    return true;
}

const pz_model pz_model_grad = {.name = "grad", .distribution = grad};
