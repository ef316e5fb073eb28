/* The integrand of Eq. (29), p.dsigma f(p), on a grid of lab-frame momenta.
 *
 * A row of the grid has one pT and one y, and a point of the row has an azimuth phi. In a cell's
 * Milne frame the momentum is the sum of two parts:
 *
 *     (mT cosh(y - eta_s), 0, 0, mT sinh(y - eta_s))  +  (0, pT cos phi, pT sin phi, 0).
 *
 * A 3+1D cell has one longitudinal part in each row. A boost-invariant cell has one for each node
 * of its integral over eta_s. Both p.dsigma and u.p are sums of a term from each part, so
 * exp(-u.p/T) is a product of two factors, and most points need no exponential of their own.
 * core/deltaf/forms/product.h does the same for the rest of f.
 *
 * Exponents are in base 2, which is the quickest to compute. */
#ifndef PZ_INTEGRATE_GRID_INTEGRAND_H
#define PZ_INTEGRATE_GRID_INTEGRAND_H

#include "core/integrate/backend.h"

#define PZ_LOG2_E 1.44269504F

/* All that the integrand needs of one part of a momentum. */
typedef struct {
    float flux;      /* p.dsigma; the longitudinal part's includes the weight of its node */
    float boltzmann; /* its factor of the Boltzmann factor, if the form keeps the energy */
    pz_part f;
} pz_grid_part;

/* Spectra span more orders of magnitude than single precision does. So a term's contribution to a
 * row is computed in units of 2^power, which is about its largest Boltzmann factor there. */
typedef struct {
    float power;
    float exponent; /* In those units, the Boltzmann factor is 2^(exponent - slope E'). */
    float sign;     /* The term's `sign`, multiplied by the unit. */
    float alpha,
        beta; /* The node in eta_s at kinetic energy K has (p^eta)^2 = K (alpha K + beta). */
} pz_row_scale;

/* A longitudinal part, with its weight in the integral over eta_s. */
typedef struct {
    float p_tau, p_eta, weight;
} pz_rapidity_node;

/* The exponent of the Boltzmann factor falls by this much for each GeV of energy. */
PZ_KERNEL float pz_exponent_slope(const pz_lab_cell *c) {
    return PZ_LOG2_E / c->T;
}

PZ_KERNEL float pz_rest_energy(const pz_lab_cell *c, float p_tau, pz_vec3 p) {
    return c->u_t * p_tau - pz_dot(c->u, p);
}

PZ_KERNEL pz_vec3 pz_rest_momentum(const pz_lab_cell *c, float p_tau, pz_vec3 p) {
    return pz_boost(p_tau, p, c->u_t, pz_scaled(-1.0F, c->u));
}

PZ_KERNEL bool pz_keeps_energy(pz_variant variant) {
    return pz_product_traits_of(variant.form).keeps_energy;
}

/* The bath's energy E' for a momentum in the Milne frame. */
PZ_KERNEL float pz_bath_energy(const pz_lab_cell *c, pz_variant variant, const pz_work *work,
                               float p_tau, pz_vec3 p) {
    const pz_part whole =
        pz_longitudinal_part(variant.form, &c->f, c->inverse_A, work->species, p_tau, p.z,
                             pz_rest_energy(c, p_tau, p), pz_rest_momentum(c, p_tau, p));
    return pz_product_energy(variant, &c->f, work->limit, work->species, whole,
                             pz_plain_part(0.0F, pz_vec(0.0F, 0.0F, 0.0F)));
}

/* The only node of a 3+1D cell. Nothing is emitted beyond |y - eta_s| = 12, and squares would
 * overflow there, so the difference is cut off. */
PZ_KERNEL pz_rapidity_node pz_node_at(const pz_lab_cell *c, float mT, float exp_y) {
    const float up = pz_minf(pz_maxf(exp_y / c->exp_eta, 6e-6F), 1.6e5F), down = 1.0F / up;
    const pz_rapidity_node node = {0.5F * mT * (up + down), 0.5F * mT * (up - down), 1.0F};
    return node;
}

/* Returns the s (see pz_kinetic_at) at which a term's nodes in eta_s end. It lies past any Fermi
 * edge, and up to 6% further at random, so that different terms have different nodes. */
PZ_KERNEL float pz_term_reach(const pz_grid_job *job, const pz_cell_term *term) {
    return sqrtf(job->reach * job->reach + 2.0F * term->depth) *
           (1.0F + (float)term->random_shift * 0x1p-36F);
}

/* The integral over eta_s is done in the variable s, which counts thermal widths. At s, the bath's
 * energy lies about K = T s^2 / 2 above its value at y = eta_s. This returns K, in GeV. */
PZ_KERNEL float pz_kinetic_at(const pz_lab_cell *c, float s) {
    return 0.5F * c->T * s * s;
}

