/* The integrand of Eq. (29) on a grid of lab-frame momenta.
 *
 * In a cell's Milne frame a momentum is the sum of a longitudinal part (p^tau, 0, 0, p^eta), which
 * depends on y - eta_s, and a transverse part (0, px, py, 0), which depends on phi. What is linear
 * in p is worked out once for each part, exp(-u.p/T) is the product of a factor from each, and
 * p.S.p has a term from each and one product. Exponents are in base 2. */
#ifndef PZ_INTEGRATE_GRID_FACTORISED_H
#define PZ_INTEGRATE_GRID_FACTORISED_H

#include "core/integrate/backend.h"

#define PZ_LOG2_E 1.44269504F

/* Which variant a cell needs. Loops that get it as a constant lose the others. */
typedef struct {
    pz_form form;
    bool boost_invariant, per_energy, diffusion;
} pz_variant;

typedef struct {
    float flux;   /* p.dsigma; for the longitudinal part, times the weight of its node */
    float factor; /* of the Boltzmann factor, unless the form is modified */
    /* Of the linear form, in the rest frame. */
    float E, Vp, even;
    /* Modified: k. Linear: x and z are p^tau and p^eta for the longitudinal part, and what they
     * multiply in p.S.p for the other. */
    pz_vec3 vector;
} pz_part;

/* A cell's contribution to a row is computed in units of 2^power. */
typedef struct {
    float power;
    float exponent;    /* of the Boltzmann factor at E = 0 */
    float sign;        /* the term's, in those units */
    float alpha, beta; /* nodes in eta_s: (p^eta)^2 = K (alpha K + beta) at the kinetic energy K */
} pz_row_scale;

typedef struct {
    float p_tau, p_eta, weight;
} pz_rapidity_node;

/* By how much the exponent of the Boltzmann factor falls for each GeV. */
PZ_KERNEL float pz_exponent_slope(const pz_lab_cell *c) {
    return PZ_LOG2_E / c->T;
}

PZ_KERNEL float pz_rest_energy(const pz_lab_cell *c, float p_tau, pz_vec3 p) {
    return c->u_t * p_tau - pz_dot(c->u, p);
}

PZ_KERNEL pz_vec3 pz_rest_momentum(const pz_lab_cell *c, float p_tau, pz_vec3 p) {
    return pz_boost(p_tau, p, c->u_t, pz_scaled(-1.0F, c->u));
}

/* A^-1 (p - b shift), with `b` zero for one of the two parts. */
PZ_KERNEL pz_vec3 pz_undeformed(const pz_lab_cell *c, pz_vec3 p, float b) {
    return pz_apply(c->inverse_A, pz_add_scaled(p, -b, c->f.modified.shift));
}

PZ_KERNEL float pz_primed_energy(const pz_lab_cell *c, pz_variant variant, float mass, pz_vec3 k) {
    return pz_modified_energy_from(&c->f.modified, variant.diffusion, mass, k);
}

/* 3+1D: the one node. Beyond |y - eta_s| = 12 nothing is emitted, and squares would overflow. */
PZ_KERNEL pz_rapidity_node pz_node_at(const pz_lab_cell *c, float mT, float exp_y) {
    const float up = pz_minf(pz_maxf(exp_y / c->exp_eta, 6e-6F), 1.6e5F), down = 1.0F / up;
    const pz_rapidity_node node = {0.5F * mT * (up + down), 0.5F * mT * (up - down), 1.0F};
    return node;
}

/* Where a term's nodes in eta_s end: past any Fermi edge, and up to 6% further at random. */
PZ_KERNEL float pz_term_reach(const pz_grid_job *job, const pz_cell_term *term) {
    return sqrtf(job->reach * job->reach + 2.0F * term->depth) *
           (1.0F + (float)term->random_shift * 0x1p-36F);
}

/* The kinetic energy at s thermal widths in eta_s. */
PZ_KERNEL float pz_kinetic_at(const pz_lab_cell *c, float s) {
    return 0.5F * c->T * s * s;
}

