/* The first-order Chapman-Enskog expansion, Eq. (14). */
#include "core/deltaf/model.h"

bool pz_chapman_enskog(const pz_model_context *context, const pz_fluid *fluid,
                       pz_distribution *out) {
    (void)context;
    const pz_coefficients *c = &fluid->gas.c;
    const double bulk = pz_per_beta(fluid->Pi, c->beta_Pi);
    const double c_energy = bulk * c->F / (fluid->T * fluid->T);

    out->form = PZ_FORM_LINEAR;
    out->linear = (pz_linear){
        .S = pz_linearised_deformation(fluid, c_energy + bulk / (3.0 * fluid->T)),
        .c_mass = pz_narrow(c_energy),
        .c_charge = pz_narrow_vector(bulk, c->G),
        .V = pz_narrow_vector(pz_per_beta(1.0, c->beta_V), fluid->V),
        .v_baryon = 1.0F,
        .v_energy = pz_narrow(-pz_per_beta(fluid->n_B, fluid->e + fluid->P)),
        .per_energy = 1.0F,
    };
    return true;
}

const pz_model pz_model_chapman_enskog = {.name = "chapman-enskog",
                                          .distribution = pz_chapman_enskog};
