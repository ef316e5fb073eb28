#include "core/deltaf/linear_density.h"

pz_density_rule pz_density_rule_create(void) {
    const double step = 0.1;
    pz_density_rule rule;
    for (int k = 0; k < PZ_DENSITY_NODES; k++) {
        const double t = step * (k + 0.5), x = 0.5 * sinh(t), kappa = x * x;
        rule.nodes[k] =
            (pz_density_node){(float)kappa, (float)(step * cosh(t) * kappa * exp(-kappa)),
                              (float)exp(-kappa), (float)-expm1(-kappa)};
    }
    return rule;
}

pz_status pz_linear_density_check(pz_species_constants species, float depth, pz_error *err) {
    if (species.sign < 0.0F || depth <= PZ_LINEAR_FERMI_DEPTH)
        return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT,
                   "mean_yields = linear cannot serve this surface, on which a chemical potential "
                   "exceeds a fermion's mass of %g GeV by more than %d T",
                   species.mass, PZ_LINEAR_FERMI_DEPTH);
}

pz_linear_density pz_linear_density_of(const pz_density_rule *rule, pz_density_terms terms) {
    pz_linear_density parts[PZ_DENSITY_NODES], sum = {0.0F, 0.0F};
    for (int k = 0; k < PZ_DENSITY_NODES; k++) /* This vectorises, which the sum would not. */
        parts[k] = pz_linear_density_at(terms, rule->nodes[k]);
    for (int k = 0; k < PZ_DENSITY_NODES; k++) {
        sum.n += parts[k].n;
        sum.dn += parts[k].dn;
    }
    return sum;
}