/* Node j of a boost-invariant cell. The integrand is even in y - eta_s, so the weight counts both
 * signs. In equilibrium it is the Gaussian exp(-s^2/2), for which equal steps in s converge
 * exponentially. Half of the terms take the midpoint rule and half the trapezoid rule, because the
 * leading errors of the two are opposite. */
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
    const pz_sym3 A = c->shape.A;
    const float mean = (A.xx + A.yy + A.zz) / 3.0F;
    const float scale = pz_determinant(A) / (mean * mean);
    const float eta = pz_minf(scale * nodes[2 * j], 12.0F);
    const pz_rapidity_node node = {coshf(eta), sinhf(eta), 2.0F * scale * nodes[2 * j + 1]};
    return node;
}

/* Scales the paper's node from mT = 1 GeV to another mT. */
PZ_KERNEL pz_rapidity_node pz_node_times(float mT, pz_rapidity_node unit) {
    const pz_rapidity_node node = {mT * unit.p_tau, mT * unit.p_eta, unit.weight};
    return node;
}

/* False if a 3+1D row is so far from the cell's rapidity that the job's cutoff leaves it out. */
PZ_KERNEL bool pz_within_reach(const pz_grid_job *job, const pz_lab_cell *c,
                               const pz_cell_term *term, float mT, pz_rapidity_node node) {
    const float peak = mT * sqrtf(1.0F + c->u_T * c->u_T);
    return c->u_t * node.p_tau - c->u.z * node.p_eta - peak <=
           (job->cutoff + term->depth) * c->T * pz_maxf(c->A_max, 1.0F);
}

/* Sets scale->alpha and scale->beta for an f that A has deformed. K is pz_kinetic_at for the last
 * node in eta_s, which is placed where the bath's energy E' has risen by `rise`. At y = eta_s the
 * momentum is k = A^-1 p, with the energy E. With D = p^tau - mT, E'^2 grows by P D^2 + 2 Q D,
 * where Q is negative if the peak lies away from y = eta_s. Returns the D of the last node. */
PZ_KERNEL float pz_fit_nodes(const pz_lab_cell *c, float mT, pz_vec3 k, float E, float K,
                             float rise, pz_row_scale *scale) {
    const pz_vec3 a = pz_apply(c->inverse_A, c->u);
    const float zz = c->inverse_A.zz * c->inverse_A.zz;
    const float P = zz + pz_dot(a, a), Q = mT * zz - pz_dot(k, a);
    const float growth = rise * (rise + 2.0F * E), root = sqrtf(Q * Q + P * growth);
    const float D = growth / (root + fabsf(Q)) + (fabsf(Q) - Q) / P;
    const float end = D * (D + 2.0F * mT) / K;
    scale->alpha = pz_minf(rise * rise / (K * K * P), 0.95F * end / K);
    scale->beta = end - scale->alpha * K;
    return D;
}

/* The shape describes a pointwise form only roughly. So the first fit is corrected by the energy
 * that the form really has at its last node. */
PZ_KERNEL void pz_fit_to_form(const pz_lab_cell *c, pz_variant variant, const pz_work *work,
                              float mT, pz_vec3 p, float E, float K, pz_row_scale *scale) {
    const pz_vec3 k = pz_apply(c->inverse_A, pz_rest_momentum(c, mT, p));
    const float D = pz_fit_nodes(c, mT, k, E, K, K, scale);
    if (!pz_product_traits_of(variant.form).is_pointwise)
        return;
    const pz_vec3 last = pz_vec(p.x, p.y, sqrtf(D * (D + 2.0F * mT)));
    const float risen = pz_bath_energy(c, variant, work, mT + D, last) - E;
    pz_fit_nodes(c, mT, k, E, K, K * K / pz_maxf(risen, 0.25F * K), scale);
}

/* Takes the scale from the momentum along the transverse flow, where f is at or near its largest.
 * `node` is that of a 3+1D cell, or else the one at y = eta_s. */
