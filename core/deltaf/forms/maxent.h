/* The maximum-entropy form (Everett, Chattopadhyay and Heinz, arXiv:2101.01130):
 *     f = 1 / (exp X + Theta),   X = (Lambda m^2 + p.M.p - b kappa.p) / E + xi.p - charges.alpha'.
 *
 * Its bath is a thermal gas that lies above f at every momentum. To find it, write
 *     Lambda = beta + s^2 + t^2,   M = beta (K + 1)/2 + s^2,   p = K^(-1/2) k + b shift,
 * with shift = K^-1 kappa / beta and E_k^2 = m^2 + k^2. Usually s = t = 0; they are needed where
 * Lambda is too large for K to be positive. With c = shift.K.shift and eta = K^(-1/2) xi,
 *     X = beta E_k + eta.k + 2 s t m - beta c b^2 / 2m + b xi.shift - charges.alpha' + gap,
 *     gap = [beta (E - E_k)^2 / 2 + (s E - t m)^2 + beta c b^2 (E - m) / 2m] / E.
 * The first two terms of X are E'/T for a gas that moves with the velocity -eta/beta, and the next
 * four are its chemical potential. The gap is never negative, and is of second order in the
 * stresses, so the sampler keeps nearly all that it draws from the bath.
 *
 * See form.h for what the functions from pz_maxent_traits on mean. */
#ifndef PZ_DELTAF_FORMS_MAXENT_H
#define PZ_DELTAF_FORMS_MAXENT_H

#include "core/deltaf/forms/form.h"

/* Every term of X is held multiplied by the bath's T, which turns beta into `gamma`. */
typedef struct {
    pz_sym3 A; /* K^(-1/2) */
    float s, t;
    pz_vec3 shift; /* GeV */
    pz_vec3 u;     /* the spatial part of the bath's four-velocity */
    float lift;    /* gamma c / 2, in GeV^2 */
    /* pz_maxent_complete derives the rest. */
    float inverse_T, gamma, det_A;
    float Lambda;
    pz_sym3 M;
    pz_vec3 kappa, xi;
} pz_maxent;

PZ_KERNEL void pz_maxent_complete(float T, pz_maxent *f) {
    f->inverse_T = 1.0F / T;
    f->gamma = sqrtf(1.0F + pz_dot(f->u, f->u));
    f->det_A = pz_determinant(f->A);
    f->Lambda = f->gamma + f->s * f->s + f->t * f->t;

    const pz_vec3 x = pz_solve(f->A, pz_vec(1.0F, 0.0F, 0.0F));
    const pz_vec3 y = pz_solve(f->A, pz_vec(0.0F, 1.0F, 0.0F));
    const pz_vec3 z = pz_solve(f->A, pz_vec(0.0F, 0.0F, 1.0F));
    const float half = 0.5F * f->gamma, diagonal = half + f->s * f->s;
    const pz_sym3 M = {
        half * pz_dot(x, x) + diagonal, half * pz_dot(x, y), half * pz_dot(x, z),
        half * pz_dot(y, y) + diagonal, half * pz_dot(y, z), half * pz_dot(z, z) + diagonal};
    f->M = M;
    f->kappa = pz_scaled(f->gamma, pz_solve(f->A, pz_solve(f->A, f->shift)));
    f->xi = pz_scaled(-1.0F, pz_solve(f->A, f->u));
}

enum {
    PZ_MAXENT_S = PZ_PACKED_SCALARS,
    PZ_MAXENT_T,
    PZ_MAXENT_SHIFT = PZ_PACKED_REST,
    PZ_MAXENT_U = PZ_MAXENT_SHIFT + 3,
    PZ_MAXENT_LIFT = PZ_MAXENT_U + 3,
    PZ_MAXENT_COUNT
};

PZ_KERNEL pz_form_traits pz_maxent_traits(void) {
    const pz_form_traits traits = {PZ_PACKED_XZ, PZ_PACKED_REST, PZ_MAXENT_COUNT, false, false};
    return traits;
}

