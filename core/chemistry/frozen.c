/* Below t_chem, only resonances still form and decay. Each stays in equilibrium with its products,
 *
 *     mu_r = sum over the stable hadrons s of N_rs mu_s,
 *
 * where N_rs is the mean number of s into which r decays in the end. The final density of s, which
 * is the sum over r of N_rs n_r, then keeps its ratio to the entropy density as the fluid expands.
 * Newton's method solves the logarithms of these conditions for each mu_s/T. */
#include "core/chemistry/frozen.h"

#include "core/chemistry/products.h"
#include "core/gas/coefficients.h"
#include "core/gas/lines.h"
#include "core/surface/cell.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 60 };
static const double TOLERANCE = 1e-9;

/* The vectors have one entry for each stable hadron. */
typedef struct {
    const pz_gas *gas;
    pz_products products;
    double *mu; /* of each species of the gas */
    double e;
    double *alpha, *wanted, *step;
    double *log_ratio;  /* the logarithm of its final number per entropy */
    double *slopes;     /* the derivative of log_ratio[s] by alpha[t] is at s * count + t */
    double *of_entropy; /* the derivative of the entropy density by its alpha */
} freezing;

static void add_species(freezing *f, const double *N, double T, double mu, const pz_moments *m) {
    const size_t count = f->products.stable_count;
    for (size_t s = 0; s < count; s++) {
        if (N[s] == 0.0)
            continue;
        f->log_ratio[s] += N[s] * m->of[PZ_N];
        f->of_entropy[s] += N[s] * (m->of[PZ_J20] - mu * m->of[PZ_J10]) / T;
        for (size_t t = 0; t < count; t++)
            f->slopes[s * count + t] += N[s] * N[t] * m->of[PZ_J10];
    }
}

/* Fills in everything that follows from `alpha`. Returns false if a boson condenses. */
static bool evaluate(freezing *f, double T) {
    const size_t count = f->products.stable_count;
    memset(f->log_ratio, 0, count * sizeof(double));
    memset(f->of_entropy, 0, count * sizeof(double));
    memset(f->slopes, 0, count * count * sizeof(double));
    double entropy = f->e = 0.0;
    for (size_t r = 0; r < f->gas->count; r++) {
        const pz_species *species = &f->gas->species[r];
        const pz_mass_line line = pz_line_of(f->gas, species);
        const double *N = f->products.numbers + r * count;
        double mu = 0.0;
        for (size_t s = 0; s < count; s++)
            mu += T * N[s] * f->alpha[s];
        if (!isfinite(mu) || (pz_species_sign(species) < 0 && mu >= line.low))
            return false;
        const pz_moments m = pz_line_moments(species, &line, T, mu);
        f->mu[r] = mu;
        f->e += m.of[PZ_E];
        entropy += (m.of[PZ_E] + m.of[PZ_P] - mu * m.of[PZ_N]) / T;
        add_species(f, N, T, mu, &m);
    }
    for (size_t s = 0; s < count; s++) {
        const double density = f->log_ratio[s];
        for (size_t t = 0; t < count; t++)
            f->slopes[s * count + t] =
                f->slopes[s * count + t] / density - f->of_entropy[t] / entropy;
        f->log_ratio[s] = log(density / entropy);
    }
    return true;
}

static void exchange(double *a, double *b) {
    const double first = *a;
    *a = *b;
    *b = first;
}

/* Gauss-Jordan elimination with partial pivoting. `x` starts as the right-hand side. */
static void solve_linear(size_t n, double *matrix, double *x) {
    for (size_t i = 0; i < n; i++) {
        size_t best = i;
        for (size_t j = i; j < n; j++)
            best = fabs(matrix[j * n + i]) > fabs(matrix[best * n + i]) ? j : best;
        for (size_t k = i; k < n; k++)
            exchange(&matrix[i * n + k], &matrix[best * n + k]);
        exchange(&x[i], &x[best]);
        for (size_t j = 0; j < n; j++) {
            const double factor = j == i ? 0.0 : matrix[j * n + i] / matrix[i * n + i];
            for (size_t k = i; k < n; k++)
                matrix[j * n + k] -= factor * matrix[i * n + k];
            x[j] -= factor * x[i];
        }
    }
    for (size_t i = 0; i < n; i++)
        x[i] /= matrix[i * n + i];
}

