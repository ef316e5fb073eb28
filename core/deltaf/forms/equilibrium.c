#include "core/deltaf/forms/type.h"

/* Clearing the whole struct would compile to a slow string instruction. */
void pz_set_equilibrium(float T, pz_vec3 alpha, pz_distribution *f) {
    f->form = PZ_FORM_EQUILIBRIUM;
    f->T = T;
    f->alpha = alpha;
    f->alpha_per_mu = 1.0F / T;
    f->linear = (pz_linear){0};
    f->modified = (pz_modified){0};
}

static void pack(const pz_distribution *f, pz_packed *out) {
    (void)f, (void)out;
}

static double flux_bound(const pz_distribution *f, const pz_flux_weight *flux,
                         double baryon_lightness) {
    (void)f, (void)baryon_lightness;
    return pz_pair_flux_bound(flux);
}

static pz_shape shape(const pz_distribution *f) {
    (void)f;
    return pz_isotropic_shape(false);
}

const pz_form_type pz_form_equilibrium = {.pack = pack, .flux_bound = flux_bound, .shape = shape};
