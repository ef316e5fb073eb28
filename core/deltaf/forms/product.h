/* A distribution on a product grid, where every momentum is the sum of two parts.
 *
 * The longitudinal part of a momentum is (p^tau, 0, 0, p^eta) in the Milne frame, and the
 * transverse part is (0, px, py, 0). A grid pairs each of a few longitudinal parts with each of a
 * few transverse ones. Whatever depends on one part alone is computed once for that part, and is
 * kept in a pz_part.
 *
 * By default a part is its rest-frame momentum, and the sum of two goes to the form's pointwise
 * functions, so a new form needs nothing here. The linear and the modified form have shortcuts. */
#ifndef PZ_DELTAF_FORMS_PRODUCT_H
#define PZ_DELTAF_FORMS_PRODUCT_H

#include "core/deltaf/forms/distribution.h"

/* E and `vector` start as the part's energy and momentum in the rest frame.
 *
 * The modified form replaces `vector` by the part's term of k = A^-1 (p - b shift). The linear form
 * keeps V.p and the part's own share of its even term. That leaves the cross term of p.S.p between
 * the parts, and their `vector`s are set so that it is their dot product. */
typedef struct {
    float E, Vp, even;
    pz_vec3 vector;
} pz_part;

/* What a loop over a grid knows when it is compiled, and so does not compute or test. */
typedef struct {
    pz_form form;
    bool boost_invariant;
    bool diffusion; /* as in pz_terms */
    bool flag;      /* from pz_product_flag */
} pz_variant;

typedef struct {
    bool keeps_energy; /* E' = E, so that exp(-E'/T) is the product of a factor from each part */
    bool is_pointwise; /* it has no shortcut */
    bool has_odd_term; /* the loops are shorter without `diffusion` */
} pz_product_traits;

PZ_KERNEL pz_product_traits pz_product_traits_of(pz_form form) {
    const bool is_plain = form == PZ_FORM_EQUILIBRIUM || form == PZ_FORM_WEIGHTED;
    const bool has_shortcut = form == PZ_FORM_LINEAR || form == PZ_FORM_MODIFIED;
    const pz_product_traits traits = {is_plain || form == PZ_FORM_LINEAR || form == PZ_FORM_MIXED,
                                      !has_shortcut && form != PZ_FORM_EQUILIBRIUM, !is_plain};
    return traits;
}

/* Returns the linear form's `per_energy`. Loops are compiled for each value, to save a division. */
PZ_KERNEL bool pz_product_flag(pz_form form, const pz_distribution *f) {
    return form == PZ_FORM_LINEAR && f->linear.per_energy != 0.0F;
}

/* Which members of a pz_part a variant reads. A vector loop stores only those. */
typedef struct {
    bool E, Vp, even, x, y, z;
} pz_part_members;

PZ_KERNEL pz_part_members pz_members_in_use(pz_variant variant) {
    const bool linear = variant.form == PZ_FORM_LINEAR;
    const bool pointwise = pz_product_traits_of(variant.form).is_pointwise;
    const bool vector = pointwise || variant.form == PZ_FORM_MODIFIED;
    const pz_part_members members = {linear || pointwise,
                                     linear && variant.diffusion,
                                     linear,
                                     linear || vector,
                                     vector,
                                     vector || (linear && !variant.boost_invariant)};
    return members;
}

PZ_KERNEL pz_part pz_plain_part(float E, pz_vec3 p) {
    const pz_part part = {E, 0.0F, 0.0F, p};
    return part;
}

/* E and p are the part's in the rest frame, and `inverse_A` is the inverse of the shape's A. */
PZ_KERNEL pz_part pz_longitudinal_part(pz_form form, const pz_distribution *f, pz_sym3 inverse_A,
                                       pz_species_constants species, float p_tau, float p_eta,
                                       float E, pz_vec3 p) {
    pz_part part = pz_plain_part(E, p);
    if (form == PZ_FORM_MODIFIED)
        part.vector = pz_apply(inverse_A, pz_add_scaled(p, -species.charges.x, f->modified.shift));
    if (form == PZ_FORM_LINEAR) {
        part.Vp = pz_dot(p, f->linear.V);
        part.even = pz_linear_even(&f->linear, species, E, pz_dot(p, pz_apply(f->linear.S, p)));
        part.vector = pz_vec(p_tau, 0.0F, p_eta);
    }
    return part;
}

