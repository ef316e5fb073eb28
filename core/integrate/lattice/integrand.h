/* The integrand of Eq. (30), a cell's emission at all momenta, on the nodes of a lattice rule.
 *
 * The nodes are momenta p' of the form's thermal bath (see deltaf/forms/form.h), which the form
 * maps to p and weighs. It therefore does not matter how narrow f is in the lab frame.
 *
 * They form a rank-1 lattice in the unit cube, whose coordinates give |p'|, cos theta and phi. Each
 * term shifts the lattice at random. Its sum is then unbiased for any integrand, so the errors from
 * kinks average out over the cells. Each node is used twice, at p' and at -p' (antithetic points).
 * That cancels the part of the integrand that is odd in p', which is most of its variation. */
#ifndef PZ_INTEGRATE_LATTICE_INTEGRAND_H
#define PZ_INTEGRATE_LATTICE_INTEGRAND_H

#include "core/integrate/backend.h"

/* A lattice has from 2^4 to 2^20 nodes. */
enum { PZ_LATTICE_MIN_LOG2 = 4, PZ_LATTICE_MAX_LOG2 = 20 };

/* Coordinate k of point i is start[k] + i step[k], in units of 2^-32 and modulo 1. */
typedef struct {
    uint32_t start[3], step[3];
} pz_lattice;

/* A bijection whose output bits each depend on all input bits: MurmurHash3's finaliser. */
PZ_KERNEL uint32_t pz_mix_bits(uint32_t x) {
    x = (x ^ (x >> 16)) * 0x85ebca6bU;
    x = (x ^ (x >> 13)) * 0xc2b2ae35U;
    return x ^ (x >> 16);
}

PZ_KERNEL pz_lattice pz_lattice_of(const pz_cell_term *term) {
    /* These are the best of many odd pairs for each size. They were ranked by the worst-case error
     * P_2 (Sloan and Joe, Lattice Methods for Multiple Integration), except that the pair for 32
     * nodes was chosen by trial on real cells. */
    const uint32_t generators[][2] = {
        {5, 3},           {11, 3},        {27, 15},       {27, 59},       {121, 35},
        {77, 137},        {397, 139},     {913, 781},     {1277, 1845},   {3587, 617},
        {6967, 4343},     {8853, 4923},   {17705, 25849}, {46189, 48935}, {95927, 80417},
        {202267, 189347}, {50337, 195607}};
    const uint32_t *generator = generators[term->log2_nodes - PZ_LATTICE_MIN_LOG2];
    const uint32_t unit = 1U << (32 - term->log2_nodes), seed = term->random_shift;
    const pz_lattice lattice = {
        {pz_mix_bits(seed + 1U), pz_mix_bits(seed + 2U), pz_mix_bits(seed + 3U)},
        {unit, unit * generator[0], unit * generator[1]}};
    return lattice;
}

/* Returns coordinate k of node i, from 0 to 1. */
PZ_KERNEL float pz_lattice_coordinate(const pz_lattice *lattice, int k, uint32_t i) {
    return (float)(int32_t)((lattice->start[k] + i * lattice->step[k]) >> 8) * 0x1p-24F;
}

/* A momentum p' of the bath, with its energy. `measure` is the Jacobian of d^3p'/E', but for the
 * constants in pz_lattice_unit. */
typedef struct {
    float measure, boltzmann, E;
    pz_vec3 p;
} pz_lattice_node;

PZ_KERNEL pz_lattice_node pz_lattice_node_at(const pz_lab_cell *c, const pz_cell_term *term,
                                             float mass, const pz_lattice *lattice, uint32_t i) {
    /* The kinetic energy is T x^2, with x^2 = c2 t^2 / (1 - t^2) and t from 0 to 1. The integrand
     * then vanishes smoothly at both ends of t, as a lattice rule needs. */
    const float t = pz_minf(pz_lattice_coordinate(lattice, 0, i), 0.999F);
    const float c2 = 3.5F + term->depth, stretch = 1.0F / (1.0F - t * t);
    const float x2 = c2 * t * t * stretch, x_dx = c2 * t * stretch * stretch;
    pz_lattice_node node;
    node.E = mass + c->T * x2;
    node.boltzmann = x2 < term->depth + 50.0F ? pz_expf(term->depth - x2) : 0.0F;
    const float length = sqrtf(c->T * x2 * (node.E + mass));
    node.measure = length * x_dx;

    const float height = pz_lattice_coordinate(lattice, 1, i);
    const float across = 2.0F * length * sqrtf(height * (1.0F - height));
    const pz_sine_cosine half =
        pz_sincos(3.14159265F * (pz_lattice_coordinate(lattice, 2, i) - 0.5F));
    node.p = pz_vec(across * (1.0F - 2.0F * half.sine * half.sine),
                    across * 2.0F * half.sine * half.cosine, length * (2.0F * height - 1.0F));
    return node;
}

