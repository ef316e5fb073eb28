/* Newton's method with limited steps. The problem is not convex, but it is nearly linear in the
 * logarithms of the pressures and of the spheroid's axes. */
#include "core/deltaf/matching/ptma_solver.h"

#include "core/deltaf/matching/elimination.h"
#include "core/deltaf/matching/population.h"

static const double LARGEST_HEATING = 10.0; /* T'/T */
enum { MOST_STEPS = 80 };

typedef struct {
    const pz_matcher *matcher;
    double T, target[PZ_SPHEROID_SIZE];
    int charges, conserved; /* the first is as from pz_charges_felt */
} problem;

static problem problem_of(const pz_matcher *matcher, double T, double e, double P_perp,
                          double P_L) {
    return (problem){.matcher = matcher,
                     .T = T,
                     .target = {[PZ_TRANSVERSE] = 2.0 * P_perp, P_L, e - 2.0 * P_perp - P_L}};
}

/* Returns false if a boson condenses. */
static bool integrate(const problem *p, const pz_spheroid *trial, pz_spheroid_integrals *out) {
    const pz_exponent_shape shape = {.least = trial->inverse_T, .stiffness = trial->inverse_T};
    pz_population gas;
    if (!pz_population_at(p->matcher, p->charges, p->T, trial->alpha, shape, &gas))
        return false;
    const double ratio = 2.0 * p->target[PZ_LONGITUDINAL] / p->target[PZ_TRANSVERSE];
    const pz_polar_rule *rule = &p->matcher->angles->polar[ratio < 0.25 || ratio > 4.0];
    p->matcher->loops->spheroid(&gas, trial, rule, p->charges > 0, out);
    return out->mean[PZ_THERMAL] > 0.0 && out->mean[PZ_THERMAL] < INFINITY;
}

typedef struct {
    double change[PZ_SPHEROID_SIZE];
    double mismatch; /* the largest relative residual */
    double unmet;    /* from pz_eliminate */
} newton_step;

/* A net charge may be 0 or negative, so it has no logarithm. Its equation is the one for its ratio
 * to <m^2/E>, which does not change with the volume of the spheroid. */
static newton_step step_from(const problem *p, const pz_spheroid_integrals *sums) {
    const double *target = p->target, *mean = sums->mean;
    const double hadrons = (target[PZ_TRANSVERSE] + target[PZ_LONGITUDINAL]) / (3.0 * p->T);
    int used[PZ_SPHEROID_SIZE], size = 0;
    for (int k = 0; k < PZ_SPHEROID_SIZE; k++)
        if (k >= PZ_TRANSVERSE || (k < p->conserved && !pz_is_too_rare(sums->slope[k][k], hadrons)))
            used[size++] = k;

    newton_step step = {0};
    pz_equations equations;
    equations.size = size;
    const double shortfall = log(target[PZ_THERMAL] / mean[PZ_THERMAL]);
    for (int i = 0; i < size; i++) {
        const int k = used[i];
        const bool is_charge = k < PZ_TRANSVERSE;
        const double unit = 1.0 / (is_charge ? sums->slope[k][k] : mean[k]);
        equations.residual[i] =
            is_charge         ? unit * (target[k] * exp(-shortfall) + mean[k] * (shortfall - 1.0))
            : k == PZ_THERMAL ? shortfall
                              : log(target[k] * unit);
        step.mismatch = fmax(step.mismatch, fabs(equations.residual[i]));
        for (int j = 0; j < size; j++)
            equations.matrix[i][j] = unit * sums->slope[k][used[j]];
    }
    double change[PZ_SPHEROID_SIZE];
    step.unmet = pz_eliminate(&equations, change);
    for (int i = 0; i < size; i++)
        step.change[used[i]] = change[i];
    return step;
}

static double largest_change(const newton_step *step, int first, int end) {
    double largest = 0.0;
    for (int k = first; k < end; k++)
        largest = fmax(largest, fabs(step->change[k]));
    return largest;
}

/* X is linear in 1/T' and alpha', so those two move linearly, and together. */
static pz_spheroid moved(pz_spheroid from, double length, const newton_step *step) {
    for (int a = 0; a < 3; a++)
        from.alpha[a] += length * step->change[a];
    from.a_perp *= exp(length * step->change[PZ_TRANSVERSE]);
    from.a_L *= exp(length * step->change[PZ_LONGITUDINAL]);
    from.inverse_T *= 1.0 + length * step->change[PZ_THERMAL];
    return from;
}

