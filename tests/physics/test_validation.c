/* The verdict passes a right sampler and fails a wrong one. One integral serves all samples. */
#include "tests/support/sampling.h"

enum { CELLS = 8 };

static pz_gas *gas;
static pz_settings *settings;
static pz_spectra *continuous;

/* Strong one-sided flow, which correlates the harmonics and skews their means. */
static pz_surface *surface_with(double T_factor, double pi_factor, double volume_factor) {
    pz_cell cells[CELLS];
    for (int i = 0; i < CELLS; i++)
        cells[i] = (pz_cell){.tau = 2.0 + i,
                             .x = 4.0 * cos(i),
                             .y = 3.0 * sin(i),
                             .dsigma = {300.0 * volume_factor, 90.0 * volume_factor * cos(i)},
                             .u = {0.6 + 0.4 * cos(i), 0.3 * sin(i)},
                             .T = 0.15 * T_factor,
                             .Pi = -0.004,
                             .pi = {0.008 * pi_factor, 0.001 * pi_factor, 0.0, -0.002 * pi_factor}};
    pz_surface *surface;
    assert_ok(pz_surface_create(cells, CELLS, settings, &surface, &error));
    return surface;
}

static int integrate(void **state) {
    (void)state;
    settings = settings_with("species", "211,321,2212", "observables", "all", "boost_invariant",
                             "on", "seed", "3", "threads", "1", NULL);
    assert_ok(pz_gas_load(settings, &gas, &error));
    pz_surface *surface = surface_with(1.0, 1.0, 1.0);
    assert_ok(pz_spectra_create(surface, gas, settings, PZ_SPECTRA_BINNED | PZ_SPECTRA_ERRORS,
                                &continuous, &error));
    pz_surface_free(surface);
    return 0;
}

static int release(void **state) {
    (void)state;
    pz_spectra_free(continuous);
    pz_gas_free(gas);
    pz_settings_free(settings);
    return 0;
}

static pz_histograms *sample(const pz_surface *surface, uint64_t seed, double hadrons) {
    char text[24];
    snprintf(text, sizeof text, "%d", (int)seed);
    assert_ok(pz_settings_set(settings, "seed", text, &error));
    pz_sampler *sampler;
    pz_histograms *histograms;
    assert_ok(pz_sampler_create(surface, gas, settings, &sampler, &error));
    assert_ok(pz_histograms_create(surface, gas, settings, &histograms, &error));
    const pz_sink sink = pz_histograms_sink(histograms);
    const double per_event = 10.0 * pz_spectra_find(continuous, 211, "dN_dy")->values[0];
    assert_ok(pz_sampler_stream(sampler, 0, (uint64_t)(hadrons / per_event), &sink, &error));
    pz_sampler_free(sampler);
    return histograms;
}

typedef struct {
    int passed;
    double chi2, dof, detectable; /* the last for the pions' dN/dy */
} record;

/* Frees the surface. */
static record validate(pz_surface *surface, int seeds, double pions) {
    record r = {0};
    for (int seed = 1; seed <= seeds; seed++) {
        pz_histograms *histograms = sample(surface, seed, pions);
        pz_validation *v;
        assert_ok(pz_validation_create(histograms, continuous, settings, &v, &error));
        r.passed += v->passed;
        for (size_t i = 0; i < v->count; i++) {
            const pz_comparison *c = pz_validation_comparison(v, i);
            if (strcmp(c->sampled->name, "dN_pTdpTdphidy") == 0)
                r.chi2 += c->chi2, r.dof += (double)c->dof;
            else if (c->pdg == 211 && strcmp(c->sampled->name, "dN_dy") == 0)
                r.detectable = c->detectable_bias;
        }
        assert_null(pz_validation_comparison(v, v->count));
        pz_validation_free(v);
        pz_histograms_free(histograms);
    }
    pz_surface_free(surface);
    return r;
}