PZ_KERNEL pz_maxent pz_maxent_unpack(pz_packed_view row) {
    pz_maxent f;
    f.A = pz_unpack_matrix(row);
    f.s = pz_unpack(row, PZ_MAXENT_S);
    f.t = pz_unpack(row, PZ_MAXENT_T);
    f.shift = pz_unpack_vector(row, PZ_MAXENT_SHIFT);
    f.u = pz_unpack_vector(row, PZ_MAXENT_U);
    f.lift = pz_unpack(row, PZ_MAXENT_LIFT);
    pz_maxent_complete(row.T, &f);
    return f;
}

PZ_KERNEL pz_bath pz_maxent_bath(const pz_maxent *f, pz_bath plain) {
    plain.alpha_per_mass = -2.0F * f->s * f->t * f->inverse_T;
    plain.baryon_lift = f->lift * f->inverse_T;
    return plain;
}

/* The momentum p' is boosted to k, and then deformed. The weight is the Jacobian of those two
 * steps, times the ratio of f to the bath's f_eq. */
PZ_KERNEL pz_mapped pz_maxent_map(const pz_maxent *f, pz_terms terms, pz_species_constants species,
                                  pz_bath_momentum k, float side) {
    const float m = species.mass, b = species.charges.x;
    float E_k = k.E, jacobian = f->det_A;
    pz_mapped mapped;
    if (terms.diffusion) {
        const pz_vec3 boosted =
            pz_add_scaled(pz_scaled(k.E, f->u), side, pz_boost(0.0F, k.p, f->gamma, f->u));
        E_k = f->gamma * k.E + side * pz_dot(f->u, k.p);
        jacobian *= E_k * (1.0F / k.E);
        mapped.p = pz_add_scaled(pz_apply(f->A, boosted), b, f->shift);
    } else {
        mapped.p = pz_scaled(side, pz_apply(f->A, k.p));
    }
    const pz_vec3 unsigned_p = pz_scaled(side, mapped.p); /* both sides share it if they can */
    const float E = mapped.E = sqrtf(m * m + pz_dot(unsigned_p, unsigned_p));

    const float stretch = E - E_k, ring = f->s * E - f->t * m;
    float gap = 0.5F * f->gamma * stretch * stretch + ring * ring;
    if (terms.diffusion)
        gap += f->lift * (b * b / m) * (E - m);
    const float lowered = pz_expf(-gap * f->inverse_T / E);
    mapped.weight = jacobian * lowered / (lowered + k.f_bar * (1.0F - lowered));
    return mapped;
}

/* This is T times the sum of X and the bath's mu/T. */
PZ_KERNEL float pz_maxent_energy(const pz_maxent *f, pz_terms terms, pz_species_constants species,
                                 float E, pz_vec3 p) {
    const float m = species.mass, b = species.charges.x;
    const pz_sym3 M = f->M;
    float quadratic = f->Lambda * m * m + M.zz * p.z * p.z +
                      p.x * (M.xx * p.x + 2.0F * M.xy * p.y + 2.0F * M.xz * p.z) +
                      p.y * (M.yy * p.y + 2.0F * M.yz * p.z);
    float linear = -2.0F * f->s * f->t * m;
    if (terms.diffusion) {
        quadratic -= pz_dot(pz_scaled(b, f->kappa), p);
        linear += f->lift * b * b / m - b * pz_dot(f->xi, f->shift);
        linear += pz_dot(f->xi, p);
    }
    return quadratic / E + linear;
}

PZ_KERNEL float pz_maxent_factor(const pz_maxent *f, pz_terms terms, pz_species_constants species,
                                 float E, pz_vec3 p, float f_bar) {
    (void)f, (void)terms, (void)species, (void)E, (void)p, (void)f_bar;
    return 1.0F;
}

#endif