/* The betas belong to the point before the last step, so that step must be below `precision`. */
static bool solve(const problem *p, double precision, pz_ptma_solution *out) {
    const double e = p->target[PZ_TRANSVERSE] + p->target[PZ_LONGITUDINAL] + p->target[PZ_THERMAL];
    const double P = (e - p->target[PZ_THERMAL]) / 3.0;
    pz_spheroid from = out->spheroid;
    newton_step step = {.mismatch = INFINITY};
    double length = 0.0;
    for (int count = 0; count < MOST_STEPS; count++) {
        const pz_spheroid trial = moved(from, length, &step);
        pz_spheroid_integrals sums;
        if (!integrate(p, &trial, &sums)) {
            if (length < 1e-4)
                return false;
            length *= 0.5;
            continue;
        }
        const double heating = 1.0 / (trial.inverse_T * p->T);
        if (heating > 3.0 * LARGEST_HEATING || heating < 1e-3)
            return false;
        from = trial;
        const bool was_close = step.mismatch < 1e-4;
        step = step_from(p, &sums);
        const double size = largest_change(&step, PZ_TRANSVERSE, PZ_SPHEROID_SIZE);
        const double left = fabs(step.unmet) * p->target[PZ_THERMAL];
        /* Where the equations are nearly degenerate, rounding keeps the steps from vanishing. */
        if ((step.mismatch < precision && size < precision) || (was_close && size < 1e-3)) {
            *out = (pz_ptma_solution){moved(from, 1.0, &step), sums.beta_perp, sums.beta_W};
            return left < 1e-4 * P + 2e-6 * e;
        }
        length = 1.0 / fmax(1.0, fmax(size / 0.5, largest_change(&step, 0, PZ_TRANSVERSE) / 4.0));
    }
    return false;
}

/* The values are T/T', a_perp, a_L, and the two betas in units of the pressures that they follow.
 */
static bool solve_for_table(const pz_matcher *matcher, const pz_neutral_state *state, double e,
                            double *values) {
    const double P_L = e * state->bulk / ((1.0 + state->bulk) * (1.0 + 2.0 * state->ratios[0]));
    const double P_perp = state->ratios[0] * P_L;
    const problem p = problem_of(matcher, state->T, e, P_perp, P_L);
    pz_ptma_solution found = {
        .spheroid = {.inverse_T = values[0] / p.T, .a_perp = values[1], .a_L = values[2]}};
    if (!(values[0] > 0.0 && values[1] > 0.0 && values[2] > 0.0) || !solve(&p, 1e-6, &found))
        return false;
    values[0] = found.spheroid.inverse_T * p.T;
    values[1] = found.spheroid.a_perp;
    values[2] = found.spheroid.a_L;
    values[3] = found.beta_perp / P_perp;
    values[4] = found.beta_W / sqrt(P_perp * P_L);
    return true;
}

const pz_tabulated_model pz_tabulated_ptma = {1, 2e-5, solve_for_table};

static bool look_up(const pz_matcher *matcher, const pz_fluid *fluid, double P_perp, double P_L,
                    pz_ptma_solution *out) {
    const double trace = 2.0 * P_perp + P_L;
    const pz_neutral_state state = {
        fluid->T, trace / (fluid->gas.c.e - trace), {P_perp / P_L, 1.0}};
    float values[PZ_SPHEROID_VALUES];
    if (!pz_look_up_solution(matcher, &pz_tabulated_ptma, &state, values))
        return false;
    *out = (pz_ptma_solution){
        {.inverse_T = values[0] / fluid->T, .a_perp = values[1], .a_L = values[2]},
        values[3] * P_perp,
        values[4] * sqrt(P_perp * P_L)};
    return true;
}

static bool solve_directly(const pz_matcher *matcher, const pz_fluid *fluid,
                           const double pressures[3], pz_ptma_solution *out) {
    problem p = problem_of(matcher, fluid->T, fluid->gas.c.e, pressures[0], pressures[2]);
    if (!pz_is_neutral(fluid)) {
        p.charges = pz_charges_felt(matcher, fluid->mu, false);
        p.conserved = matcher->conserved;
        memcpy(p.target, fluid->gas.c.n_charge, sizeof fluid->gas.c.n_charge);
    }
    const pz_first_order first = pz_first_order_of(fluid, pressures);
    out->spheroid = (pz_spheroid){{first.alpha[0], first.alpha[1], first.alpha[2]},
                                  exp(first.bulk + first.shear[0]),
                                  exp(first.bulk + first.shear[2]),
                                  first.inverse_T};
    if (solve(&p, 1e-4, out))
        return true;
    /* The first start may lie where a boson condenses, which equilibrium does not. */
    const double T = fluid->T, *mu = fluid->mu;
    out->spheroid = (pz_spheroid){{mu[0] / T, mu[1] / T, mu[2] / T}, 1.0, 1.0, 1.0 / T};
    return solve(&p, 1e-4, out);
}

bool pz_solve_ptma(const pz_matcher *matcher, const pz_fluid *fluid, double P_perp, double P_L,
                   pz_ptma_solution *out) {
    const double pressures[3] = {P_perp, P_perp, P_L};
    if (!pz_can_match(fluid->gas.c.e, pressures))
        return false;
    const bool solved = (pz_is_neutral(fluid) && look_up(matcher, fluid, P_perp, P_L, out)) ||
                        solve_directly(matcher, fluid, pressures, out);
    return solved && LARGEST_HEATING * fluid->T * out->spheroid.inverse_T >= 1.0;
}