/* A weighted momentum in the cell's Milne frame. */
typedef struct {
    float weight; /* in units of pz_lattice_unit */
    float p_tau;
    pz_vec3 p;
} pz_lattice_point;

PZ_KERNEL double pz_lattice_unit(const pz_lab_cell *c, const pz_cell_term *term) {
    return term->weight * (4.0 * M_PI) * c->T / (double)(1 << term->log2_nodes);
}

/* The point that belongs to `side` p', where `side` is 1 or -1. A loop that passes constants for
 * `form` and `diffusion` is compiled without the other cases. */
PZ_KERNEL pz_lattice_point pz_lattice_point_of(const pz_lab_cell *c, const pz_cell_term *term,
                                               pz_form form, bool diffusion, const pz_work *work,
                                               pz_lattice_node node, float side) {
    const pz_terms terms = {diffusion, work->limit};
    const pz_bath_momentum k = {node.p, node.E, pz_f_bar(node.boltzmann, term->sign)};
    const pz_mapped mapped = pz_form_map(form, &c->f, terms, work->species, k, side);
    const pz_vec3 p = pz_scaled(side, mapped.p);
    const float E = mapped.E;
    float f = node.boltzmann * k.f_bar * mapped.weight;
    if (!pz_product_traits_of(form).keeps_energy) /* The measure is d^3p/E, not d^3p/E'. */
        f *= node.E / E;
    /* The momentum is side * p. What is linear in it is worked out once for both sides. */
    const float rest_dsigma_t = c->u_t * c->dsigma_t + pz_dot(c->u, c->dsigma);
    const pz_vec3 rest_dsigma = pz_boost(c->dsigma_t, c->dsigma, c->u_t, c->u);
    const float flux = E * rest_dsigma_t + side * pz_dot(p, rest_dsigma);
    pz_lattice_point point;
    point.weight = node.measure * f * pz_maxf(flux, work->flux_floor);
    point.p_tau = c->u_t * E + side * pz_dot(c->u, p);
    point.p = pz_add_scaled(pz_scaled(E, c->u), side, pz_boost(0.0F, p, c->u_t, c->u));
    return point;
}

/* Returns the velocity p^eta / p^tau of a hadron with the lab-frame rapidity y. An infinite y gives
 * +-2, which no rounding can reach. */
PZ_KERNEL float pz_velocity_at(const pz_lab_cell *c, double y) {
    return (float)(isinf(y) ? copysign(2.0, y) : tanh(y - log((double)c->exp_eta)));
}

typedef struct {
    float hadrons, energy; /* the energy in the lab frame */
} pz_pair_yield;

/* Adds a point to a sum, if its velocity p^eta / p^tau lies between `slowest` and `fastest`. */
PZ_KERNEL void pz_add_point(const pz_lab_cell *c, pz_lattice_point point, float slowest,
                            float fastest, pz_pair_yield *sum) {
    const float p_tau = point.p_tau, p_eta = point.p.z;
    const float above = p_eta > slowest * p_tau ? point.weight : 0.0F;
    const float weight = p_eta < fastest * p_tau ? above : 0.0F;
    sum->hadrons += weight;
    sum->energy +=
        0.5F * weight * ((p_tau + p_eta) * c->exp_eta + (p_tau - p_eta) * (1.0F / c->exp_eta));
}

/* Sums the two points of a node in that way. */
PZ_KERNEL pz_pair_yield pz_node_yield(const pz_lab_cell *c, const pz_cell_term *term, pz_form form,
                                      bool diffusion, const pz_work *work, pz_lattice_node node,
                                      float slowest, float fastest) {
    pz_pair_yield sum = {0.0F, 0.0F};
    PZ_UNROLL
    for (int side = -1; side <= 1; side += 2)
        pz_add_point(c, pz_lattice_point_of(c, term, form, diffusion, work, node, (float)side),
                     slowest, fastest, &sum);
    return sum;
}

#endif
