/* Local equilibrium, Eq. (2). */
#include "core/deltaf/model.h"

static bool ideal(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    (void)context;
    (void)fluid;
    out->form = PZ_FORM_EQUILIBRIUM;
    return true;
}

const pz_model pz_model_ideal = {.name = "ideal", .distribution = ideal};
