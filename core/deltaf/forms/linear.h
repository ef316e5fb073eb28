/* The linear form, which holds Eq. (8), Eq. (14) and Eq. (23):
 *     delta-f / f_eq = constant + f_bar (even + odd), the bracket divided by E if `per_energy`,
 *     even = p.S.p + c_mass m^2 + E (c_charge . charges),
 *     odd = (V.p) (v_baryon b + v_energy E).
 * Here f_bar = 1 - sign f_eq, b is the baryon number, and V lies along the baryon current. The
 * matrix S holds the shear correction, and its trace holds part of the bulk correction, because
 * terms in E^2 = m^2 + p^2 are shared between S and c_mass. See form.h for what the functions from
 * pz_linear_traits on mean. */
#ifndef PZ_DELTAF_FORMS_LINEAR_H
#define PZ_DELTAF_FORMS_LINEAR_H

#include "core/deltaf/forms/equilibrium.h"

typedef struct {
    pz_sym3 S;
    float constant, c_mass;
    pz_vec3 c_charge, V;
    float v_baryon, v_energy;
    float per_energy; /* 0 or 1 */
} pz_linear;

/* The parts of the bracket that keep and change their sign under p -> -p. They take p.S.p and V.p
 * ready-made, since an integrator on a product grid has quicker ways to those. */
PZ_KERNEL float pz_linear_even(const pz_linear *f, pz_species_constants species, float E,
                               float pSp) {
    return pSp + f->c_mass * species.mass * species.mass + E * pz_dot(f->c_charge, species.charges);
}

PZ_KERNEL float pz_linear_odd(const pz_linear *f, pz_species_constants species, float E, float Vp) {
    return Vp * (f->v_baryon * species.charges.x + f->v_energy * E);
}

/* delta-f / f_eq, from even + odd. */
PZ_KERNEL float pz_linear_ratio(const pz_linear *f, float f_bar, float inverse_E, float bracket) {
    return f->constant + f_bar * (f->per_energy != 0.0F ? inverse_E : 1.0F) * bracket;
}

PZ_KERNEL float pz_regulate_to(float ratio, float limit) {
    return pz_minf(pz_maxf(ratio, -limit), limit);
}

/* Eq. (40): |delta-f| <= f_eq. */
PZ_KERNEL float pz_regulate(float ratio) {
    return pz_regulate_to(ratio, 1.0F);
}

/* f / f_eq, from even + odd. */
PZ_KERNEL float pz_linear_weight(const pz_linear *f, float f_bar, float E, float bracket,
                                 float limit) {
    return 1.0F + pz_regulate_to(pz_linear_ratio(f, f_bar, 1.0F / E, bracket), limit);
}

enum {
    PZ_LINEAR_CONSTANT = PZ_PACKED_SCALARS,
    PZ_LINEAR_C_MASS,
    PZ_LINEAR_C_CHARGE = PZ_PACKED_REST,
    PZ_LINEAR_V = PZ_LINEAR_C_CHARGE + 3,
    PZ_LINEAR_V_BARYON = PZ_LINEAR_V + 3,
    PZ_LINEAR_V_ENERGY,
    PZ_LINEAR_COUNT
};

PZ_KERNEL pz_form_traits pz_linear_traits(void) {
    const pz_form_traits traits = {PZ_PACKED_XZ, PZ_PACKED_REST, PZ_LINEAR_COUNT, false, false};
    return traits;
}

PZ_KERNEL pz_linear pz_linear_unpack(pz_packed_view row) {
    pz_linear f;
    f.S = pz_unpack_matrix(row);
    f.constant = pz_unpack(row, PZ_LINEAR_CONSTANT);
    f.c_mass = pz_unpack(row, PZ_LINEAR_C_MASS);
    f.c_charge = pz_unpack_vector(row, PZ_LINEAR_C_CHARGE);
    f.V = pz_unpack_vector(row, PZ_LINEAR_V);
    f.v_baryon = pz_unpack(row, PZ_LINEAR_V_BARYON);
    f.v_energy = pz_unpack(row, PZ_LINEAR_V_ENERGY);
    f.per_energy = row.flag;
    return f;
}

PZ_KERNEL pz_bath pz_linear_bath(const pz_linear *f, pz_bath plain) {
    (void)f;
    return plain;
}

PZ_KERNEL pz_mapped pz_linear_map(const pz_linear *f, pz_terms terms, pz_species_constants species,
                                  pz_bath_momentum k, float side) {
    float bracket = pz_linear_even(f, species, k.E, pz_dot(k.p, pz_apply(f->S, k.p)));
    if (terms.diffusion)
        bracket += side * pz_linear_odd(f, species, k.E, pz_dot(f->V, k.p));
    return pz_unmoved(k, side, pz_linear_weight(f, k.f_bar, k.E, bracket, terms.limit));
}

PZ_KERNEL float pz_linear_energy(const pz_linear *f, pz_terms terms, pz_species_constants species,
                                 float E, pz_vec3 p) {
    (void)f, (void)terms, (void)species, (void)p;
    return E;
}

PZ_KERNEL float pz_linear_factor(const pz_linear *f, pz_terms terms, pz_species_constants species,
                                 float E, pz_vec3 p, float f_bar) {
    const pz_bath_momentum k = {p, E, f_bar};
    return pz_linear_map(f, terms, species, k, 1.0F).weight;
}

#endif