/* Boost invariant: the integrand is even in y - eta_s, and exp(-s^2/2) in equilibrium, so equal
 * steps in s converge exponentially. Half of the terms take the midpoint rule and half the
 * trapezoid rule, whose leading errors are opposite. The weight counts both signs. */
PZ_KERNEL pz_rapidity_node pz_node_along(const pz_lab_cell *c, const pz_cell_term *term, float mT,
                                         float alpha, float beta, float reach, int j) {
    const float step = reach / (float)term->eta_nodes;
    const float s = ((float)j + 0.5F * (float)(term->random_shift & 1U)) * step;
    const float K = pz_kinetic_at(c, s), slope = sqrtf(0.5F * c->T * (alpha * K + beta));
    pz_rapidity_node node;
    node.p_eta = s * slope;
    node.p_tau = sqrtf(mT * mT + node.p_eta * node.p_eta);
    node.weight =
        pz_minf(s + 0.5F * step, step) * c->T * (2.0F * alpha * K + beta) / (slope * node.p_tau);
    return node;
}

/* Node j of Eq. (32), which the paper narrows by det A / (det A_Pi)^(2/3). */
PZ_KERNEL pz_rapidity_node pz_paper_node(const pz_lab_cell *c, const float *nodes, ptrdiff_t j) {
    const pz_sym3 A = c->f.modified.A;
    const float mean = (A.xx + A.yy + A.zz) / 3.0F;
    const float scale = c->f.form == PZ_FORM_MODIFIED ? c->det_A / (mean * mean) : 1.0F;
    const float eta = pz_minf(scale * nodes[2 * j], 12.0F);
    const pz_rapidity_node node = {coshf(eta), sinhf(eta), 2.0F * scale * nodes[2 * j + 1]};
    return node;
}

/* The paper's node, which is that of mT = 1 GeV, at another mT. */
PZ_KERNEL pz_rapidity_node pz_node_times(float mT, pz_rapidity_node unit) {
    const pz_rapidity_node node = {mT * unit.p_tau, mT * unit.p_eta, unit.weight};
    return node;
}

/* False if a 3+1D node lies further above the peak in y than the job's cutoff. */
PZ_KERNEL bool pz_within_reach(const pz_grid_job *job, const pz_lab_cell *c,
                               const pz_cell_term *term, float mT, pz_rapidity_node node) {
    const float peak = mT * sqrtf(1.0F + c->u_T * c->u_T);
    return c->u_t * node.p_tau - c->u.z * node.p_eta - peak <=
           (job->cutoff + term->depth) * c->T * pz_maxf(c->A_max, 1.0F);
}

/* Fits the nodes in eta_s to the modified form, so that E' has risen by K at their end. With
 * D = p^tau - mT, E'^2 grows by P D^2 + 2 Q D; Q < 0 if the peak lies away from y = eta_s. */
PZ_KERNEL void pz_fit_nodes(const pz_lab_cell *c, float mT, pz_vec3 k, float E, float K,
                            pz_row_scale *scale) {
    const pz_vec3 a = pz_apply(c->inverse_A, c->u);
    const float zz = c->inverse_A.zz * c->inverse_A.zz;
    const float P = zz + pz_dot(a, a), Q = mT * zz - pz_dot(k, a), growth = K * (K + 2.0F * E);
    const float root = sqrtf(Q * Q + P * growth);
    const float D = growth / (root + fabsf(Q)) + (fabsf(Q) - Q) / P;
    const float end = D * (D + 2.0F * mT) / K;
    scale->alpha = pz_minf(1.0F / P, 0.95F * end / K);
    scale->beta = end - scale->alpha * K;
}

/* Takes the scale from the momentum along the transverse flow, where f is at or near its largest.
 * `node` is the 3+1D one, or else that of y = eta_s. */
