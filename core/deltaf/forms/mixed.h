/* The mixed form, which joins the shear term of Eq. (8) to the other terms of Eq. (14):
 *     delta-f / f_eq = f_bar (p.S.p + bracket / E),
 *     bracket = c_momentum p^2 + c_mass m^2 + E (c_charge . charges) + (V.p) (b + v_energy E).
 * The bracket is that of the linear form. See form.h for what the functions mean. */
#ifndef PZ_DELTAF_FORMS_MIXED_H
#define PZ_DELTAF_FORMS_MIXED_H

#include "core/deltaf/forms/linear.h"

typedef struct {
    pz_sym3 S; /* is traceless */
    float c_momentum, c_mass;
    pz_vec3 c_charge, V;
    float v_energy;
} pz_mixed;

/* The terms other than shear, as a linear form. */
PZ_KERNEL pz_linear pz_mixed_without_shear(const pz_mixed *f) {
    const float c = f->c_momentum;
    const pz_linear linear = {
        {c, 0.0F, 0.0F, c, 0.0F, c}, 0.0F, f->c_mass, f->c_charge, f->V, 1.0F, f->v_energy, 1.0F};
    return linear;
}

enum {
    PZ_MIXED_C_MOMENTUM = PZ_PACKED_SCALARS,
    PZ_MIXED_C_MASS,
    PZ_MIXED_C_CHARGE = PZ_PACKED_REST,
    PZ_MIXED_V = PZ_MIXED_C_CHARGE + 3,
    PZ_MIXED_V_ENERGY = PZ_MIXED_V + 3,
    PZ_MIXED_COUNT
};

PZ_KERNEL pz_form_traits pz_mixed_traits(void) {
    const pz_form_traits traits = {PZ_PACKED_XZ, PZ_PACKED_REST, PZ_MIXED_COUNT, false, false};
    return traits;
}

PZ_KERNEL pz_mixed pz_mixed_unpack(pz_packed_view row) {
    pz_mixed f;
    f.S = pz_unpack_matrix(row);
    f.c_momentum = pz_unpack(row, PZ_MIXED_C_MOMENTUM);
    f.c_mass = pz_unpack(row, PZ_MIXED_C_MASS);
    f.c_charge = pz_unpack_vector(row, PZ_MIXED_C_CHARGE);
    f.V = pz_unpack_vector(row, PZ_MIXED_V);
    f.v_energy = pz_unpack(row, PZ_MIXED_V_ENERGY);
    return f;
}

PZ_KERNEL pz_bath pz_mixed_bath(const pz_mixed *f, pz_bath plain) {
    (void)f;
    return plain;
}

PZ_KERNEL pz_mapped pz_mixed_map(const pz_mixed *f, pz_terms terms, pz_species_constants species,
                                 pz_bath_momentum k, float side) {
    const pz_linear others = pz_mixed_without_shear(f);
    float bracket = pz_linear_even(&others, species, k.E, f->c_momentum * pz_dot(k.p, k.p)) +
                    k.E * pz_dot(k.p, pz_apply(f->S, k.p));
    if (terms.diffusion)
        bracket += side * pz_linear_odd(&others, species, k.E, pz_dot(f->V, k.p));
    return pz_unmoved(k, side, pz_linear_weight(&others, k.f_bar, k.E, bracket, terms.limit));
}

PZ_KERNEL float pz_mixed_energy(const pz_mixed *f, pz_terms terms, pz_species_constants species,
                                float E, pz_vec3 p) {
    (void)f, (void)terms, (void)species, (void)p;
    return E;
}

PZ_KERNEL float pz_mixed_factor(const pz_mixed *f, pz_terms terms, pz_species_constants species,
                                float E, pz_vec3 p, float f_bar) {
    const pz_bath_momentum k = {p, E, f_bar};
    return pz_mixed_map(f, terms, species, k, 1.0F).weight;
}

#endif