/* The first step leads from equilibrium to the potentials that keep each exp((mu - m)/T). A step
 * after which a boson condenses is halved. */
static bool cool_to(freezing *f, double t_chem, double T) {
    const size_t count = f->products.stable_count;
    for (size_t s = 0; s < count; s++)
        f->alpha[s] = f->step[s] =
            f->gas->species[f->products.stable[s]].mass * (1.0 / T - 1.0 / t_chem);
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        if (!evaluate(f, T)) {
            for (size_t s = 0; s < count; s++)
                f->alpha[s] -= f->step[s] *= 0.5;
            continue;
        }
        bool converged = true;
        for (size_t s = 0; s < count; s++) {
            f->step[s] = f->wanted[s] - f->log_ratio[s];
            converged &= fabs(f->step[s]) < TOLERANCE;
        }
        if (converged)
            return true;
        solve_linear(count, f->slopes, f->step);
        for (size_t s = 0; s < count; s++)
            f->alpha[s] += f->step[s];
    }
    return false;
}

/* The secant method on ln e against ln T, which is nearly a straight line. `f` starts at t_chem. */
static bool cool_to_energy(freezing *f, double t_chem, double e) {
    double T = t_chem, slope = 3.0;
    for (int steps = 0; steps < MOST_STEPS && T >= PZ_MIN_TEMPERATURE; steps++) {
        const double before = f->e, change = log(e / before) / slope;
        if (fabs(change) < 100.0 * TOLERANCE)
            return true;
        T *= exp(change);
        if (!cool_to(f, t_chem, T))
            return false;
        slope = log(f->e / before) / change;
    }
    return false;
}

/* A particle and its antiparticle that differ only by rounding get the same value, so that the gas
 * is seen to have no net charges. */
static void equalise_partners(const pz_gas *gas, double *mu) {
    for (size_t i = 0; i < gas->count; i++) {
        const pz_species *anti = pz_gas_find(gas, -gas->species[i].pdg);
        if (anti && fabs(mu[anti - gas->species] - mu[i]) < TOLERANCE)
            mu[anti - gas->species] = mu[i];
    }
}

static pz_status freeze(freezing *f, pz_cooling cooling, bool *has_cooled, pz_error *err) {
    evaluate(f, cooling.t_chem);
    memcpy(f->wanted, f->log_ratio, f->products.stable_count * sizeof *f->wanted);
    *has_cooled = cooling.e > 0.0 ? cooling.e < f->e : cooling.T < cooling.t_chem;
    if (!*has_cooled || (cooling.e > 0.0 ? cool_to_energy(f, cooling.t_chem, cooling.e)
                                         : cool_to(f, cooling.t_chem, cooling.T)))
        return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT,
                   "no potentials keep the hadrons' numbers all the way down to this surface; a "
                   "boson may condense before it");
}

pz_status pz_frozen_mu(const pz_gas *gas, pz_cooling cooling, double **mu, pz_error *err) {
    freezing f = {.gas = gas};
    pz_status status = pz_products_find(gas, &f.products, err);
    const size_t count = f.products.stable_count;
    double *space = status == PZ_OK ? calloc((5 + count) * count, sizeof *space) : NULL;
    f.mu = calloc(gas->count, sizeof *f.mu);
    bool has_cooled = false;
    if (space && f.mu) {
        double **vectors[] = {&f.alpha, &f.wanted, &f.step, &f.log_ratio, &f.of_entropy, &f.slopes};
        for (size_t k = 0; k < 6; k++)
            *vectors[k] = space + k * count;
        status = freeze(&f, cooling, &has_cooled, err);
    } else if (status == PZ_OK) {
        status = pz_out_of_memory(err);
    }
    if (status != PZ_OK)
        pz_error_prefix(err, "t_chem = %g", cooling.t_chem);
    *mu = has_cooled ? f.mu : NULL;
    if (has_cooled)
        equalise_partners(gas, f.mu);
    else
        free(f.mu);
    free(space);
    pz_products_release(&f.products);
    return status;
}