PZ_KERNEL pz_row_scale pz_scale_row(const pz_lab_cell *c, const pz_cell_term *term,
                                    pz_variant variant, pz_species_constants species, float pT,
                                    pz_rapidity_node node, float reach) {
    const pz_vec3 p = pz_vec(pT * c->heading_x, pT * c->heading_y, node.p_eta);
    const float m = species.mass, slope = pz_exponent_slope(c);
    float E = pz_rest_energy(c, node.p_tau, p);
    pz_row_scale scale;
    scale.alpha = 1.0F / (c->u_t * c->u_t);
    scale.beta = 2.0F * node.p_tau / c->u_t;
    if (variant.form == PZ_FORM_MODIFIED) {
        const float most = pz_maxf(c->A_max, c->f.modified.A.zz);
        const float least_E = sqrtf(m * m + pz_maxf(E * E - m * m, 0.0F) / (most * most));
        const pz_vec3 k = pz_undeformed(c, pz_rest_momentum(c, node.p_tau, p), species.charges.x);
        E = pz_primed_energy(c, variant, m, k);
        pz_fit_nodes(c, node.p_tau, k, E, pz_kinetic_at(c, reach), &scale);
        E = pz_minf(E, least_E + 50.0F * c->T); /* keeps the peak within range wherever it is */
    }
    const float at_rest = PZ_LOG2_E * term->depth;
    const int32_t unbounded = (int32_t)pz_maxf(at_rest - (E - m) * slope, -995.0F);
    const int32_t power = unbounded < 0 ? unbounded : 0;
    scale.power = (float)power;
    scale.exponent = at_rest + m * slope - scale.power;
    scale.sign = term->sign * pz_bits_float(((power > -80 ? power : -80) + 127) << 23);
    return scale;
}

