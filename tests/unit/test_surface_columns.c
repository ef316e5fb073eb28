/* Named columns stay with their cells. */
#include "core/base/memory.h"
#include "tests/support/fixtures.h"
#include "tests/support/surface_files.h"

enum { CELLS = 300 };

/* Cell i has x = i, and the columns hold 2 i and -i. Every seventh cell is unphysical, and every
 * eleventh has a value that is not finite. */
static void bad_cells_leave_every_column(void **state) {
    (void)state;
    static pz_cell cells[CELLS];
    static double twice[CELLS], minus[CELLS];
    size_t good = 0;
    for (int i = 0; i < CELLS; i++) {
        cells[i] = (pz_cell){.tau = i % 7 == 6 ? -1.0 : 1.0, .x = i, .dsigma = {1.0}, .T = 0.15};
        twice[i] = 2.0 * i;
        minus[i] = i % 11 == 3 ? NAN : -1.0 * i;
        good += i % 7 != 6 && i % 11 != 3;
    }
    const pz_column columns[] = {{"twice", twice}, {"P_L", minus}};
    pz_settings *strict = settings_with(NULL), *lenient = settings_with("bad_cells", "skip", NULL);
    pz_surface *surface;
    assert_fails(pz_surface_create_with(cells, CELLS, columns, 2, strict, &surface, &error),
                 PZ_BAD_INPUT, "cells[3]: P_L = nan is not finite");
    assert_ok(pz_surface_create_with(cells, CELLS, columns, 2, lenient, &surface, &error));
    assert_int_equal(pz_surface_size(surface), good);
    assert_int_equal(pz_surface_bad_cells(surface), CELLS - good);
    for (size_t i = 0; i < good; i++) {
        const double x = pz_surface_cells(surface)[i].x;
        assert_near(pz_surface_column(surface, "twice")[i], 2.0 * x, 0.0);
        assert_near(pz_surface_column(surface, "p_l")[i], -x, 0.0);
    }
    assert_null(pz_surface_column(surface, "twic"));
    assert_string_equal(pz_surface_column_name(surface, 1), "P_L");
    assert_null(pz_surface_column_name(surface, 2));
    pz_surface_free(surface);
    pz_settings_free(strict);
    pz_settings_free(lenient);
}

static void names_must_suit_the_native_format(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "cannot name a column"},      {"2a", "starts with a letter"},
        {"a b", "cannot name a column"},   {"a2345678901234567890123456789012", "up to 31"},
        {"MU_b", "every cell has a mu_B"}, {"NaN", "reads as a number"},
        {"First", "named twice"},          {NULL, "columns[1] lacks its name"},
    };
    pz_settings *settings = settings_with(NULL);
    pz_surface *surface;
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        const pz_column columns[] = {{"first", NULL}, {cases[i][0], NULL}};
        assert_fails(pz_surface_create_with(NULL, 0, columns, 2, settings, &surface, &error),
                     PZ_BAD_INPUT, cases[i][1]);
        assert_null(surface);
    }
    assert_ok(pz_surface_create_with(NULL, 0, &(pz_column){"first", NULL}, 1, settings, &surface,
                                     &error));
    assert_non_null(pz_surface_column(surface, "first"));
    pz_surface_free(surface);
    pz_settings_free(settings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_cells_leave_every_column),
        cmocka_unit_test(names_must_suit_the_native_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
