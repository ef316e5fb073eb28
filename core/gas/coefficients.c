#include "core/gas/coefficients.h"

#include "core/surface/cell.h"

int pz_conserved_charges(int setting, const bool has_mu[3]) {
    if (setting != PZ_CHARGES_AUTO) /* the other values are numbered by their count of charges */
        return setting == PZ_CHARGES_NONE ? 0 : setting;
    return has_mu[2] ? PZ_CHARGES_BSQ : has_mu[1] ? PZ_CHARGES_BS : PZ_CHARGES_B;
}

/* A sum weighted with charge a. Where particles and antiparticles cancel it is exactly zero. */
static double net(const pz_gas_sums *sums, int a, int moment) {
    const double value = sums->N[a].of[moment];
    return fabs(value) > 1e-12 * sums->M[a][a].of[moment] ? value : 0.0;
}

/* The Landau conditions: unknown 0 multiplies the energy, unknown 1 + a the charge a. The matrix is
 * made of the given moments of J, N and M. `x` holds the right-hand side, and then the solution.
 * A charge that the gas lacks, or that others fix, has no condition of its own and gets 0. */
static void solve_matching(const pz_gas_sums *sums, int conserved, int J, int N, int M,
                           double x[4]) {
    const int size = 1 + conserved;
    double matrix[4][4] = {{sums->J.of[J]}}, inverse_pivot[4] = {0};
    for (int a = 0; a < conserved; a++) {
        matrix[0][1 + a] = net(sums, a, N);
        for (int b = 0; b <= a; b++)
            matrix[1 + b][1 + a] = sums->M[a][b].of[M];
    }
    for (int i = 0; i < size; i++) {
        const double least = i == 0 ? 0.0 : 1e-11 * sums->M[i - 1][i - 1].of[M];
        inverse_pivot[i] = matrix[i][i] > fmax(least, 1e-290) ? 1.0 / matrix[i][i] : 0.0;
        for (int j = i + 1; j < size; j++) {
            const double factor = matrix[i][j] * inverse_pivot[i];
            x[j] -= factor * x[i];
            for (int k = j; k < size; k++)
                matrix[j][k] -= factor * matrix[i][k];
        }
    }
    for (int i = 3; i >= 0; i--) {
        for (int j = i + 1; j < size; j++)
            x[i] -= matrix[i][j] * x[j];
        x[i] = x[i] * inverse_pivot[i] + 0.0; /* adding 0 turns -0 into 0 */
    }
}

void pz_solve_response(const pz_gas_sums *sums, int charges, double x[4]) {
    solve_matching(sums, charges, PZ_J30, PZ_J20, PZ_J10, x);
}

static double quotient(double a, double b) {
    return fabs(b) > 1e-290 ? a / b + 0.0 : 0.0;
}

/* Appendix A.1. Integration by parts gives J_21 = T n and J_31 = T (e + P), and m^2 = E^2 - p^2
 * gives A_20 = J_40 - 3 J_41, A_21 = J_41 - 5 J_42 and B_10 = N_30 - 3 N_31. */
static void match_14_moment(const pz_gas_sums *sums, double T, int conserved, pz_coefficients *c) {
    const double *J = sums->J.of;
    double N31[3], x[4] = {3.0 * J[PZ_J41] - J[PZ_J40]};
    for (int a = 0; a < 3; a++) {
        N31[a] = T * (net(sums, a, PZ_E) + net(sums, a, PZ_P));
        x[1 + a] = 3.0 * N31[a] - net(sums, a, PZ_J30);
    }
    solve_matching(sums, conserved, PZ_J40, PZ_J30, PZ_J20, x); /* in units of A_T */

    double pressure = J[PZ_J41] - 5.0 * J[PZ_J42] + x[0] * J[PZ_J41];
    for (int a = 0; a < 3; a++)
        pressure += x[1 + a] * N31[a];
    c->A_T = quotient(1.0, pressure);
    c->A_E = quotient(x[0], pressure);
    for (int a = 0; a < 3; a++)
        c->A_charge[a] = quotient(x[1 + a], pressure);

    const double determinant = N31[0] * N31[0] - T * sums->M[0][0].of[PZ_N] * J[PZ_J41];
    c->A_V = quotient(J[PZ_J41], determinant);
    c->A_Q = quotient(-N31[0], determinant);
    c->A_pi = quotient(0.5, J[PZ_J42]);
}

