/* Where PTM and PTB give way to their linear forms, and whose e, P and n_B the models take. Every
 * expected value is a closed form in the gas's coefficients. */
#include "tests/support/spectra.h"

#define T_CELL 0.15
#define VOLUME 1000.0

static pz_coefficients coefficients_at(const pz_gas *gas, const double mu[3]) {
    pz_settings *settings = settings_with(NULL);
    pz_coefficients c;
    assert_ok(pz_gas_coefficients(gas, T_CELL, mu, settings, &c, &error));
    pz_settings_free(settings);
    return c;
}

static bool falls_back(const pz_gas *gas, const pz_cell *cell) {
    pz_settings *settings = settings_with("deltaf", "ptm", NULL);
    pz_surface *surface = surface_of(cell);
    pz_survey survey;
    assert_ok(pz_surface_survey(surface, gas, settings, &survey, &error));
    assert_int_equal(survey.skipped.cells, 0);
    pz_surface_free(surface);
    pz_settings_free(settings);
    return survey.fallback.cells == 1;
}

/* The pi+ of a boost-invariant cell, without the clamp and Theta(p.dsigma). Frees the settings. */
static double pions_of(const pz_gas *gas, const pz_cell *cell, pz_settings *settings) {
    assert_ok(pz_settings_set(settings, "species", "211", &error));
    assert_ok(pz_settings_set(settings, "regulate", "off", &error));
    assert_ok(pz_settings_set(settings, "outflow", "off", &error));
    pz_surface *surface = surface_from(cell, 1, "on");
    pz_spectra *spectra = spectra_for(surface, gas, settings, 0);
    const double yield = values_of(spectra, 211, "dN_dy")[0];
    pz_spectra_free(spectra);
    pz_surface_free(surface);
    return yield;
}

/* With V and the stretch both along x, |A^-1 q| = n_B T V / [(e + P) beta_V A_xx]. */
static void ptm_breaks_down_where_diffusion_folds_the_map(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_cell cell = {
        .tau = 10, .dsigma = {VOLUME}, .T = T_CELL, .e = 0.3, .P = 0.05, .mu = {0.3}, .n_B = 0.1};
    const pz_coefficients c = coefficients_at(gas, cell.mu);
    for (int i = -1; i <= 1; i++) {
        const double A_xx = 1.0 + 0.3 * i;
        const double limit = A_xx * (cell.e + cell.P) * c.beta_V / (cell.n_B * T_CELL);
        cell.pi[0] = 2.0 * c.beta_pi * (A_xx - 1.0);
        cell.V[0] = 0.995 * limit;
        assert_false(falls_back(gas, &cell));
        cell.V[0] = 1.005 * limit;
        assert_true(falls_back(gas, &cell));
    }
    pz_gas_free(gas);
}

/* The pi+ has mu' = T' (mu_Q / T + G_Q Pi / beta_Pi), with T' = T + F Pi / beta_Pi. */
static void ptm_breaks_down_where_its_pions_would_condense(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_cell cell = {.tau = 10, .dsigma = {VOLUME}, .T = T_CELL, .mu = {0.0, 0.0, 0.135}};
    const pz_coefficients c = coefficients_at(gas, cell.mu);
    const double alpha = cell.mu[2] / T_CELL, gap = pz_gas_find(gas, 211)->mass - cell.mu[2];
    /* This is the smaller root of mu' = m, a quadratic in Pi / beta_Pi. */
    const double slope = c.F * alpha + T_CELL * c.G[2];
    const double root = sqrt(slope * slope + 4.0 * c.F * c.G[2] * gap);
    const double limit = c.beta_Pi * 2.0 * gap / (slope + copysign(root, slope));
    cell.Pi = 0.98 * limit;
    assert_false(falls_back(gas, &cell));
    cell.Pi = 1.02 * limit;
    assert_true(falls_back(gas, &cell));
    pz_gas_free(gas);
}

/* Eq. (23) changes every density by dZ = -3 Pi P / [5 beta_pi e - 3 P (e + P)]. */
static void linear_ptb_takes_the_gas_where_the_surface_belongs_to_another(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    const pz_coefficients c = coefficients_at(gas, (double[3]){0});
    const pz_cell plain = {.tau = 10, .dsigma = {VOLUME}, .T = T_CELL};
    const double equilibrium = pions_of(gas, &plain, settings_with(NULL));
    const struct {
        double e, P, mu_B;
        bool is_own;
    } cases[] = {{1.2 * c.e, 0.9 * c.P, 0.0, true},
                 {1.2 * c.e, 0.9 * c.P, 0.1, false},  /* PTB drops the chemical potential. */
                 {3.0 * c.e, 3.0 * c.P, 0.0, false}}; /* The divisor is negative. */
    for (int i = 0; i < 3; i++) {
        pz_cell cell = plain;
        cell.e = cases[i].e;
        cell.P = cases[i].P;
        cell.mu[0] = cases[i].mu_B;
        cell.Pi = -0.02 * c.P;
        const double e = cases[i].is_own ? cell.e : c.e, P = cases[i].is_own ? cell.P : c.P;
        const double dZ = -3.0 * cell.Pi * P / (5.0 * c.beta_pi * e - 3.0 * P * (e + P));
        /* A negative Pi shrinks all momenta, so this setting makes the cell fall back. */
        const double pions =
            pions_of(gas, &cell, settings_with("deltaf", "ptb", "eigenvalue_min", "1", NULL));
        assert_relative(pions / equilibrium - 1.0, dZ, 0.01);
    }
    pz_gas_free(gas);
}

/* In the Landau frame, Eq. (14) gives mesons the current -n T n_B V / [(e + P) beta_V], which
 * balances the momentum of the baryons. */
static void diffusion_drags_mesons_by_the_chosen_baryon_density(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    const pz_cell cell = {.tau = 10,
                          .dsigma = {VOLUME, 2.0 * VOLUME},
                          .T = T_CELL,
                          .e = 0.3,
                          .P = 0.05,
                          .mu = {0.3},
                          .n_B = 0.2,
                          .V = {0.003}};
    const pz_coefficients c = coefficients_at(gas, cell.mu);
    const double equilibrium = pions_of(gas, &cell, settings_with("deltaf", "ideal", NULL));
    for (int own = 0; own < 2; own++) {
        const double per_enthalpy =
            own ? cell.n_B / (cell.e + cell.P) : c.n_charge[0] / (c.e + c.P);
        const double pions = pions_of(gas, &cell,
                                      settings_with("deltaf", "chapman-enskog", "thermodynamics",
                                                    own ? "surface" : "gas", NULL));
        assert_relative(pions / equilibrium - 1.0,
                        -2.0 * T_CELL * per_enthalpy * cell.V[0] / c.beta_V, 0.01);
    }
    pz_gas_free(gas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ptm_breaks_down_where_diffusion_folds_the_map),
        cmocka_unit_test(ptm_breaks_down_where_its_pions_would_condense),
        cmocka_unit_test(linear_ptb_takes_the_gas_where_the_surface_belongs_to_another),
        cmocka_unit_test(diffusion_drags_mesons_by_the_chosen_baryon_density),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