/* The transverse part at pT = 1 GeV, for any species. `tau` and `eta` are the rest-frame momenta of
 * the longitudinal parts with p^tau = 1 GeV and with p^eta = 1 GeV. */
PZ_KERNEL pz_part pz_direction_part(pz_form form, const pz_distribution *f, pz_sym3 inverse_A,
                                    pz_vec3 tau, pz_vec3 eta, float E, pz_vec3 p) {
    pz_part part = pz_plain_part(E, p);
    if (form == PZ_FORM_MODIFIED)
        part.vector = pz_apply(inverse_A, p);
    if (form == PZ_FORM_LINEAR) {
        const pz_vec3 Sp = pz_apply(f->linear.S, p);
        part.Vp = pz_dot(p, f->linear.V);
        part.even = pz_dot(p, Sp);
        part.vector = pz_vec(2.0F * pz_dot(tau, Sp), 0.0F, 2.0F * pz_dot(eta, Sp));
    }
    return part;
}

PZ_KERNEL pz_part pz_transverse_part(pz_form form, const pz_distribution *f,
                                     pz_species_constants species, pz_part direction, float pT) {
    pz_part part = pz_plain_part(pT * direction.E, pz_scaled(pT, direction.vector));
    if (form == PZ_FORM_LINEAR) {
        species.mass = 0.0F; /* The longitudinal part holds the term in m^2. */
        part.Vp = pT * direction.Vp;
        part.even = pz_linear_even(&f->linear, species, part.E, pT * pT * direction.even);
    }
    return part;
}

/* With boost invariance, the transverse part has no component along z in the rest frame either. */
PZ_KERNEL pz_vec3 pz_sum_of_parts(pz_variant variant, pz_part along, pz_part across) {
    pz_vec3 sum = pz_add_scaled(along.vector, 1.0F, across.vector);
    sum.z = variant.boost_invariant ? along.vector.z : sum.z;
    return sum;
}

/* pz_form_energy at the sum of two parts. It is needed only if the form does not keep the energy.
 */
PZ_KERNEL float pz_product_energy(pz_variant variant, const pz_distribution *f, float limit,
                                  pz_species_constants species, pz_part along, pz_part across) {
    const pz_terms terms = {variant.diffusion, limit};
    const pz_vec3 sum = pz_sum_of_parts(variant, along, across);
    if (variant.form == PZ_FORM_MODIFIED)
        return pz_modified_energy_from(&f->modified, variant.diffusion, species.mass, sum);
    return pz_form_energy(variant.form, f, terms, species, along.E + across.E, sum);
}

/* pz_form_factor is the product of this constant and of pz_product_factor. */
PZ_KERNEL float pz_product_constant(const pz_distribution *f) {
    return f->form == PZ_FORM_MODIFIED ? 1.0F / pz_determinant(f->modified.A) : 1.0F;
}

PZ_KERNEL float pz_product_factor(pz_variant variant, const pz_distribution *f, float limit,
                                  pz_species_constants species, pz_part along, pz_part across,
                                  float f_bar) {
    const pz_terms terms = {variant.diffusion, limit};
    const float E = along.E + across.E;
    if (pz_product_traits_of(variant.form).is_pointwise)
        return pz_form_factor(variant.form, f, terms, species, E,
                              pz_sum_of_parts(variant, along, across), f_bar);
    if (variant.form != PZ_FORM_LINEAR)
        return 1.0F;
    pz_linear linear = f->linear;
    linear.per_energy = variant.flag ? 1.0F : 0.0F;
    float bracket = along.even + across.even + along.vector.x * across.vector.x;
    if (!variant.boost_invariant)
        bracket += along.vector.z * across.vector.z;
    if (variant.diffusion)
        bracket += pz_linear_odd(&linear, species, E, along.Vp + across.Vp);
    return pz_linear_weight(&linear, f_bar, E, bracket, limit);
}

#endif
