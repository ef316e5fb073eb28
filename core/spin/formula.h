/* The formula of spin.h, for vector loops. It gives S^mu without its factor s (s + 1)/3.
 *
 * The bracket of the formula can be made antisymmetric. Times n.p it is
 *
 *     A_{nu rho} = w_{nu rho} n.p + n_nu W_rho - n_rho W_nu,
 *     W_rho = xi_{rho lambda} p^lambda - b hbar c d_rho alpha.
 *
 * It has an electric part e_i = A_{0i} and a magnetic part B_k = epsilon_{ijk} A_{ij}/2, and the
 * spatial part of the spin is (1 - Theta f_eq) (E B - e x p)/(m n.p). In the longitudinal rest
 * frame p = (mT, pT cos phi, pT sin phi, 0). So A is linear in cos phi and sin phi, and the spin is
 * a quadratic over a linear function of them. Their coefficients serve all azimuths. */
#ifndef PZ_SPIN_FORMULA_H
#define PZ_SPIN_FORMULA_H

#include "core/simd/math.h"

/* What the formula needs of one cell. All indices are lower ones, in the cell's Milne frame. */
typedef struct pz_spin_field {
    float D[4][4];   /* It has no unit, and its first index is the derivative's. */
    float dalpha[4]; /* GeV, since it includes hbar c */
    float beta[4];   /* u/T in 1/GeV */
    float n[4];
    pz_vec3 alpha;  /* mu/T for B, S, Q */
    float per_T;    /* 1/GeV */
    float shear;    /* 1, or 0 to leave xi out */
    float n_boosts; /* 1, or 0 if n is given in the longitudinal rest frame already */
} pz_spin_field;

typedef struct {
    float one, cos, sin;
} pz_linear_in_phi;

typedef struct {
    float one, cos, sin, cos_cos, cos_sin, sin_sin;
} pz_quadratic_in_phi;

/* The spin of the hadrons with one pT and one rapidity, as a function of their azimuth. */
typedef struct {
    pz_quadratic_in_phi x, y, z;
    pz_linear_in_phi denominator; /* m n.p */
    /* Theta exp(-(u.p - mu)/T) is `peak` times 2 to the power `falloff`, which is never positive.
     */
    float peak;
    pz_linear_in_phi falloff;
} pz_spin_ring;

/* The hadrons of a ring. Their rapidity less the cell's eta_s has this cosh and sinh. */
typedef struct {
    float mass, mT, pT, cosh, sinh;
    float sign;      /* Theta */
    pz_vec3 charges; /* B, S, Q */
    float mu;        /* GeV; the species' own potential in partial chemical equilibrium */
} pz_spin_kinematics;

PZ_KERNEL pz_linear_in_phi pz_phi_combine(float s, pz_linear_in_phi a, float t,
                                          pz_linear_in_phi b) {
    const pz_linear_in_phi sum = {s * a.one + t * b.one, s * a.cos + t * b.cos,
                                  s * a.sin + t * b.sin};
    return sum;
}

PZ_KERNEL float pz_linear_at(pz_linear_in_phi f, float cos_phi, float sin_phi) {
    return f.one + f.cos * cos_phi + f.sin * sin_phi;
}

PZ_KERNEL float pz_quadratic_at(pz_quadratic_in_phi f, float cos_phi, float sin_phi) {
    return f.one + cos_phi * (f.cos + f.cos_cos * cos_phi + f.cos_sin * sin_phi) +
           sin_phi * (f.sin + f.sin_sin * sin_phi);
}

/* Takes the components 0 and 3 of a lower index to a frame that moves along the beam. */
PZ_KERNEL void pz_boost_lower(float cosh, float sinh, float *time, float *beam) {
    const float before = *time;
    *time = cosh * before + sinh * *beam;
    *beam = sinh * before + cosh * *beam;
}

PZ_KERNEL pz_spin_field pz_boosted_field(const pz_spin_field *field, float cosh, float sinh) {
    pz_spin_field f = *field;
    PZ_UNROLL
    for (int i = 0; i < 4; i++)
        pz_boost_lower(cosh, sinh, &f.D[0][i], &f.D[3][i]);
    PZ_UNROLL
    for (int i = 0; i < 4; i++)
        pz_boost_lower(cosh, sinh, &f.D[i][0], &f.D[i][3]);
    pz_boost_lower(cosh, sinh, &f.dalpha[0], &f.dalpha[3]);
    pz_boost_lower(cosh, sinh, &f.beta[0], &f.beta[3]);
    pz_boost_lower(1.0F + f.n_boosts * (cosh - 1.0F), f.n_boosts * sinh, &f.n[0], &f.n[3]);
    return f;
}

/* The product of the momentum with a vector that has a lower index. */
PZ_KERNEL pz_linear_in_phi pz_times_momentum(const pz_spin_kinematics *k, float t, float x,
                                             float y) {
    const pz_linear_in_phi product = {k->mT * t, k->pT * x, k->pT * y};
    return product;
}

