/* The solution is the one minimum of a convex function, the sum of lambda[k] target[k] and of the
 * grand potential. Its gradient is target - <A>, and its Hessian is <A A f_bar>, so damped Newton
 * steps converge from any start. The work is done along the principal axes of the stress, where M
 * is diagonal unless there is a current. */
#include "core/deltaf/matching/maxent_solver.h"

#include "core/deltaf/matching/elimination.h"
#include "core/deltaf/matching/population.h"

static const double LARGEST_LAMBDA_T = 10.0;
enum { MOST_STEPS = 60 };
static const int diagonal[3] = {PZ_M + PZ_XX, PZ_M + PZ_YY, PZ_M + PZ_ZZ};

static double least_of(const double values[3]) {
    const double least = values[0] < values[1] ? values[0] : values[1];
    return least < values[2] ? least : values[2];
}

pz_maxent_split pz_split_multipliers(const pz_multipliers *multipliers, double share) {
    const double Lambda = multipliers->Lambda, least = least_of(multipliers->M.values);
    pz_maxent_split split = {.beta = Lambda};
    if (Lambda > 1.5 * least)
        split = (pz_maxent_split){
            .beta = share * least, .s_squared = (1.0 - share) * least, .t_squared = Lambda - least};
    for (int i = 0; i < 3; i++) {
        split.K[i] = 2.0 * (multipliers->M.values[i] - split.s_squared) / split.beta - 1.0;
        if (multipliers->xi[i] != 0.0)
            split.eta_squared += multipliers->xi[i] * multipliers->xi[i] / split.K[i];
    }
    return split;
}

typedef struct {
    const pz_matcher *matcher;
    double T, target[PZ_MULTIPLIERS];
    double e, pressure; /* the mean of the three; residuals are measured by these */
    int charges;        /* as from pz_charges_felt */
    int unknowns[PZ_MULTIPLIERS], unknown_count;
    bool has_current;
    double anisotropy; /* the largest pressure over the least */
    double current;    /* |V| / beta_V */
    bool is_rough;     /* as in pz_exponent_shape */
} problem;

static problem problem_of(const pz_matcher *matcher, double T, double e, const double pressures[3],
                          int conserved, bool has_current) {
    problem p = {.matcher = matcher, .T = T, .e = e, .has_current = has_current};
    double largest = 0.0;
    for (int i = 0; i < 3; i++) {
        p.target[diagonal[i]] = pressures[i];
        p.pressure += pressures[i] / 3.0;
        largest = pressures[i] > largest ? pressures[i] : largest;
    }
    p.target[PZ_LAMBDA] = e - 3.0 * p.pressure;
    p.anisotropy = largest / least_of(pressures);
    for (int k = 0; k < PZ_MULTIPLIERS; k++) {
        const bool is_even = k == diagonal[0] || k == diagonal[1] || k >= diagonal[2];
        if (k < PZ_MINUS_KAPPA ? k < conserved : is_even || has_current)
            p.unknowns[p.unknown_count++] = k;
    }
    return p;
}

static pz_multipliers multipliers_of(const double lambda[PZ_MULTIPLIERS]) {
    pz_multipliers m = {.Lambda = lambda[PZ_LAMBDA], .M = pz_matrix_eigensystem(lambda + PZ_M)};
    for (int i = 0; i < 3; i++) {
        m.xi[i] = pz_dot3(m.M.axes[i], lambda + PZ_XI);
        m.kappa[i] = -pz_dot3(m.M.axes[i], lambda + PZ_MINUS_KAPPA);
        m.alpha[i] = 0.0 - lambda[PZ_MINUS_ALPHA + i];
    }
    return m;
}

/* Returns false if the bath of forms/maxent.h would have to move at the speed of light. */
static bool describe_exponent(const pz_multipliers *m, pz_exponent_shape *shape) {
    const double Lambda = m->Lambda, softest = least_of(m->M.values);
    if (!(Lambda > 0.0 && softest > 0.0))
        return false;
    const pz_maxent_split split = pz_split_multipliers(m, PZ_USUAL_BETA_SHARE);
    const double slowed = split.beta * split.beta - split.eta_squared;
    if (!(slowed > 0.0))
        return false;
    const double at_rest =
        Lambda > 2.0 * softest ? 2.0 * sqrt(softest * (Lambda - softest)) : Lambda;
    *shape = (pz_exponent_shape){.least = at_rest - (split.beta - sqrt(slowed)),
                                 .stiffness = softest,
                                 .kappa = sqrt(pz_dot3(m->kappa, m->kappa)),
                                 .is_hollow = split.t_squared > 0.0};
    return true;
}

