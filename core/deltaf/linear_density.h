/* The density n_eq + delta-n of a linear model before its clamp, for `mean_yields = linear`.
 *
 * Shear and diffusion average to nothing over the directions of p, which leaves the bulk term. Its
 * integral is taken in x = sqrt((E - m)/T), by the midpoint rule in asinh(2 x). That is good to
 * 1e-4 for a boson more than 0.003 T from condensing, and for a Fermi sea of up to
 * PZ_LINEAR_FERMI_DEPTH T. */
#ifndef PZ_DELTAF_LINEAR_DENSITY_H
#define PZ_DELTAF_LINEAR_DENSITY_H

#include "core/base/error.h"
#include "core/deltaf/forms/bulk_term.h"

enum { PZ_DENSITY_NODES = 32, PZ_LINEAR_FERMI_DEPTH = 10 };

typedef struct {
    float kappa, weight;   /* kappa is x^2, and the weight includes 2 kappa exp(-kappa) */
    float boltzmann, rest; /* exp(-kappa), and 1 less that */
} pz_density_node;

typedef struct {
    pz_density_node nodes[PZ_DENSITY_NODES];
} pz_density_rule;

pz_density_rule pz_density_rule_create(void);

/* Fails if `depth`, which is (mu - m)/T, is beyond the rule. */
pz_status pz_linear_density_check(pz_species_constants species, float depth, pz_error *err);

/* These are in units of PZ_PHASE_SPACE T^3 exp(a), for one spin state. */
typedef struct {
    float n, dn;
} pz_linear_density;

/* A species in a cell, as the rule needs it. The bulk term is c0 + c1 kappa + c2 kappa^2. */
typedef struct {
    float z, u, c0, c1, c2;
    float flat, rising; /* E/T, divided by E if the term is, equals flat + rising kappa */
    float u_of_f_bar;   /* is u, but a bound may take 1 to ignore Pauli blocking */
} pz_density_terms;

PZ_KERNEL pz_density_terms pz_density_terms_of(pz_bulk_term bulk, pz_species_constants species,
                                               float T, pz_thermal t) {
    const float m = species.mass, c_charge = pz_dot(bulk.c_charge, species.charges);
    return (pz_density_terms){.z = t.z,
                              .u = t.u,
                              .c0 = m * (bulk.c_mass * m + c_charge),
                              .c1 = T * (2.0F * m * bulk.c_momentum + c_charge),
                              .c2 = T * T * bulk.c_momentum,
                              .flat = bulk.per_energy != 0.0F ? 1.0F / T : t.z,
                              .rising = 1.0F - bulk.per_energy,
                              .u_of_f_bar = t.u};
}

/* What one node adds. The integrand of n is pz_thermal_spectrum. */
PZ_KERNEL pz_linear_density pz_linear_density_at(pz_density_terms t, pz_density_node node) {
    const float f_bar = 1.0F / (t.u * node.boltzmann + node.rest);
    const float common = node.weight * sqrtf(node.kappa + 2.0F * t.z) * f_bar;
    const float bracket = t.c0 + node.kappa * (t.c1 + node.kappa * t.c2);
    return (pz_linear_density){common * (node.kappa + t.z),
                               common * (t.flat + t.rising * node.kappa) * bracket /
                                   (t.u_of_f_bar * node.boltzmann + node.rest)};
}

pz_linear_density pz_linear_density_of(const pz_density_rule *rule, pz_density_terms terms);

#endif
