#include "core/deltaf/forms/type.h"

static void pack(const pz_distribution *f, pz_packed *out) {
    const pz_linear *linear = &f->linear;
    pz_pack_matrix(linear->S, out);
    out->coefficient[PZ_LINEAR_CONSTANT] = linear->constant;
    out->coefficient[PZ_LINEAR_C_MASS] = linear->c_mass;
    pz_pack_vector(linear->c_charge, PZ_LINEAR_C_CHARGE, out);
    pz_pack_vector(linear->V, PZ_LINEAR_V, out);
    out->coefficient[PZ_LINEAR_V_BARYON] = linear->v_baryon;
    out->coefficient[PZ_LINEAR_V_ENERGY] = linear->v_energy;
    out->flag = linear->per_energy != 0.0F;
}

static double flux_bound(const pz_distribution *f, const pz_flux_weight *flux,
                         double baryon_lightness) {
    (void)f, (void)baryon_lightness;
    return pz_clamped_flux_bound(flux);
}

static pz_shape shape(const pz_distribution *f) {
    return pz_isotropic_shape(pz_dot(f->linear.V, f->linear.V) > 0.0F);
}

/* This tests the two directions in which p.S.p is extreme, at p = 3 T, the mean momentum of a light
 * hadron. The odd term is left out, since it is small for mesons. */
static bool is_clamped(const pz_distribution *f, pz_species_constants species) {
    const float p = 3.0F * f->T, E = sqrtf(p * p + species.mass * species.mass);
    const pz_bath bath = pz_plain_bath(f);
    const float f_bar = pz_f_bar(expf(pz_bath_alpha(&bath, species) - E / f->T), species.sign);
    double S[6];
    pz_widen_matrix(f->linear.S, S);
    for (int side = 1; side >= -1; side -= 2) {
        double oriented[6];
        pz_matrix_combine(0.0, side, S, oriented);
        const float pSp = (float)(side * pz_matrix_least_eigenvalue(oriented)) * p * p;
        const float bracket = pz_linear_even(&f->linear, species, E, pSp);
        if (fabsf(pz_linear_ratio(&f->linear, f_bar, 1.0F / E, bracket)) > 1.0F)
            return true;
    }
    return false;
}

/* The term p.S.p grows fastest with the momentum. It is taken at p^2 = 4 T (T + m), along the
 * eigenvector of S on which it is largest in size. */
static double departure(const pz_distribution *f, double mass) {
    double S[6], opposite[6];
    pz_widen_matrix(f->linear.S, S);
    pz_matrix_combine(0.0, -1.0, S, opposite);
    const double square = 4.0 * f->T * (f->T + mass);
    const double largest =
        -fmin(pz_matrix_least_eigenvalue(S), pz_matrix_least_eigenvalue(opposite));
    return largest * square / (f->linear.per_energy != 0.0F ? sqrt(square + mass * mass) : 1.0);
}

static pz_vec3 charge_terms(const pz_distribution *f) {
    return f->linear.c_charge;
}

const pz_form_type pz_form_linear = {.pack = pack,
                                     .flux_bound = flux_bound,
                                     .shape = shape,
                                     .is_clamped = is_clamped,
                                     .departure = departure,
                                     .charge_terms = charge_terms};
