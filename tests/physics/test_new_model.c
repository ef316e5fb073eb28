/* The engine must be right for a model that it has never seen. This list replaces models.c. */
#include "core/deltaf/model.h"
#include "core/deltaf/names.h"
#include "tests/support/fixtures.h"

static const float ALPHA_Q = 0.02F;

/* delta-f = Q alpha_Q f_eq f_bar, the first order of a chemical potential. It has no fallback. */
static bool tilt(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out) {
    (void)context;
    out->form = PZ_FORM_LINEAR;
    out->linear = (pz_linear){.c_charge = {.z = ALPHA_Q}, .per_energy = 1.0F};
    return fluid->Pi < 0.0;
}

const pz_model *pz_model_at(int index) {
    static const pz_model model = {.name = "ptm", .distribution = tilt}; /* the default's name */
    return index == 0 ? &model : NULL;
}

const char *pz_model_name(int index) {
    return pz_model_at(index) ? pz_model_at(index)->name : NULL;
}

enum { EVENTS = 2000 };

typedef struct {
    double integrated, sampled; /* the mean of N(pi+) - N(pi-), per unit of rapidity */
    double error;               /* of the latter */
    uint64_t fallback_cells;
} excess;

static excess excess_in_box(double Pi, double mu_Q) {
    pz_settings *settings =
        settings_with("species", "211,-211", "boost_invariant", "on", "y_max", "0.5", "seed", "1",
                      "quadrature", "fine", "threads", "1", NULL);
    const pz_cell cell = {.tau = 5.0, .dsigma = {1e4}, .T = 0.15, .Pi = Pi, .mu = {[2] = mu_Q}};
    pz_gas *gas;
    pz_surface *surface;
    pz_spectra *spectra;
    pz_sampler *sampler;
    assert_ok(pz_gas_load(settings, &gas, &error));
    assert_ok(pz_surface_create(&cell, 1, settings, &surface, &error));
    assert_ok(pz_spectra_create(surface, gas, settings, 0, &spectra, &error));
    assert_ok(pz_sampler_create(surface, gas, settings, &sampler, &error));

    excess found = {.integrated = pz_spectra_find(spectra, 211, "dN_dy")->values[0] -
                                  pz_spectra_find(spectra, -211, "dN_dy")->values[0],
                    .fallback_cells = pz_sampler_survey(sampler)->fallback.cells};
    pz_event event = {0};
    double hadrons = 0.0;
    for (int number = 0; number < EVENTS; number++) {
        assert_ok(pz_sampler_draw(sampler, number, &event, &error));
        hadrons += (double)event.count;
        for (size_t i = 0; i < event.count; i++)
            found.sampled += (double)event.hadrons[i].charge / EVENTS;
    }
    found.error = sqrt(hadrons) / EVENTS;

    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_spectra_free(spectra);
    pz_surface_free(surface);
    pz_gas_free(gas);
    pz_settings_free(settings);
    return found;
}

/* The two differ in third order, by 2e-4, and each excess is 4% of yields that are good to 1e-4. */
static void it_may_tell_charges_apart_on_a_neutral_surface(void **state) {
    (void)state;
    const double expected = excess_in_box(0.0, 0.15 * ALPHA_Q).integrated;
    const excess found = excess_in_box(-0.001, 0.0);
    assert_relative(found.integrated, expected, 5e-3);
    assert_near(found.sampled, expected, 5.0 * found.error);
}

static void equilibrium_stands_in_for_a_missing_fallback(void **state) {
    (void)state;
    const excess found = excess_in_box(0.001, 0.0);
    assert_int_equal(found.fallback_cells, 1);
    assert_near(found.integrated, 0.0, 1e-9);
    assert_near(found.sampled, 0.0, 5.0 * found.error);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_may_tell_charges_apart_on_a_neutral_surface),
        cmocka_unit_test(equilibrium_stands_in_for_a_missing_fallback)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
