#include "core/deltaf/forms/type.h"

extern const pz_form_type pz_form_linear;

static void pack(const pz_distribution *f, pz_packed *out) {
    const pz_mixed *mixed = &f->mixed;
    pz_pack_matrix(mixed->S, out);
    out->coefficient[PZ_MIXED_C_MOMENTUM] = mixed->c_momentum;
    out->coefficient[PZ_MIXED_C_MASS] = mixed->c_mass;
    pz_pack_vector(mixed->c_charge, PZ_MIXED_C_CHARGE, out);
    pz_pack_vector(mixed->V, PZ_MIXED_V, out);
    out->coefficient[PZ_MIXED_V_ENERGY] = mixed->v_energy;
}

static pz_shape shape(const pz_distribution *f) {
    return pz_isotropic_shape(pz_dot(f->mixed.V, f->mixed.V) > 0.0F);
}

/* Returns the linear form that equals `f` at all momenta of the energy E. */
static pz_distribution linear_at(const pz_distribution *f, double E) {
    pz_distribution same = *f;
    double shear[6], S[6];
    pz_widen_matrix(f->mixed.S, shear);
    pz_matrix_combine(f->mixed.c_momentum, E, shear, S);
    same.form = PZ_FORM_LINEAR;
    same.linear = pz_mixed_without_shear(&f->mixed);
    same.linear.S = pz_narrow_matrix(S);
    return same;
}

static double flux_bound(const pz_distribution *f, const pz_flux_weight *flux,
                         double baryon_lightness) {
    (void)f, (void)baryon_lightness;
    return pz_clamped_flux_bound(flux);
}

/* These two take the linear form at the momentum where it looks. */
static bool is_clamped(const pz_distribution *f, pz_species_constants species) {
    const pz_distribution same = linear_at(f, hypotf(3.0F * f->T, species.mass));
    return pz_form_linear.is_clamped(&same, species);
}

static double departure(const pz_distribution *f, double mass) {
    const pz_distribution same = linear_at(f, mass + 2.0 * f->T);
    return pz_form_linear.departure(&same, mass);
}

static pz_vec3 charge_terms(const pz_distribution *f) {
    return f->mixed.c_charge;
}

const pz_form_type pz_form_mixed = {.pack = pack,
                                    .flux_bound = flux_bound,
                                    .shape = shape,
                                    .is_clamped = is_clamped,
                                    .departure = departure,
                                    .charge_terms = charge_terms};