static void a_right_sampler_passes_98_of_100(void **state) {
    (void)state;
    const record r = validate(surface_with(1.0, 1.0, 1.0), 100, sample_size(2e5));
    print_message("%d passed, chi2/dof = %.4f\n", r.passed, r.chi2 / r.dof);
    assert_true(r.passed >= 98);
    assert_near(r.chi2, r.dof, 5.0 * sqrt(2.0 * r.dof));
}

static void a_temperature_off_by_half_a_percent_fails(void **state) {
    (void)state;
    assert_int_equal(validate(surface_with(1.005, 1.0, 1.0), 1, 5e5).passed, 0);
    assert_int_equal(validate(surface_with(0.995, 1.0, 1.0), 1, 5e5).passed, 0);
}

static void a_shear_stress_of_the_wrong_sign_fails(void **state) {
    (void)state;
    assert_int_equal(validate(surface_with(1.0, -1.0, 1.0), 1, 2e5).passed, 0);
}

/* At 19 in 20, more than 5 of 20 escape with a chance of 3e-4. */
static void the_detectable_bias_is_detected(void **state) {
    (void)state;
    const double bias = validate(surface_with(1.0, 1.0, 1.0), 1, 5e4).detectable;
    assert_true(validate(surface_with(1.0, 1.0, 1.0 + bias), 20, 5e4).passed <= 5);
    assert_true(validate(surface_with(1.0, 1.0, 1.0 + 0.2 * bias), 20, 5e4).passed >= 15);
}

/* They are too few to change any chi-squared. */
static void hadrons_where_none_belong_fail(void **state) {
    (void)state;
    pz_surface *surface = surface_with(1.0, 1.0, 1.0);
    pz_histograms *histograms = sample(surface, 1, 2e5);
    pz_hadron strays[8];
    for (int i = 0; i < 8; i++)
        strays[i] = (pz_hadron){.t = 2.0,
                                .mass = 0.14,
                                .E = 2.9,
                                .px = -2.9,
                                .species = pz_gas_find(gas, 211) - pz_gas_species(gas, 0)};
    assert_ok(pz_histograms_add(histograms, 0, &(pz_event){.count = 8, .hadrons = strays}, &error));
    pz_validation *v;
    assert_ok(pz_validation_create(histograms, continuous, settings, &v, &error));
    assert_false(pz_validation_comparison(v, 0)->passed);
    assert_true(pz_validation_comparison(v, 0)->max_pull > 6.0);
    pz_validation_free(v);
    pz_histograms_free(histograms);
    pz_surface_free(surface);
}

static void unlike_or_empty_tables_are_refused(void **state) {
    (void)state;
    pz_surface *surface = surface_with(1.0, 1.0, 1.0);
    pz_histograms *histograms = sample(surface, 1, 0.0);
    pz_validation *v;
    assert_fails(pz_validation_create(histograms, continuous, settings, &v, &error), PZ_BAD_INPUT,
                 "nothing to compare");
    pz_histograms_free(histograms);
    pz_settings *other = settings_with("pt", "0:2:100", "observables", "all", NULL);
    assert_ok(pz_histograms_create(surface, gas, other, &histograms, &error));
    assert_fails(pz_validation_create(histograms, continuous, settings, &v, &error), PZ_BAD_SETTING,
                 "bins");
    pz_settings_free(other);
    pz_histograms_free(histograms);
    pz_surface_free(surface);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_right_sampler_passes_98_of_100),
        cmocka_unit_test(a_temperature_off_by_half_a_percent_fails),
        cmocka_unit_test(a_shear_stress_of_the_wrong_sign_fails),
        cmocka_unit_test(the_detectable_bias_is_detected),
        cmocka_unit_test(hadrons_where_none_belong_fail),
        cmocka_unit_test(unlike_or_empty_tables_are_refused),
    };
    return cmocka_run_group_tests(tests, integrate, release);
}
