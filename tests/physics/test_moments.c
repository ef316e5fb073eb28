/* The moments of f return the stresses that were put in, and leave the matched densities alone. */
#include "core/deltaf/medium.h"
#include "core/gas/lines.h"
#include "tests/support/sampling.h"

#include <gsl/gsl_integration.h>

enum { RADII = 96, POLAR = 8, AZIMUTHS = 16 };

/* In the rest frame. */
typedef struct {
    double e, stress[3][3], density[3], baryon_current[3];
} moments;

static pz_gas *gas; /* whose moments are being summed */

static double alpha_of(const pz_distribution *f, const pz_species *species) {
    return pz_dot(f->alpha, pz_constants_of(gas, species).charges) +
           pz_species_mu(gas, species) / f->T;
}

static double bath(const pz_species *species, double E, double T, double alpha) {
    return pz_occupation(E / T, alpha, pz_species_sign(species));
}

static double density(const pz_species *species, double T, double alpha) {
    return pz_species_moments(species->mass, T, alpha - species->mass / T, pz_species_sign(species))
        .of[PZ_N];
}

static double linear_f(const pz_distribution *f, const pz_species *species, pz_vec3 p, double E) {
    const pz_species_constants constants = pz_constants_of(gas, species);
    const double f_eq = bath(species, E, f->T, alpha_of(f, species));
    return f_eq * pz_form_factor(f->form, f, (pz_terms){true, INFINITY}, constants, (float)E, p,
                                 (float)(1.0 - constants.sign * f_eq));
}

/* A species' modified distribution, to be evaluated at the real momentum p. */
typedef struct {
    double Z, T, alpha;
    pz_sym3 inverse_A;
} modified_species;

static modified_species modify(const pz_distribution *f, const pz_species *species) {
    const pz_species_constants constants = pz_constants_of(gas, species);
    const double alpha = alpha_of(f, species), T = f->T;
    const pz_moments m =
        pz_species_moments(species->mass, T, alpha - species->mass / T, pz_species_sign(species));
    const pz_density response = {.per_alpha = m.of[PZ_J10] / m.of[PZ_N],
                                 .per_log_T = m.of[PZ_J20] / (m.of[PZ_N] * T)};
    double A[6], inverse[6];
    pz_widen_matrix(f->modified.A, A);
    pz_matrix_invert(A, inverse);
    modified_species own = {.T = T * (1.0 + f->modified.dlog_T),
                            .alpha = alpha + pz_dot(f->modified.dalpha, constants.charges),
                            .inverse_A = pz_narrow_matrix(inverse)};
    const pz_bath shifted = pz_form_bath(f->form, f);
    own.Z = m.of[PZ_N] * pz_bath_abundance(&shifted, constants, response) /
            (pz_matrix_determinant(A) * density(species, own.T, own.alpha));
    return own;
}

static double modified_f(const pz_distribution *f, const pz_species *species,
                         const modified_species *own, pz_vec3 p) {
    const pz_vec3 k =
        pz_apply(own->inverse_A, pz_add_scaled(p, -species->baryon, f->modified.shift));
    const float E_prime = pz_modified_energy_from(&f->modified, true, (float)species->mass, k);
    return own->Z * bath(species, E_prime, own->T, own->alpha);
}

static void add_point(const pz_species *species, const double p[3], double E, double dn,
                      moments *sum) {
    sum->e += dn * E;
    for (int i = 0; i < 3; i++) {
        sum->density[i] += dn * pz_species_charge(species, i);
        sum->baryon_current[i] += dn * species->baryon * p[i] / E;
        for (int j = 0; j < 3; j++)
            sum->stress[i][j] += dn * p[i] * p[j] / E;
    }
}

static void add_species(const pz_distribution *f, const pz_species *species, double states,
                        moments *sum) {
    gsl_integration_glfixed_table *radial = gsl_integration_glfixed_table_alloc(RADII);
    gsl_integration_glfixed_table *polar = gsl_integration_glfixed_table_alloc(POLAR);
    const bool modified = f->form == PZ_FORM_MODIFIED;
    const modified_species own = modified ? modify(f, species) : (modified_species){0};
    for (int node = 0; node < RADII * POLAR * AZIMUTHS; node++) {
        double r, dr, c, dc;
        gsl_integration_glfixed_point(0.0, 7.0, node % RADII, &r, &dr, radial);
        gsl_integration_glfixed_point(-1.0, 1.0, node / RADII % POLAR, &c, &dc, polar);
        const int azimuth = node / (RADII * POLAR);
        const double phi = 2.0 * M_PI * azimuth / AZIMUTHS, s = sqrt(1.0 - c * c);
        const double p[3] = {r * s * cos(phi), r * s * sin(phi), r * c},
                     E = hypot(r, species->mass);
        const pz_vec3 single = pz_narrow_vector(1.0, p);
        const double value =
            modified ? modified_f(f, species, &own, single) : linear_f(f, species, single, E);
        add_point(species, p, E, states * PZ_PHASE_SPACE * r * r * dr * dc / (2 * AZIMUTHS) * value,
                  sum);
    }
    gsl_integration_glfixed_table_free(radial);
    gsl_integration_glfixed_table_free(polar);
}