PZ_KERNEL pz_row_scale pz_scale_row(const pz_lab_cell *c, const pz_cell_term *term,
                                    pz_variant variant, const pz_work *work, float pT,
                                    pz_rapidity_node node, float reach) {
    const pz_vec3 p = pz_vec(pT * c->heading_x, pT * c->heading_y, node.p_eta);
    const float m = work->species.mass, slope = pz_exponent_slope(c);
    float E = pz_rest_energy(c, node.p_tau, p);
    pz_row_scale scale;
    scale.alpha = 1.0F / (c->u_t * c->u_t);
    scale.beta = 2.0F * node.p_tau / c->u_t;
    if (!pz_keeps_energy(variant)) {
        const float most = pz_maxf(c->A_max, c->shape.A.zz);
        const float least_E = sqrtf(m * m + pz_maxf(E * E - m * m, 0.0F) / (most * most));
        E = pz_bath_energy(c, variant, work, node.p_tau, p);
        if (variant.boost_invariant)
            pz_fit_to_form(c, variant, work, node.p_tau, p, E, pz_kinetic_at(c, reach), &scale);
        /* The peak may lie at another azimuth, and must not overflow there. */
        E = pz_minf(E, least_E + 50.0F * c->T);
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

/* In this part and the next, exp(-u.p/T) alone could overflow. So a factor exp(pT u_T / T) is moved
 * from the transverse part to this one. */
PZ_KERNEL pz_grid_part pz_grid_along(const pz_lab_cell *c, pz_variant variant,
                                     pz_species_constants species, float pT, float exponent,
                                     pz_rapidity_node node) {
    const float E = c->u_t * node.p_tau - c->u.z * node.p_eta;
    const pz_vec3 p = pz_rest_momentum(c, node.p_tau, pz_vec(0.0F, 0.0F, node.p_eta));
    pz_grid_part part;
    part.flux = (node.p_tau * c->dsigma_t + node.p_eta * c->dsigma.z) * node.weight;
    part.boltzmann = pz_exp2_above(exponent - (E - pT * c->u_T) * pz_exponent_slope(c), -43.0F);
    part.f = pz_longitudinal_part(variant.form, &c->f, c->inverse_A, species, node.p_tau,
                                  node.p_eta, E, p);
    return part;
}

/* The transverse part at pT = 1 GeV, which all rows share. Its `boltzmann` is still an exponent. */
PZ_KERNEL pz_grid_part pz_grid_direction(const pz_lab_cell *c, pz_variant variant, float cos_phi,
                                         float sin_phi) {
    const pz_vec3 p = pz_vec(cos_phi, sin_phi, 0.0F);
    const pz_vec3 tau = pz_rest_momentum(c, 1.0F, pz_vec(0.0F, 0.0F, 0.0F));
    const pz_vec3 eta = pz_rest_momentum(c, 0.0F, pz_vec(0.0F, 0.0F, 1.0F));
    const float E = pz_rest_energy(c, 0.0F, p);
    pz_grid_part part;
    part.flux = pz_dot(p, c->dsigma);
    part.boltzmann = -(E + c->u_T) * pz_exponent_slope(c);
    part.f = pz_direction_part(variant.form, &c->f, c->inverse_A, tau, eta, E,
                               pz_rest_momentum(c, 0.0F, p));
    return part;
}

PZ_KERNEL pz_grid_part pz_grid_across(const pz_lab_cell *c, const pz_cell_term *term,
                                      pz_variant variant, pz_species_constants species,
                                      pz_grid_part direction, float pT) {
    const float floor = pz_maxf(-58.0F - PZ_LOG2_E * term->depth, -125.0F);
    pz_grid_part part;
    part.flux = pT * direction.flux;
    part.boltzmann = pz_exp2_above(pT * direction.boltzmann, floor);
    part.f = pz_transverse_part(variant.form, &c->f, species, direction.f, pT);
    return part;
}

/* If the form keeps the energy, the Boltzmann factor is the product of those of the two parts.
 * Otherwise it takes these two steps. */
PZ_KERNEL float pz_point_exponent(const pz_lab_cell *c, pz_variant variant, const pz_work *work,
                                  float exponent, pz_grid_part along, pz_grid_part across) {
    const float E =
        pz_product_energy(variant, &c->f, work->limit, work->species, along.f, across.f);
    return exponent - E * pz_exponent_slope(c);
}

PZ_KERNEL float pz_point_boltzmann(float exponent) {
    return pz_exp2_above(pz_minf(exponent, 125.0F), -87.0F);
}

/* p.dsigma f times the node's `weight`, in units of pz_row_unit. */
PZ_KERNEL float pz_grid_integrand(const pz_lab_cell *c, pz_variant variant, const pz_work *work,
                                  float boltzmann, float sign, float weight, pz_grid_part along,
                                  pz_grid_part across) {
    const float flux = pz_maxf(along.flux + weight * across.flux, work->flux_floor);
    const float factor = pz_product_factor(variant, &c->f, work->limit, work->species, along.f,
                                           across.f, pz_f_bar(boltzmann, sign));
    /* A factor that reads f_bar has paid for the division already. */
    const float f_eq = pz_members_in_use(variant).E ? boltzmann * pz_f_bar(boltzmann, sign)
                                                    : pz_f_eq(boltzmann, sign);
    return flux * f_eq * factor;
}

PZ_KERNEL double pz_row_unit(const pz_lab_cell *c, const pz_cell_term *term, float power) {
    return term->weight * c->grid_factor * pz_power_of_two(power);
}

#endif