static pz_direction_rule choose_directions(const problem *p, bool is_hollow) {
    const pz_angular_rules *rules = p->matcher->angles;
    if (!p->has_current)
        return rules->octant[!p->is_rough && p->anisotropy > (is_hollow ? 2.0 : 5.0)];
    const double level = fmax(0.8 * p->current, log(p->anisotropy) * (is_hollow ? 2.0 : 1.0));
    const int fine = level < 0.4 ? 0 : level < 1.3 ? 1 : level < 2.4 ? 2 : level < 3.3 ? 3 : 4;
    return rules->sphere[p->is_rough ? fine / 3 : fine];
}

/* The nodes are u = rho M^(-1/2) n up to a factor, which removes nearly all anisotropy from the
 * integrand. What is left is least harmful with the pole on the stiffest axis. Returns false if X
 * does not grow in every direction, or is not positive for every boson. */
static bool integrate(const problem *p, const double lambda[PZ_MULTIPLIERS],
                      pz_maxent_integrals *out) {
    const pz_multipliers m = multipliers_of(lambda);
    pz_exponent_shape shape;
    pz_population gas;
    if (!describe_exponent(&m, &shape))
        return false;
    shape.is_rough = p->is_rough;
    if (!pz_population_at(p->matcher, p->charges, p->T, m.alpha, shape, &gas))
        return false;
    pz_maxent_trial trial = {.has_charges = p->charges > 0,
                             .has_current = p->has_current,
                             .directions = choose_directions(p, shape.is_hollow),
                             .volume = 1.0,
                             .inner_rho = sqrt(m.Lambda / shape.stiffness)};
    memcpy(trial.lambda, lambda, sizeof trial.lambda);
    const double *M = m.M.values;
    const int pole = M[0] > M[1] && M[0] > M[2] ? 0 : M[1] > M[2] ? 1 : 2;
    for (int i = 0; i < 3; i++) {
        const int axis = (pole + 1 + i) % 3;
        const double length = sqrt(shape.stiffness / M[axis]);
        trial.volume *= length;
        for (int j = 0; j < 3; j++)
            trial.axes[i][j] = length * m.M.axes[axis][j];
    }
    p->matcher->loops->maxent(&gas, &trial, out);
    return out->mean[PZ_LAMBDA] > 0.0 && out->covariance[PZ_LAMBDA][PZ_LAMBDA] < INFINITY;
}

typedef struct {
    double change[PZ_MULTIPLIERS];
    double descent;  /* the rate at which the convex function falls along it */
    double mismatch; /* the largest residual of a charge, as a share of its carriers */
    double unmet;    /* from pz_eliminate */
} newton_step;

static double descent_along(const problem *p, const pz_maxent_integrals *sums,
                            const double *change) {
    double descent = 0.0;
    for (int i = 0; i < p->unknown_count; i++) {
        const int k = p->unknowns[i];
        descent += (sums->mean[k] - p->target[k]) * change[k];
    }
    return descent;
}

static newton_step step_from(const problem *p, const pz_maxent_integrals *sums) {
    newton_step step = {0};
    int used[PZ_MULTIPLIERS], size = 0;
    for (int i = 0; i < p->unknown_count; i++) {
        const int k = p->unknowns[i];
        const double carriers = sums->covariance[k][k];
        if (k < PZ_XI && pz_is_too_rare(carriers, p->pressure / p->T))
            continue;
        used[size++] = k;
        if (k < PZ_XI)
            step.mismatch = fmax(step.mismatch, fabs(sums->mean[k] - p->target[k]) / carriers);
    }
    pz_equations equations;
    equations.size = size;
    for (int i = 0; i < size; i++) {
        equations.residual[i] = sums->mean[used[i]] - p->target[used[i]];
        for (int j = 0; j < size; j++)
            equations.matrix[i][j] = sums->covariance[used[i]][used[j]];
    }
    double change[PZ_MULTIPLIERS];
    step.unmet = pz_eliminate(&equations, change);
    for (int i = 0; i < size; i++)
        step.change[used[i]] = change[i];
    step.descent = descent_along(p, sums, step.change);
    return step;
}