/* Appendix A.2, but without its factor T in G, with which delta-f would change e and n_B. */
static void match_chapman_enskog(const pz_gas_sums *sums, double T, int conserved,
                                 pz_coefficients *c) {
    const double enthalpy = c->e + c->P;
    double x[4] = {-enthalpy, -c->n_charge[0], -c->n_charge[1], -c->n_charge[2]};
    pz_solve_response(sums, conserved, x);

    c->F = x[0] * T * T;
    c->beta_pi = sums->J.of[PZ_J32] / T;
    c->beta_Pi = c->F * enthalpy / T + 5.0 / 3.0 * c->beta_pi;
    for (int a = 0; a < 3; a++) {
        c->G[a] = x[1 + a];
        c->beta_Pi += T * c->G[a] * c->n_charge[a];
    }
    c->beta_V = sums->M[0][0].of[PZ_J11] - quotient(c->n_charge[0] * c->n_charge[0] * T, enthalpy);
}

pz_coefficients pz_coefficients_from(const pz_gas_sums *sums, double T, int conserved) {
    pz_coefficients c = {.e = sums->J.of[PZ_E], .P = sums->J.of[PZ_P], .n = sums->J.of[PZ_N]};
    for (int a = 0; a < 3; a++)
        c.n_charge[a] = net(sums, a, PZ_N);
    match_14_moment(sums, T, conserved, &c);
    match_chapman_enskog(sums, T, conserved, &c);
    return c;
}

pz_moments pz_line_moments(const pz_species *species, const pz_mass_line *line, double T,
                           double mu) {
    pz_mass_rule rule;
    pz_mass_rule_for(line, &rule);
    pz_moments sum = {{0}};
    for (int i = 0; i < rule.count; i++) {
        const pz_moments one =
            pz_species_moments(rule.mass[i], T, (mu - rule.mass[i]) / T, pz_species_sign(species));
        pz_moments_add(&sum, species->degeneracy * rule.weight[i], &one);
    }
    return sum;
}

pz_status pz_gas_coefficients(const pz_gas *gas, double T, const double mu[3],
                              const pz_settings *settings, pz_coefficients *out, pz_error *err) {
    PZ_TRY(pz_temperature_check(T, err));
    for (int a = 0; a < 3; a++)
        if (!(fabs(mu[a]) <= PZ_MAX_MU))
            return pz_fail(err, PZ_BAD_INPUT, "mu_%c = %g GeV, must lie within +-%g GeV", "BSQ"[a],
                           mu[a], PZ_MAX_MU);

    PZ_TRY(pz_lines_check(gas, settings, err));

    pz_gas_sums sums = {0};
    for (size_t i = 0; i < gas->count; i++) {
        const pz_species *species = &gas->species[i];
        const int charges[3] = {species->baryon, species->strangeness, species->charge};
        const double own_mu = pz_chemical_potential(charges, mu) + pz_species_mu(gas, species);
        const pz_mass_line line = pz_line_of(gas, species);
        if (pz_species_sign(species) < 0 && own_mu >= line.low)
            return pz_fail(err, PZ_BAD_INPUT,
                           "the boson %d condenses: its chemical potential, %g GeV, reaches its "
                           "mass, %g GeV",
                           species->pdg, own_mu, line.low);
        const pz_moments all = pz_line_moments(species, &line, T, own_mu);
        pz_gas_sums_add(&sums, charges, &all);
    }

    const bool has_mu[3] = {mu[0] != 0.0, mu[1] != 0.0, mu[2] != 0.0};
    *out = pz_coefficients_from(&sums, T, pz_conserved_charges(settings->charges, has_mu));
    if (settings->thermodynamics == PZ_THERMODYNAMICS_SURFACE)
        out->A_pi = pz_paper_A_pi(out->e, out->P, T);
    return PZ_OK;
}