/* 2^power, for a whole number above -1023. */
PZ_KERNEL double pz_power_of_two(float power) {
    const double shifted = (double)power + (0x1p52 + 1023.0);
    uint64_t bits;
    memcpy(&bits, &shifted, sizeof bits);
    bits <<= 52;
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* 2^x to 3e-7 for x up to 127. It is 0 below 2^floor, which keeps products from becoming slow
 * subnormal numbers. That also spares it the range checks of pz_expf: it has half the operations.
 */
PZ_KERNEL float pz_exp2_above(float x, float floor) {
#ifdef __CUDA_ARCH__
    return x > floor ? exp2f(x) : 0.0F;
#else
    const float shifted = x + 0x1.8p23F; /* the low bits hold x, rounded */
    const float r = x - (shifted - 0x1.8p23F);
    const float high = 0.0555089295F + r * (0.00967169794F + r * 0.00132186725F);
    const float fraction = 1.0F + r * (0.693146856F + r * (0.24022238F + r * high));
    const uint32_t bits =
        (uint32_t)pz_float_bits(fraction) + ((uint32_t)pz_float_bits(shifted) << 23);
    return pz_bits_float((int32_t)bits & -(int32_t)(x > floor));
#endif
}

/* With p.S.p in place of `even`, and the momentum in the rest frame as its `vector`. */
PZ_KERNEL pz_part pz_part_of(const pz_lab_cell *c, float p_tau, pz_vec3 p) {
    pz_part part;
    part.flux = p_tau * c->dsigma_t + pz_dot(p, c->dsigma);
    part.factor = 1.0F;
    part.vector = pz_rest_momentum(c, p_tau, p);
    part.E = pz_rest_energy(c, p_tau, p);
    part.Vp = pz_dot(part.vector, c->f.linear.V);
    part.even = pz_dot(part.vector, pz_apply(c->f.linear.S, part.vector));
    return part;
}

/* The two factors trade exp(pT u_T / T), which alone would overflow. */
PZ_KERNEL pz_part pz_longitudinal_part(const pz_lab_cell *c, pz_variant variant,
                                       pz_species_constants species, float pT, float exponent,
                                       pz_rapidity_node node) {
    pz_part part = pz_part_of(c, node.p_tau, pz_vec(0.0F, 0.0F, node.p_eta));
    part.flux *= node.weight;
    part.factor = pz_exp2_above(exponent - (part.E - pT * c->u_T) * pz_exponent_slope(c), -43.0F);
    part.even = pz_linear_even(&c->f.linear, species, part.E, part.even);
    part.vector = variant.form == PZ_FORM_MODIFIED
                      ? pz_undeformed(c, part.vector, species.charges.x)
                      : pz_vec(node.p_tau, 0.0F, node.p_eta);
    return part;
}

/* The transverse part at pT = 1 GeV, with the exponent of its factor, and p.S.p for `even`. */
PZ_KERNEL pz_part pz_direction_part(const pz_lab_cell *c, pz_variant variant, float cos_phi,
                                    float sin_phi) {
    pz_part part = pz_part_of(c, 0.0F, pz_vec(cos_phi, sin_phi, 0.0F));
    const pz_vec3 twice_Sp = pz_scaled(2.0F, pz_apply(c->f.linear.S, part.vector));
    const pz_vec3 tau = pz_rest_momentum(c, 1.0F, pz_vec(0.0F, 0.0F, 0.0F));
    const pz_vec3 eta = pz_rest_momentum(c, 0.0F, pz_vec(0.0F, 0.0F, 1.0F));
    part.factor = -(part.E + c->u_T) * pz_exponent_slope(c);
    part.vector = variant.form == PZ_FORM_MODIFIED
                      ? pz_undeformed(c, part.vector, 0.0F)
                      : pz_vec(pz_dot(tau, twice_Sp), 0.0F, pz_dot(eta, twice_Sp));
    return part;
}

PZ_KERNEL pz_part pz_transverse_part(const pz_lab_cell *c, const pz_cell_term *term,
                                     pz_species_constants species, pz_part direction, float pT) {
    const float floor = pz_maxf(-58.0F - PZ_LOG2_E * term->depth, -125.0F);
    species.mass = 0.0F; /* its term is in the longitudinal part */
    pz_part part;
    part.flux = pT * direction.flux;
    part.factor = pz_exp2_above(pT * direction.factor, floor);
    part.E = pT * direction.E;
    part.Vp = pT * direction.Vp;
    part.even = pz_linear_even(&c->f.linear, species, part.E, pT * pT * direction.even);
    part.vector = pz_scaled(pT, direction.vector);
    return part;
}

/* The exponent of the modified form's Boltzmann factor. Boost invariance keeps the transverse part
 * in the transverse plane. */
PZ_KERNEL float pz_modified_exponent(const pz_lab_cell *c, pz_variant variant, float mass,
                                     float exponent, pz_part along, pz_part across) {
    pz_vec3 k = pz_add_scaled(along.vector, 1.0F, across.vector);
    k.z = variant.boost_invariant ? along.vector.z : k.z;
    return exponent - pz_primed_energy(c, variant, mass, k) * pz_exponent_slope(c);
}

PZ_KERNEL float pz_modified_boltzmann(float exponent) {
    return pz_exp2_above(pz_minf(exponent, 125.0F), -87.0F);
}

/* even + odd of the linear form. */
PZ_KERNEL float pz_bracket(const pz_lab_cell *c, pz_variant variant, pz_species_constants species,
                           pz_part along, pz_part across) {
    float bracket = along.even + across.even + along.vector.x * across.vector.x;
    if (!variant.boost_invariant)
        bracket += along.vector.z * across.vector.z;
    if (variant.diffusion)
        bracket += pz_linear_odd(&c->f.linear, species, along.E + across.E, along.Vp + across.Vp);
    return bracket;
}

/* p.dsigma f times the node's `weight`, in the row's units. Only the modified form reads
 * `modified_boltzmann`. */
PZ_KERNEL float pz_grid_integrand(const pz_lab_cell *c, pz_variant variant, const pz_work *work,
                                  float modified_boltzmann, float sign, float weight, pz_part along,
                                  pz_part across) {
    const float flux = pz_maxf(along.flux + weight * across.flux, work->flux_floor);
    if (variant.form == PZ_FORM_MODIFIED)
        return flux * pz_f_eq(modified_boltzmann, sign);
    const float boltzmann = along.factor * across.factor;
    if (variant.form == PZ_FORM_EQUILIBRIUM)
        return flux * pz_f_eq(boltzmann, sign);
    pz_linear linear = c->f.linear;
    linear.per_energy = variant.per_energy ? 1.0F : 0.0F;
    return flux * pz_linear_f(&linear, boltzmann, sign, along.E + across.E,
                              pz_bracket(c, variant, work->species, along, across), work->limit);
}

#endif