/* The descent over the density of hadrons is the mean square change of X. The error that is left
 * after a step is of the order of that. */
static bool is_last(const problem *p, const double *lambda, const newton_step *step) {
    const double change = p->is_rough ? 4e-2 : 1.5e-3;
    return step->descent < change * change * p->pressure / p->T && step->mismatch < 2.0 * change &&
           fabs(step->change[PZ_LAMBDA]) < change * lambda[PZ_LAMBDA];
}

/* A step may change X by about 2, and Lambda and M by a factor of 2.5. */
static double step_length(const problem *p, const double *lambda, const newton_step *step) {
    double length = fmin(1.0, 2.0 / sqrt(step->descent * p->T / p->pressure));
    const double growth = step->change[PZ_LAMBDA] / lambda[PZ_LAMBDA];
    length /= fmax(1.0, length * fmax(growth / 1.5, -growth / 0.6));
    for (int a = 0; a < 3; a++)
        length /= fmax(1.0, length * fabs(step->change[PZ_MINUS_ALPHA + a]) / 8.0);
    for (int attempt = 0; attempt < 30; attempt++, length *= 0.7) {
        double margin[6];
        for (int k = 0; k < 6; k++)
            margin[k] = 0.6 * lambda[PZ_M + k] + length * step->change[PZ_M + k];
        if (pz_matrix_exceeds(margin, 0.0))
            break;
    }
    return length;
}

static void move(double *lambda, double length, const newton_step *step) {
    for (int k = 0; k < PZ_MULTIPLIERS; k++)
        lambda[k] += length * step->change[k];
}

/* A step is halved if it leaves the allowed region, or if the function rises at its end faster than
 * it fell at its start. */
static bool minimise(const problem *p, double lambda[PZ_MULTIPLIERS]) {
    newton_step step = {0};
    double length = 0.0;
    for (int count = 0; count < MOST_STEPS; count++) {
        pz_maxent_integrals sums;
        if (!integrate(p, lambda, &sums) || descent_along(p, &sums, step.change) < -step.descent) {
            if (length < 1e-4)
                return false;
            length *= 0.5;
            move(lambda, -length, &step);
            continue;
        }
        if (lambda[PZ_LAMBDA] * p->T > 3.0 * LARGEST_LAMBDA_T)
            return false;
        step = step_from(p, &sums);
        if (is_last(p, lambda, &step)) {
            move(lambda, 1.0, &step);
            return fabs(step.unmet) < 1e-4 * p->pressure + 2e-6 * p->e;
        }
        length = step_length(p, lambda, &step);
        move(lambda, length, &step);
    }
    return false;
}

/* The values are Lambda T, and the eigenvalues of M T in order of falling pressure. */
static bool solve_for_table(const pz_matcher *matcher, const pz_neutral_state *state, double e,
                            double *values) {
    const double middle = state->ratios[1], largest = state->ratios[0] * middle;
    const double least = e * state->bulk / ((1.0 + state->bulk) * (1.0 + middle + largest));
    const double pressures[3] = {largest * least, middle * least, least};
    const problem p = problem_of(matcher, state->T, e, pressures, 0, false);
    double lambda[PZ_MULTIPLIERS] = {[PZ_LAMBDA] = values[0] / p.T};
    for (int i = 0; i < 3; i++)
        lambda[diagonal[i]] = values[1 + i] / p.T;
    if (!minimise(&p, lambda))
        return false;
    values[0] = lambda[PZ_LAMBDA] * p.T;
    for (int i = 0; i < 3; i++)
        values[1 + i] = lambda[diagonal[i]] * p.T;
    return true;
}

/* An error in the multipliers misses the energy by some twenty times as much, in units of P. */
const pz_tabulated_model pz_tabulated_maxent = {2, 5e-6, solve_for_table};

