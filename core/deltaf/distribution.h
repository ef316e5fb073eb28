/* The distribution function in a cell's rest frame: the formulas that the sampler, the integrator
 * and CUDA all evaluate. Every delta-f model comes down to one of two forms. Equation numbers, here
 * and throughout, are those of the paper, arXiv:1912.08271. */
#ifndef PZ_DELTAF_DISTRIBUTION_H
#define PZ_DELTAF_DISTRIBUTION_H

#include "core/gas/density.h"

/* What a distribution needs to know of a species. */
typedef struct {
    float mass;      /* GeV */
    float sign;      /* the paper's Theta: +1 for fermions, -1 for bosons */
    pz_vec3 charges; /* B, S, Q */
} pz_species_constants;

/* Eq. (2) for one spin state, given exp(-(E - mu)/T). */
PZ_KERNEL float pz_f_eq(float boltzmann, float sign) {
    return boltzmann / (1.0F + sign * boltzmann);
}

/* 1 - Theta f_eq. */
PZ_KERNEL float pz_f_bar(float boltzmann, float sign) {
    return 1.0F / (1.0F + sign * boltzmann);
}

/* The linear form, which holds Eq. (8), Eq. (14) and Eq. (23):
 *     delta-f / f_eq = constant + f_bar (even + odd), the bracket divided by E if `per_energy`,
 *     even = p.S.p + c_mass m^2 + E (c_charge . charges),
 *     odd = (V.p) (v_baryon b + v_energy E).
 * Terms in E^2 = m^2 + p^2 are shared between S and c_mass. */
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

/* f of the linear form, from even + odd. `limit` is 1 to apply Eq. (40), and else infinite. */
PZ_KERNEL float pz_linear_f(const pz_linear *linear, float boltzmann, float sign, float E,
                            float bracket, float limit) {
    const float f_bar = pz_f_bar(boltzmann, sign);
    const float ratio = pz_linear_ratio(linear, f_bar, 1.0F / E, bracket);
    return boltzmann * f_bar * (1.0F + pz_regulate_to(ratio, limit));
}

/* The modified equilibrium form, which holds PTM, Eq. (18), and PTB, Eq. (15):
 *     f = Z_n f_eq(p'; T', alpha'),   p = A p' + (b - flow E') shift,   Eq. (19),
 * with T' = T (1 + dlog_T) and alpha' = alpha + dalpha. In the paper's terms shift = T a, and
 * flow * shift = q. Z_n is such that the density is n_eq times pz_modified_abundance. */
typedef struct {
    pz_sym3 A;
    float abundance, dlog_T;
    pz_vec3 dalpha;
    pz_vec3 shift; /* GeV */
    float flow;    /* 1/GeV */
} pz_modified;

/* n / n_eq: Eq. (21a) for PTM, where a species that it makes negative is not emitted, and
 * Z_Pi for PTB. `equilibrium` is at the cell's own T and mu. */
PZ_KERNEL float pz_modified_abundance(const pz_modified *f, pz_species_constants species,
                                      pz_density equilibrium) {
    return pz_maxf(f->abundance + pz_dot(f->dalpha, species.charges) * equilibrium.per_alpha +
                       f->dlog_T * equilibrium.per_log_T,
                   0.0F);
}

/* A species at the modified T' and alpha'. */
PZ_KERNEL pz_thermal pz_modified_thermal(const pz_modified *f, pz_species_constants species,
                                         float T, pz_vec3 alpha) {
    return pz_thermal_at(species.mass, species.sign, 1.0F / (T * (1.0F + f->dlog_T)),
                         pz_dot(pz_add_scaled(alpha, 1.0F, f->dalpha), species.charges));
}

/* Eq. (19), given A p'. */
PZ_KERNEL pz_vec3 pz_modified_momentum(const pz_modified *f, pz_species_constants species,
                                       pz_vec3 A_p, float E_prime) {
    return pz_add_scaled(A_p, species.charges.x - f->flow * E_prime, f->shift);
}

/* Its inverse. With k = A^-1 (p - b shift) and r = A^-1 q, p' = k + r E', and so E' solves
 * (1 - r^2) E'^2 - 2 (k.r) E' - (k^2 + m^2) = 0. */
PZ_KERNEL float pz_modified_energy(float k2_plus_m2, float k_dot_r, float one_minus_r2) {
    return (k_dot_r + sqrtf(k_dot_r * k_dot_r + one_minus_r2 * k2_plus_m2)) / one_minus_r2;
}

/* Eq. (22), divided by det A. */
PZ_KERNEL float pz_modified_jacobian(pz_vec3 r, pz_vec3 velocity_prime) {
    return 1.0F - pz_dot(r, velocity_prime);
}

typedef enum {
    PZ_FORM_EQUILIBRIUM, /* `linear` is all zero */
    PZ_FORM_LINEAR,
    PZ_FORM_MODIFIED
} pz_form;

typedef struct {
    pz_form form;
    float T;       /* GeV */
    pz_vec3 alpha; /* mu/T for B, S, Q */
    pz_linear linear;
    pz_modified modified;
    pz_vec3 r; /* A^-1 q of the modified form */
} pz_distribution;

#endif
