/* Building a surface from cells in memory. */
#include "core/base/memory.h"
#include "core/surface/surface.h"
#include "tests/support/fixtures.h"

static const pz_cell at_rest = {.tau = 1.0, .dsigma = {2.0}, .T = 0.15};

static void too_many_cells_are_refused_unread(void **state) {
    (void)state;
    pz_settings *settings = settings_with(NULL);
    pz_surface *surface, full = {.count = PZ_MAX_CELLS};
    pz_error err;
    assert_int_equal(pz_surface_create(&at_rest, PZ_MAX_CELLS + 1, settings, &surface, &err),
                     PZ_BAD_INPUT);
    assert_string_equal(err.message, "a surface may have at most 200000000 cells");
    assert_null(surface);
    assert_int_equal(pz_surface_add(&full, &at_rest, settings, &err), PZ_BAD_INPUT);
    assert_int_equal(full.count, PZ_MAX_CELLS);
    pz_settings_free(settings);
}

static void boost_invariance_drops_each_eta_component(void **state) {
    (void)state;
    pz_settings *settings = settings_with(NULL);
    assert_ok(pz_settings_set(settings, "boost_invariant", "on", &error));
    pz_cell cell;
    double *const components[] = {&cell.eta,   &cell.dsigma[3], &cell.u[2],
                                  &cell.pi[2], &cell.pi[4],     &cell.V[2]};
    for (size_t i = 0; i < PZ_LENGTH(components); i++) {
        cell = at_rest;
        *components[i] = -0.25;
        pz_surface *surface;
        assert_ok(pz_surface_create(&cell, 1, settings, &surface, &error));
        cell = *pz_surface_cells(surface);
        assert_true(*components[i] == 0.0 && pz_surface_volume(surface) == 2.0);
        pz_surface_free(surface);
    }
    pz_settings_free(settings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(too_many_cells_are_refused_unread),
        cmocka_unit_test(boost_invariance_drops_each_eta_component),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