/* Resonances have widths while this is "on". */
static const char *widths = "off";
static const char *species_mu = "auto";

static void add_line(const pz_distribution *f, const pz_species *species, moments *sum) {
    const pz_mass_line line = pz_line_of(gas, species);
    pz_mass_rule rule;
    pz_mass_rule_for(&line, &rule);
    pz_species slice = *species;
    for (int i = 0; i < rule.count; i++) {
        slice.mass = rule.mass[i];
        add_species(f, &slice, species->degeneracy * rule.weight[i], sum);
    }
}

static moments moments_of(const pz_cell *cell, const char *model, pz_coefficients *c) {
    pz_surface *surface = surface_of(cell);
    pz_settings *settings =
        settings_with("deltaf", model, "thermodynamics", "gas", "widths", widths, "species_mu",
                      species_mu, "hadrons", TEST_DATA("reference/small_gas.dat"), NULL);
    assert_ok(pz_gas_load(settings, &gas, &error));
    pz_medium *medium;
    pz_rest_cell rest_cell;
    assert_ok(pz_medium_create(surface, gas, settings, &medium, &error));
    pz_medium_rest_cell(medium, cell, &rest_cell);
    assert_int_equal(rest_cell.fate, PZ_CELL_REGULAR);
    *c = rest_cell.fluid.gas.c;

    moments sum = {0};
    for (size_t i = 0; i < pz_gas_size(gas); i++)
        add_line(&rest_cell.f, pz_gas_species(gas, i), &sum);
    pz_medium_free(medium);
    pz_settings_free(settings);
    pz_surface_free(surface);
    pz_gas_free(gas);
    return sum;
}

/* Stresses of about `size` times the pressure, and a current of that times beta_V. */
static pz_cell stressed(const double mu[3], double size, bool diffusion) {
    const double P = 0.025 * size, V = diffusion ? 0.003 * size : 0.0;
    return (pz_cell){.tau = 1.0,
                     .dsigma = {1.0},
                     .T = 0.15,
                     .mu = {mu[0], mu[1], mu[2]},
                     .Pi = -0.3 * P,
                     .pi = {0.7 * P, -0.4 * P, 0.3 * P, -0.2 * P, 0.5 * P},
                     .V = {V, -0.6 * V, 0.8 * V}};
}

/* Half the difference between stresses of opposite sign is the response, up to third order.
 * `tolerance` is relative to the size of what was put in. */
static void expect_response(const char *model, const double mu[3], double size, double tolerance) {
    const bool ptb = strcmp(model, "ptb") == 0;
    const pz_cell cell = stressed(mu, size, !ptb), mirror = stressed(mu, -size, !ptb);
    pz_coefficients c;
    const moments plus = moments_of(&cell, model, &c), minus = moments_of(&mirror, model, &c);
    double pi[4][4];
    pz_cell_shear_tensor(&cell, pi);

    assert_near(0.5 * (plus.e - minus.e), 0.0, tolerance * size * c.e);
    for (int i = 0; i < 3; i++) {
        if (i == 0 || mu[i] != 0.0)
            assert_near(0.5 * (plus.density[i] - minus.density[i]), 0.0, tolerance * size * 0.05);
        assert_near(0.5 * (plus.baryon_current[i] - minus.baryon_current[i]), cell.V[i],
                    tolerance * size * 0.003);
        for (int j = 0; j < 3; j++)
            assert_near(0.5 * (plus.stress[i][j] - minus.stress[i][j]),
                        pi[i + 1][j + 1] + (i == j ? cell.Pi : 0.0), tolerance * size * c.P);
    }
}

static const double potentials[][3] = {
    {0.0, 0.0, 0.0}, {0.3, 0.0, 0.0}, {-0.3, 0.0, 0.0}, {0.35, 0.08, 0.0}, {0.35, 0.08, -0.02}};

