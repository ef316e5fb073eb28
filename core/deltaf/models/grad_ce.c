/* The correction of MUSIC, and the default of iSS. It takes its shear term from the 14-moment
 * approximation, and its bulk and diffusion terms from the Chapman-Enskog expansion. */
#include "core/deltaf/model.h"

static bool grad_ce(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    pz_fluid without_shear = *fluid;
    memset(without_shear.pi, 0, sizeof without_shear.pi);
    pz_chapman_enskog(context, &without_shear, out);
    const pz_linear others = out->linear;
    double S[6];
    pz_matrix_combine(0.0, fluid->A_pi, fluid->pi, S);

    out->form = PZ_FORM_MIXED;
    out->mixed = (pz_mixed){.S = pz_narrow_matrix(S),
                            .c_momentum = others.S.xx,
                            .c_mass = others.c_mass,
                            .c_charge = others.c_charge,
                            .V = others.V,
                            .v_energy = others.v_energy};
    return true;
}

const pz_model pz_model_grad_ce = {
    .name = "grad-ce", .form = PZ_FORM_MIXED, .distribution = grad_ce};
