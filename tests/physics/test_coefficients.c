/* The gas: its coefficients against reference values, and its tables against direct quadrature. */
#include "core/deltaf/medium.h"
#include "core/deltaf/models/ptb_table.h"
#include "tests/support/sampling.h"

#include <gsl/gsl_sf_bessel.h>

static pz_coefficients coefficients(const pz_gas *gas, double T, const double mu[3],
                                    const char *thermodynamics, const char *charges) {
    pz_settings *settings =
        settings_with("thermodynamics", thermodynamics, "charges", charges, NULL);
    pz_coefficients c;
    assert_ok(pz_gas_coefficients(gas, T, mu, settings, &c, &error));
    pz_settings_free(settings);
    return c;
}

static void coefficients_meet_the_reference(void **state) {
    const char *name = *state;
    pz_gas *gas = gas_named(name);
    int rows = 0;
    for (reference_table row = open_reference("coefficients.tsv"); next_reference_row(&row);) {
        if (strcmp(row.word[0], name) != 0)
            continue;
        const pz_coefficients c =
            coefficients(gas, row.number[1], (double[3]){row.number[2]}, "surface", "auto");
        const double got[] = {c.e,           c.P,    c.n,       c.n_charge[0], c.A_T,
                              c.A_charge[0], c.A_E,  c.A_V,     c.A_Q,         c.A_pi,
                              c.F,           c.G[0], c.beta_pi, c.beta_Pi,     c.beta_V};
        for (int k = 0; k < 15; k++)
            assert_near(got[k], row.number[3 + k], fmax(1e-5 * fabs(row.number[3 + k]), 1e-12));
        rows++;
    }
    assert_int_equal(rows, 7);
    pz_gas_free(gas);
}

static void ptb_parameters_meet_the_reference(void **state) {
    const char *name = *state;
    pz_gas *gas = gas_named(name);
    pz_gas_table table;
    assert_ok(pz_gas_table_build(gas, &(pz_thermal_range){.T_min = 0.15, .T_max = 0.15},
                                 PZ_CHARGES_AUTO, &table, &error));
    pz_ptb_table *ptb = pz_ptb_table_create(&table);
    double lambda, Z;
    int rows = 0;
    for (reference_table row = open_reference("ptb.tsv"); next_reference_row(&row);) {
        if (strcmp(row.word[0], name) != 0)
            continue;
        assert_true(pz_ptb_solve(ptb, row.number[1], row.number[2], &lambda, &Z));
        assert_relative(lambda, row.number[3], 1e-4);
        assert_relative(Z, row.number[4], 1e-4);
        rows++;
    }
    assert_int_equal(rows, 5);
    assert_false(pz_ptb_solve(ptb, 0.15, -1.0, &lambda, &Z));
    assert_false(pz_ptb_solve(ptb, 0.15, 0.72, &lambda, &Z));
    free(ptb);
    pz_gas_table_release(&table);
    pz_gas_free(gas);
}

/* The energy density and the pressure, up to a factor, with all momenta scaled by s. */
static void scaled_gas(const pz_gas *gas, double T, double s, double *e, double *P) {
    *e = *P = 0.0;
    for (size_t i = 0; i < pz_gas_size(gas); i++) {
        const pz_species *species = pz_gas_species(gas, i);
        const double m = species->mass, sign = species->degeneracy % 2 ? -1.0 : 1.0;
        for (int k = 1; k <= 200; k++) { /* the trapezoid rule in asinh(p / m) */
            const double p = m * sinh(0.03 * k), E = hypot(m, p), scaled = hypot(m, s * p);
            const double dn = species->degeneracy * p * p * E / (exp(E / T) + sign);
            *e += dn * scaled;
            *P += dn * s * s * p * p / (3.0 * scaled);
        }
    }
}

