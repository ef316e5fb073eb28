#include "core/deltaf/forms/type.h"

static void pack(const pz_distribution *f, pz_packed *out) {
    const pz_maxent *maxent = &f->maxent;
    pz_pack_matrix(maxent->A, out);
    out->coefficient[PZ_MAXENT_S] = maxent->s;
    out->coefficient[PZ_MAXENT_T] = maxent->t;
    pz_pack_vector(maxent->shift, PZ_MAXENT_SHIFT, out);
    pz_pack_vector(maxent->u, PZ_MAXENT_U, out);
    out->coefficient[PZ_MAXENT_LIFT] = maxent->lift;
}

/* The gap only lowers the weight, so the Jacobian det A (gamma + u.p'/E') bounds it. The boost
 * lengthens p' a little, and otherwise moves it by E' u. */
static double flux_bound(const pz_distribution *f, const pz_flux_weight *flux,
                         double baryon_lightness) {
    const pz_maxent *maxent = &f->maxent;
    const pz_drift drift = {maxent->A, maxent->shift, pz_apply(maxent->A, maxent->u),
                            sqrtf(pz_dot(maxent->u, maxent->u)) / maxent->gamma};
    return maxent->det_A * maxent->gamma * pz_drifting_flux_bound(&drift, flux, baryon_lightness);
}

static pz_shape shape(const pz_distribution *f) {
    const pz_maxent *maxent = &f->maxent;
    const bool diffusion = pz_dot(maxent->shift, maxent->shift) + pz_dot(maxent->u, maxent->u) > 0;
    return (pz_shape){maxent->A, pz_scaled(-1.0F / maxent->gamma, maxent->u), diffusion};
}

const pz_form_type pz_form_maxent = {.pack = pack, .flux_bound = flux_bound, .shape = shape};