static bool look_up(const pz_matcher *matcher, const pz_fluid *fluid, const pz_eigensystem *stress,
                    pz_multipliers *out) {
    const double *P = stress->values, trace = P[0] + P[1] + P[2];
    const int largest = P[0] >= P[1] && P[0] >= P[2] ? 0 : P[1] >= P[2] ? 1 : 2;
    const int next = (largest + 1) % 3, last = (largest + 2) % 3;
    const int middle = P[next] >= P[last] ? next : last, least = next + last - middle;
    const pz_neutral_state state = {
        fluid->T, trace / (fluid->gas.c.e - trace), {P[largest] / P[middle], P[middle] / P[least]}};
    float values[PZ_MAXENT_VALUES];
    if (!pz_look_up_solution(matcher, &pz_tabulated_maxent, &state, values))
        return false;
    const double inverse_T = 1.0 / fluid->T;
    out->Lambda = values[0] * inverse_T;
    out->M = *stress;
    out->M.values[largest] = values[1] * inverse_T;
    out->M.values[middle] = values[2] * inverse_T;
    out->M.values[least] = values[3] * inverse_T;
    for (int i = 0; i < 3; i++)
        out->xi[i] = out->kappa[i] = out->alpha[i] = 0.0;
    return true;
}

static void start_from_first_order(const problem *p, const pz_fluid *fluid,
                                   const double pressures[3], double *lambda) {
    const pz_coefficients *c = &fluid->gas.c;
    const pz_first_order first = pz_first_order_of(fluid, pressures);
    lambda[PZ_LAMBDA] = first.inverse_T;
    for (int i = 0; i < 3; i++) {
        const double kappa = pz_per_beta(p->target[PZ_MINUS_KAPPA + i], c->beta_V);
        lambda[diagonal[i]] = first.inverse_T * exp(-first.bulk - first.shear[i]);
        lambda[PZ_MINUS_ALPHA + i] = -first.alpha[i];
        lambda[PZ_MINUS_KAPPA + i] = -kappa;
        lambda[PZ_XI + i] = kappa * c->n_charge[0] / (c->e + c->P);
    }
}

static void start_from_equilibrium(const pz_fluid *fluid, double *lambda) {
    memset(lambda, 0, PZ_MULTIPLIERS * sizeof *lambda);
    lambda[PZ_LAMBDA] = 1.0 / fluid->T;
    for (int i = 0; i < 3; i++) {
        lambda[diagonal[i]] = 1.0 / fluid->T;
        lambda[PZ_MINUS_ALPHA + i] = -fluid->mu[i] / fluid->T;
    }
}

static bool solve_directly(const pz_matcher *matcher, const pz_fluid *fluid,
                           const pz_eigensystem *stress, const double V[3], pz_multipliers *out) {
    const pz_coefficients *c = &fluid->gas.c;
    const bool neutral = pz_is_neutral(fluid);
    problem p = problem_of(matcher, fluid->T, c->e, stress->values,
                           neutral ? 0 : matcher->conserved, pz_nonzero3(V));
    p.charges = neutral ? 0 : pz_charges_felt(matcher, fluid->mu, p.has_current);
    p.current = pz_per_beta(sqrt(pz_dot3(V, V)), c->beta_V);
    for (int i = 0; i < 3; i++) {
        p.target[PZ_MINUS_ALPHA + i] = c->n_charge[i];
        p.target[PZ_MINUS_KAPPA + i] = pz_dot3(stress->axes[i], V);
    }
    double lambda[PZ_MULTIPLIERS] = {0};
    start_from_first_order(&p, fluid, stress->values, lambda);
    /* Rough integrals cost a fraction, and bring most cells within one step of the solution. If
     * that fails, the start may have lain where a boson condenses, which equilibrium does not. */
    p.is_rough = true;
    const bool is_close = minimise(&p, lambda);
    p.is_rough = false;
    if (!is_close || !minimise(&p, lambda)) {
        start_from_equilibrium(fluid, lambda);
        if (!minimise(&p, lambda))
            return false;
    }
    const pz_multipliers found = *out = multipliers_of(lambda);
    for (int i = 0; i < 3; i++)
        pz_from_axes(stress, found.M.axes[i], out->M.axes[i]);
    return true;
}

bool pz_solve_maxent(const pz_matcher *matcher, const pz_fluid *fluid, const pz_targets *targets,
                     pz_multipliers *out) {
    const pz_eigensystem stress = pz_matrix_eigensystem(targets->stress);
    if (!pz_can_match(fluid->gas.c.e, stress.values))
        return false;
    const bool solved = (pz_is_neutral(fluid) && look_up(matcher, fluid, &stress, out)) ||
                        solve_directly(matcher, fluid, &stress, targets->V, out);
    return solved && out->Lambda * fluid->T <= LARGEST_LAMBDA_T;
}