static void ptb_recovers_every_scale(void **state) {
    (void)state;
    pz_gas *gas = gas_named("small_gas.dat");
    pz_gas_table table;
    assert_ok(pz_gas_table_build(gas, &(pz_thermal_range){.T_min = 0.06, .T_max = 0.25},
                                 PZ_CHARGES_AUTO, &table, &error));
    pz_ptb_table *ptb = pz_ptb_table_create(&table);
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 1}, PZ_STREAM_HADRONS, 0);
    for (int trial = 0; trial < 300; trial++) {
        const double T = uniform_between(&rng, 0.06, 0.25);
        const double s = trial == 0 ? 0.002 : trial == 1 ? 2.999 : uniform_between(&rng, 0.0, 3.0);
        double e, P, scaled_e, scaled_P, lambda, Z;
        scaled_gas(gas, T, 1.0, &e, &P);
        scaled_gas(gas, T, s, &scaled_e, &scaled_P);
        assert_true(pz_ptb_solve(ptb, T, e / scaled_e * scaled_P / P - 1.0, &lambda, &Z));
        assert_near(lambda, s - 1.0, 1e-6);
        assert_relative(Z, e / scaled_e, 1e-6);

        /* At the largest bulk pressure that is solved, rounding may step off the table. */
        double solved = 0.0, refused = 10.0, inside;
        for (int step = 0; step < 60; step++) {
            const double middle = 0.5 * (solved + refused);
            *(pz_ptb_solve(ptb, T, middle, &lambda, &Z) ? &solved : &refused) = middle;
        }
        assert_true(pz_ptb_solve(ptb, T, solved - 1e-9, &inside, &Z));
        assert_true(pz_ptb_solve(ptb, T, solved, &lambda, &Z));
        assert_relative(lambda, inside, 1e-4);
    }
    free(ptb);
    pz_gas_table_release(&table);
    pz_gas_free(gas);
}

static void density_equals_the_bessel_series(void **state) {
    (void)state;
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 1}, PZ_STREAM_HADRONS, 0);
    for (int trial = 0; trial < 200; trial++) {
        const double T = uniform_between(&rng, 0.02, 0.3), z = exp(uniform_between(&rng, -2, 4.5));
        const double a = -exp(uniform_between(&rng, -4, 3));
        const int sign = trial % 2 ? 1 : -1;
        double series = 0.0;
        for (int k = 1; k * -a < 40.0; k++)
            series += pow(-sign, k + 1) * exp(k * a) * gsl_sf_bessel_Kn_scaled(2, k * z) / k;
        assert_relative(pz_species_moments(z * T, T, a, sign).of[PZ_N],
                        PZ_PHASE_SPACE * z * z * T * T * T * series, 1e-8);
    }
}

/* The Sommerfeld expansion: the next term is of relative order (T / (mu - m))^4. */
static void degenerate_fermions_fill_the_fermi_sphere(void **state) {
    (void)state;
    const double m = 0.94, mu = 1.4, T = 0.01, p = sqrt(mu * mu - m * m);
    const double n = p * p * p / 3.0 + M_PI * M_PI * T * T / 6.0 * (p + mu * mu / p);
    assert_relative(pz_species_moments(m, T, (mu - m) / T, 1).of[PZ_N], PZ_PHASE_SPACE * n, 1e-6);
}

static void expect_same_state(const pz_coefficients *got, const pz_coefficients *direct) {
    enum { SIZE = sizeof *got / sizeof(double) };
    double a[SIZE], b[SIZE];
    memcpy(a, got, sizeof a);
    memcpy(b, direct, sizeof b);
    for (int k = 0; k < SIZE; k++)
        assert_relative(a[k], b[k], 1e-5);
}

/* From 20 to 300 MeV, with and without chemical potentials, up to degenerate nucleons. */
static void table_equals_direct_quadrature(void **state) {
    pz_gas *gas = gas_named(*state);
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 2}, PZ_STREAM_HADRONS, 0);
    for (int trial = 0; trial < 24; trial++) {
        const double T = 0.02 * pow(15.0, pz_rng_uniform(&rng));
        const double mu_B = trial % 3 == 0 ? 0.0 : uniform_between(&rng, -0.9, 0.9);
        const double mu[3] = {mu_B, trial % 3 == 2 ? 0.2 * mu_B : 0.0,
                              trial % 3 == 2 ? -0.03 : 0.0};
        pz_thermal_range range = {.T_min = T, .T_max = T};
        for (int a = 0; a < 3; a++) {
            range.mu_min[a] = fmin(mu[a], 0.0);
            range.mu_max[a] = fmax(mu[a], 0.0);
        }
        pz_gas_table table;
        pz_gas_state tabulated;
        assert_ok(pz_gas_table_build(gas, &range, PZ_CHARGES_AUTO, &table, &error));
        pz_gas_table_state(&table, T, mu, &tabulated);
        const pz_coefficients direct = coefficients(gas, T, mu, "gas", "auto");
        expect_same_state(&tabulated.c, &direct);
        pz_gas_table_release(&table);
    }
    pz_gas_free(gas);
}