/* At any size, to single precision. */
static void linear_models_match_exactly(void **state) {
    for (int i = 0; i < 5; i++) {
        expect_response(*state, potentials[i], 0.01, 1e-5);
        expect_response(*state, potentials[i], 0.5, 1e-5);
    }
}

/* The expansion parameter is |Pi| / beta_Pi = 2 size, and its square bounds the error. */
static void modified_models_match_to_first_order(void **state) {
    const double size = 0.01;
    for (int i = 0; i < (strcmp(*state, "ptb") == 0 ? 1 : 5); i++)
        expect_response(*state, potentials[i], size, 4.0 * size * size);
}

static void widths_keep_the_matching(void **state) {
    (void)state;
    widths = "on";
    expect_response("grad", potentials[4], 0.5, 1e-5);
    expect_response("ptm", potentials[4], 0.01, 4e-4);
    expect_response("ptb", potentials[0], 0.01, 4e-4);
    widths = "off";
}

static void species_potentials_keep_the_matching(void **state) {
    (void)state;
    species_mu = TEST_DATA("reference/small_gas_mu.dat");
    expect_response("grad", potentials[4], 0.5, 1e-5);
    expect_response("grad-ce", potentials[0], 0.5, 1e-5);
    expect_response("ptm", potentials[4], 0.01, 4e-4);
    expect_response("ptb", potentials[0], 0.01, 4e-4);
    species_mu = "auto";
}

static void ptb_matches_any_bulk_pressure_exactly(void **state) {
    (void)state;
    for (int i = 0; i < 3; i++) {
        const pz_cell cell = {.tau = 1.0, .dsigma = {1.0}, .T = 0.15, .Pi = 0.002 - 0.006 * i};
        pz_coefficients c;
        const moments m = moments_of(&cell, "ptb", &c);
        assert_relative(m.e, c.e, 1e-5);
        assert_relative(m.stress[0][0], c.P + cell.Pi, 1e-5);
    }
}

/* Contractions are the same in the Milne frame and in the rest frame. */
static void the_rest_frame_keeps_invariants(void **state) {
    (void)state;
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 4}, PZ_STREAM_HADRONS, 0);
    for (int trial = 0; trial < 100; trial++) {
        const pz_cell cell = random_cell(&rng, 0.15, 0.3, 30.0);
        pz_rest_frame rest;
        double pi[4][4], pi_q[3];
        pz_cell_rest_frame(&cell, &rest);
        pz_cell_shear_tensor(&cell, pi);
        const double u_tau = pz_cell_u_tau(&cell), q[3] = {0.3, -0.5, 0.4}, E = 1.0;
        const pz_vec3 p =
            pz_boost(1.0F, pz_narrow_vector(1.0, q), (float)u_tau, pz_narrow_vector(1.0, cell.u));
        const double lower[4] = {u_tau * E + pz_dot3(cell.u, q), -p.x, -p.y, -p.z};
        const double spatial[3] = {p.x, p.y, p.z};

        double contraction = 0.0;
        for (int k = 0; k < 16; k++)
            contraction += pi[k / 4][k % 4] * lower[k / 4] * lower[k % 4];
        pz_matrix_apply(rest.pi, q, pi_q);
        assert_near(pz_dot3(q, pi_q), contraction, 1e-5);
        assert_near(rest.pi[PZ_XX] + rest.pi[PZ_YY] + rest.pi[PZ_ZZ], 0.0, 1e-12);
        assert_near(E * rest.dsigma[0] + pz_dot3(q, rest.dsigma + 1),
                    lower[0] * cell.dsigma[0] + pz_dot3(spatial, cell.dsigma + 1), 1e-6);
        assert_near(pz_dot3(rest.V, q),
                    pz_dot3(cell.V, spatial) - lower[0] * pz_dot3(cell.V, cell.u) / u_tau, 1e-6);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(linear_models_match_exactly, "grad"),
        cmocka_unit_test_prestate(linear_models_match_exactly, "chapman-enskog"),
        cmocka_unit_test_prestate(linear_models_match_exactly, "grad-ce"),
        cmocka_unit_test_prestate(modified_models_match_to_first_order, "ptm"),
        cmocka_unit_test_prestate(modified_models_match_to_first_order, "ptb"),
        cmocka_unit_test(widths_keep_the_matching),
        cmocka_unit_test(species_potentials_keep_the_matching),
        cmocka_unit_test(ptb_matches_any_bulk_pressure_exactly),
        cmocka_unit_test(the_rest_frame_keeps_invariants),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
