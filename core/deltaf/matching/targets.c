#include "core/deltaf/matching/targets.h"

/* The limit on sqrt(P V.Sigma^-1.V) / beta_V, which is |kappa| to first order. */
static const double STRONGEST_CURRENT = 4.0;

/* Most cells pass the first test, which is quicker than finding an eigenvalue. */
static double stress_scale(const pz_model_context *context, const pz_fluid *fluid) {
    const double room = (1.0 - context->pressure_min) * fluid->gas.c.P;
    if (pz_matrix_exceeds(fluid->pi, -room - fluid->Pi))
        return 1.0;
    const double deficit = -fluid->Pi - pz_matrix_least_eigenvalue(fluid->pi);
    return deficit > room ? room / deficit : 1.0;
}

static double current_scale(const pz_fluid *fluid, const double stress[6]) {
    const pz_coefficients *c = &fluid->gas.c;
    if (!pz_nonzero3(fluid->V) || !(c->beta_V > 0.0 && c->P > 0.0))
        return 1.0;
    double relative[6], inverse[6], direction[3];
    pz_matrix_combine(0.0, 1.0 / c->P, stress, relative);
    pz_matrix_invert(relative, inverse);
    pz_matrix_apply(inverse, fluid->V, direction);
    const double current = sqrt(pz_dot3(fluid->V, direction));
    const double limit = STRONGEST_CURRENT * c->beta_V;
    return current > limit ? limit / current : 1.0;
}

pz_targets pz_targets_of(const pz_model_context *context, const pz_fluid *fluid) {
    pz_targets targets;
    targets.s = stress_scale(context, fluid);
    pz_matrix_combine(fluid->gas.c.P + targets.s * fluid->Pi, targets.s, fluid->pi, targets.stress);
    targets.s_V = current_scale(fluid, targets.stress);
    for (int i = 0; i < 3; i++) /* A gas without baryons ignores their current. */
        targets.V[i] = fluid->gas.c.beta_V > 0.0 ? targets.s_V * fluid->V[i] : 0.0;
    return targets;
}

bool pz_targets_are_scaled(const pz_model_context *context, const pz_fluid *fluid) {
    const pz_targets targets = pz_targets_of(context, fluid);
    return targets.s < 1.0 || targets.s_V < 1.0;
}

/* A class knows only the least m - mu_i of its members, which bounds their (mu - m)/T. */
static bool may_condense(const pz_classes *classes, const pz_class *c, const pz_bath *bath) {
    const double rate = 1.0 / bath->T - bath->alpha_per_mass, b = c->charges[0];
    const double alpha[3] = {bath->alpha.x, bath->alpha.y, bath->alpha.z};
    const double lift = b == 0.0 ? 0.0
                                 : bath->baryon_lift * b * b /
                                       fmax(c->threshold - classes->largest_mu, PZ_MIN_MASS);
    return c->sign < 0 && pz_chemical_potential(c->charges, alpha) + lift +
                                  classes->largest_mu * fabs(rate - bath->alpha_per_mu) >=
                              c->threshold * rate;
}

bool pz_bath_condenses(const pz_classes *classes, const pz_fluid *fluid, const pz_distribution *f) {
    if (classes->largest_mu == 0.0 && pz_is_neutral(fluid))
        return false;
    const pz_bath bath = pz_form_bath(f->form, f);
    bool is_possible = false;
    for (size_t c = 0; c < classes->class_count; c++)
        is_possible |= may_condense(classes, &classes->classes[c], &bath);
    for (size_t i = 0; is_possible && i < classes->member_count; i++) {
        const pz_member *member = &classes->members[i];
        const pz_class *c = &classes->classes[member->class_index];
        const pz_species_constants species = {
            .mass = (float)member->mass,
            .charges = {c->charges[0], c->charges[1], c->charges[2]},
            .mu = (float)member->mu};
        if (c->sign < 0 && pz_bath_alpha(&bath, species) * bath.T >= species.mass)
            return true;
    }
    return false;
}

/* The stresses stand as logarithms too, since the pressures vary roughly as powers of the
 * parameters. A cold gas has a tiny beta_Pi, so the shift of T is limited. */
pz_first_order pz_first_order_of(const pz_fluid *fluid, const double pressures[3]) {
    const pz_coefficients *c = &fluid->gas.c;
    const double mean = (pressures[0] + pressures[1] + pressures[2]) / 3.0;
    double bulk = pz_per_beta(c->P * log(mean / c->P), c->beta_Pi);
    bulk /= fmax(1.0, fmax(fabs(bulk * c->F / fluid->T) / 0.5, fabs(bulk) / 4.0));
    const double dlog_T = bulk * c->F / fluid->T, cooling = exp(-dlog_T);

    pz_first_order start = {.inverse_T = cooling / fluid->T, .bulk = bulk / 3.0};
    /* X is linear in 1/T' and alpha', so alpha' follows the real change of 1/T'. */
    const double followed = fabs(dlog_T) > 1e-6 ? bulk * (1.0 - cooling) / dlog_T : bulk;
    for (int i = 0; i < 3; i++) {
        start.alpha[i] = fluid->mu[i] / fluid->T + c->G[i] * followed;
        start.shear[i] = pz_per_beta(0.5 * c->P * log(pressures[i] / mean), c->beta_pi);
    }
    return start;
}