PZ_KERNEL pz_linear_in_phi pz_spin_W(const pz_spin_field *f, const pz_spin_kinematics *k, int rho) {
    const float half = 0.5F * f->shear;
    pz_linear_in_phi W = pz_times_momentum(k, half * (f->D[rho][0] + f->D[0][rho]),
                                           half * (f->D[rho][1] + f->D[1][rho]),
                                           half * (f->D[rho][2] + f->D[2][rho]));
    W.one -= k->charges.x * f->dalpha[rho];
    return W;
}

PZ_KERNEL pz_linear_in_phi pz_spin_A(const pz_spin_field *f, const pz_spin_kinematics *k, int nu,
                                     int rho) {
    const float vorticity = -0.5F * (f->D[nu][rho] - f->D[rho][nu]);
    return pz_phi_combine(
        vorticity, pz_times_momentum(k, f->n[0], f->n[1], f->n[2]), 1.0F,
        pz_phi_combine(f->n[nu], pz_spin_W(f, k, rho), -f->n[rho], pz_spin_W(f, k, nu)));
}

/* Returns mT B + px with_x + py with_y. */
PZ_KERNEL pz_quadratic_in_phi pz_spin_component(const pz_spin_kinematics *k, pz_linear_in_phi B,
                                                pz_linear_in_phi with_x, pz_linear_in_phi with_y) {
    const pz_quadratic_in_phi sum = {
        k->mT * B.one,      k->mT * B.cos + k->pT * with_x.one, k->mT * B.sin + k->pT * with_y.one,
        k->pT * with_x.cos, k->pT * (with_x.sin + with_y.cos),  k->pT * with_y.sin};
    return sum;
}

PZ_KERNEL pz_spin_ring pz_spin_ring_of(const pz_spin_field *field, const pz_spin_kinematics *k) {
    const pz_spin_field f = pz_boosted_field(field, k->cosh, k->sinh);
    const pz_linear_in_phi zero = {0.0F, 0.0F, 0.0F};
    const float best = k->pT * sqrtf(f.beta[1] * f.beta[1] + f.beta[2] * f.beta[2]);
    const pz_linear_in_phi falloff = {-best, -k->pT * f.beta[1], -k->pT * f.beta[2]};
    pz_spin_ring ring;
    ring.x = pz_spin_component(k, pz_spin_A(&f, k, 2, 3), zero, pz_spin_A(&f, k, 0, 3));
    ring.y = pz_spin_component(k, pz_spin_A(&f, k, 3, 1), pz_spin_A(&f, k, 3, 0), zero);
    ring.z = pz_spin_component(k, pz_spin_A(&f, k, 1, 2), pz_spin_A(&f, k, 0, 2),
                               pz_spin_A(&f, k, 1, 0));
    ring.denominator = pz_times_momentum(k, k->mass * f.n[0], k->mass * f.n[1], k->mass * f.n[2]);
    /* Rounding must not make n.p vanish in a fast cell, nor carry a boson across its pole. */
    const float least = k->mass * k->pT * sqrtf(f.n[1] * f.n[1] + f.n[2] * f.n[2]);
    ring.denominator.one = pz_maxf(ring.denominator.one, 1.000001F * least + 1e-12F);
    const float exponent = pz_dot(f.alpha, k->charges) + k->mu * f.per_T - k->mT * f.beta[0] + best;
    ring.peak = pz_maxf(k->sign * pz_expf(pz_minf(pz_maxf(exponent, -20.0F), 40.0F)), -0.9999F);
    ring.falloff = pz_phi_combine((float)M_LOG2E, falloff, 0.0F, zero);
    return ring;
}

/* This factor of the Boltzmann factor does not depend on the rapidity. */
PZ_KERNEL float pz_spin_falloff(pz_linear_in_phi falloff, float cos_phi, float sin_phi) {
    return pz_exp2_above(pz_linear_at(falloff, cos_phi, sin_phi), -90.0F);
}

/* Returns `weight` times the spin. It uses 1 - Theta f_eq = 1/(1 + Theta exp(-(u.p - mu)/T)). */
PZ_KERNEL pz_vec3 pz_spin_at(const pz_spin_ring *ring, float falloff, float cos_phi, float sin_phi,
                             float weight) {
    const float blocking = 1.0F + ring->peak * falloff;
    const float scale = weight / (blocking * pz_linear_at(ring->denominator, cos_phi, sin_phi));
    return pz_vec(scale * pz_quadratic_at(ring->x, cos_phi, sin_phi),
                  scale * pz_quadratic_at(ring->y, cos_phi, sin_phi),
                  scale * pz_quadratic_at(ring->z, cos_phi, sin_phi));
}

/* The spin of one hadron. */
PZ_KERNEL pz_vec3 pz_spin_of_one(const pz_spin_field *field, const pz_spin_kinematics *k,
                                 float cos_phi, float sin_phi) {
    const pz_spin_ring ring = pz_spin_ring_of(field, k);
    return pz_spin_at(&ring, pz_spin_falloff(ring.falloff, cos_phi, sin_phi), cos_phi, sin_phi,
                      1.0F);
}

#endif