static void density_patches_equal_direct_quadrature(void **state) {
    (void)state;
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 3}, PZ_STREAM_HADRONS, 0);
    pz_density_table table = {0};
    for (int trial = 0; trial < 1000; trial++) {
        const int sign = trial % 2 ? 1 : -1;
        const float z = (float)exp(uniform_between(&rng, -1.5, 5.0));
        const double a =
            sign > 0 ? uniform_between(&rng, -12, 12) : -exp(uniform_between(&rng, -3, 3));
        const pz_thermal t = pz_thermal_at(z, (float)sign, 1.0F, (float)(z + a));
        assert_ok(pz_density_cover(&table, t, t, &error));
        const pz_density d = pz_density_lookup(&table, t);
        const pz_moments direct = pz_species_moments(z, 1.0, t.a, sign);
        assert_relative(PZ_PHASE_SPACE * exp((double)t.a) / t.u * d.G, direct.of[PZ_N], 3e-6);
        assert_near(d.per_alpha, direct.of[PZ_J10] / direct.of[PZ_N],
                    1e-4 * fmax(d.per_alpha, 1.0));
        assert_near(d.per_log_T, direct.of[PZ_J20] / direct.of[PZ_N], 1e-4 * fmaxf(d.per_log_T, z));
    }
    pz_density_release(&table);
}

static void density_strips_equal_direct_quadrature(void **state) {
    (void)state;
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 4}, PZ_STREAM_HADRONS, 0);
    pz_density_table table = {0};
    for (int trial = 0; trial < 1000; trial++) {
        const int sign = trial % 2 ? 1 : -1;
        const float z = (float)exp(uniform_between(&rng, -3.0, 4.2));
        pz_density_cover_neutral(&table, (float)sign, z, z);
        const pz_density d = pz_neutral_density_at(z, table.strips[pz_strip_of(z, (float)sign)], 1);
        const pz_moments direct = pz_species_moments(z, 1.0, -z, sign);
        assert_relative(PZ_PHASE_SPACE * exp(-(double)z) * d.G, direct.of[PZ_N], 3e-6);
        assert_relative(d.per_log_T, direct.of[PZ_J20] / direct.of[PZ_N], 1e-4);
    }
}

static void gases_without_some_charge_have_finite_coefficients(void **state) {
    (void)state;
    const pz_species kaons[] = {
        {.pdg = 321, .degeneracy = 1, .strangeness = 1, .charge = 1, .mass = 0.494},
        {.pdg = -321, .degeneracy = 1, .strangeness = -1, .charge = -1, .mass = 0.494}};
    pz_gas *gas;
    assert_ok(pz_gas_create(kaons, 2, &gas, &error));
    /* No baryons, and Q equals S: asking for all three charges can change nothing. */
    const double mu[3] = {0.1, 0.1, 0.0};
    const pz_coefficients two = coefficients(gas, 0.15, mu, "gas", "BS");
    const pz_coefficients three = coefficients(gas, 0.15, mu, "gas", "BSQ");
    expect_same_state(&three, &two);
    assert_true(two.G[0] == 0.0 && two.G[1] != 0.0 && two.beta_V == 0.0 && two.A_V == 0.0);

    pz_settings *settings = settings_with(NULL);
    pz_coefficients c;
    assert_fails(pz_gas_coefficients(gas, 0.15, (double[3]){0, 0.494, 0}, settings, &c, &error),
                 PZ_BAD_INPUT, "321 condenses");
    assert_fails(pz_gas_coefficients(gas, 150.0, mu, settings, &c, &error), PZ_BAD_INPUT, "GeV");
    pz_settings_free(settings);
    pz_gas_free(gas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(coefficients_meet_the_reference, "small_gas.dat"),
        cmocka_unit_test_prestate(coefficients_meet_the_reference, "pdg_smash.dat"),
        cmocka_unit_test_prestate(ptb_parameters_meet_the_reference, "small_gas.dat"),
        cmocka_unit_test_prestate(ptb_parameters_meet_the_reference, "pdg_smash.dat"),
        cmocka_unit_test(ptb_recovers_every_scale),
        cmocka_unit_test(density_equals_the_bessel_series),
        cmocka_unit_test(degenerate_fermions_fill_the_fermi_sphere),
        cmocka_unit_test_prestate(table_equals_direct_quadrature, "small_gas.dat"),
        cmocka_unit_test_prestate(table_equals_direct_quadrature, "pdg_smash.dat"),
        cmocka_unit_test(density_patches_equal_direct_quadrature),
        cmocka_unit_test(density_strips_equal_direct_quadrature),
        cmocka_unit_test(gases_without_some_charge_have_finite_coefficients),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
