#include "config/config.h"
#include "config/numbers.h"
#include "core/base/memory.h"
#include "core/deltaf/model.h"
#include "tests/support/fixtures.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

static void defaults_reach_the_engine(void **state) {
    (void)state;
    pz_settings *s = settings_with(NULL);
    assert_true(s->shear && s->bulk && s->diffusion && s->baryon && s->regulate && s->outflow);
    assert_true(s->y_max == 5.0 && s->spread_xy == 0.001 && s->eigenvalue_min == 1e-4);
    assert_true(s->temperature == 0.0 && s->threads == 0 && s->deltaf == pz_model_at(0));
    assert_false(s->seed.given || s->species.given || s->exclude.given || s->pt.given);
    assert_null(pz_config_file(s, "hadrons"));
    for (size_t i = 0; i < pz_row_count(); i++) {
        assert_false(pz_config_given(s, pz_row_at(i)->name));
        assert_string_equal(pz_settings_get(s, pz_row_at(i)->name), pz_row_at(i)->fallback);
    }
    assert_null(pz_settings_get(s, "nothing"));
    pz_settings_free(s);
}

static void choices_match_the_engines_enums(void **state) {
    (void)state;
    pz_settings *s = settings_with("boost_invariant", "no", "bad_cells", "skip", "thermodynamics",
                                   "gas", "inflow_cells", "keep", "charges", "bs", "quadrature",
                                   "paper", "observables", "spacetime", "threads", "3", NULL);
    assert_int_equal(s->boost_invariant, PZ_OFF);
    assert_int_equal(s->bad_cells, PZ_BAD_CELLS_SKIP);
    assert_int_equal(s->thermodynamics, PZ_THERMODYNAMICS_GAS);
    assert_int_equal(s->inflow_cells, PZ_INFLOW_KEEP);
    assert_int_equal(s->charges, PZ_CHARGES_BS);
    assert_int_equal(s->quadrature, PZ_QUADRATURE_PAPER);
    assert_int_equal(s->observables, PZ_OBSERVE_SPACETIME);
    assert_int_equal(s->threads, 3);
    pz_settings_free(s);
}

static void spellings_become_canonical(void **state) {
    (void)state;
    static const char *const cases[][3] = {{" Y-Max ", " 2.50\r\n", "2.5"},
                                           {"DELTAF", "Chapman_Enskog", "chapman-enskog"},
                                           {"shear", "FALSE", "off"},
                                           {"shear", "1", "on"},
                                           {"boost_invariant", "Yes", "on"},
                                           {"events", "1e7", "10000000"},
                                           {"events", "+2.5E3", "2500"},
                                           {"events", "100.0", "100"},
                                           {"events", "1200e-2", "12"},
                                           {"seed", "18446744073709551615", "18446744073709551615"},
                                           {"seed", "9007199254740993", "9007199254740993"},
                                           {"seed", "-1", "18446744073709551615"},
                                           {"temperature", "1.5D-1", "0.15"},
                                           {"species", "211, -211;\n 2212,", "211,-211,2212"},
                                           {"species", "ALL", "all"},
                                           {"exclude", " ", "none"},
                                           {"pt", "0.2, .5 1", "0.2,0.5,1"},
                                           {"y", "-1 : 1.0 : 1e1", "-1:1:10"},
                                           {"output", "_", "_"}};
    pz_settings *s = settings_with(NULL);
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        assert_ok(pz_settings_set(s, cases[i][0], cases[i][1], &error));
        assert_string_equal(pz_settings_get(s, cases[i][0]), cases[i][2]);
    }
    assert_true(s->y.binned && s->y.count == 10 && s->y.low == -1.0 && s->y.high == 1.0);
    assert_true(!s->pt.binned && s->pt.count == 3 && s->pt.points[1] == 0.5);
    assert_true(s->species.given && s->species.all && s->seed.value == UINT64_MAX);
    pz_settings_free(s);
}

static void bad_values_are_refused_and_change_nothing(void **state) {
    (void)state;
    static const char *const cases[][3] = {{"temperature", "0.15x", "'0.15x' is not a number"},
                                           {"temperature", "0,15", "decimal mark"},
                                           {"temperature", "150", "0.005 to 0.5"},
                                           {"y_max", "nan", "not a number"},
                                           {"y_max", "inf", "outside"},
                                           {"y_max", "", "missing"},
                                           {"deltaf", "gard", "did you mean 'grad'?"},
                                           {"deltaf", "chapman", "did you mean 'chapman-enskog'?"},
                                           {"shear", "2", "on, off"},
                                           {"events", "0", "whole number from 1"},
                                           {"events", "-3", "whole number"},
                                           {"events", "1.5", "whole number"},
                                           {"events", "1.2.3", "whole number"},
                                           {"events", "1e", "whole number"},
                                           {"seed", ".", "64-bit"},
                                           {"seed", "18446744073709551616", "64-bit"},
                                           {"seed", "1e99", "64-bit"},
                                           {"species", "pion", "neither"},
                                           {"species", "211,pion", "'pion' is not a PDG code"},
                                           {"species", "211,0", "'0' is not a PDG code"},
                                           {"species", ",", "no PDG codes"},
                                           {"exclude", "99999999999", "not a PDG code"},
                                           {"pt", "0.2-3", "not a number"},
                                           {"pt", "0:3", "low:high:count"},
                                           {"pt", "3:0:5", "below"},
                                           {"pt", "0:3:1e9", "1 to 10000"},
                                           {"pt", "-1,2", "outside"}};
    pz_settings *s = settings_with(NULL);
    for (size_t i = 0; i < PZ_LENGTH(cases); i++) {
        const char *name = cases[i][0];
        assert_fails(pz_settings_set(s, name, cases[i][1], &error), PZ_BAD_SETTING, cases[i][2]);
        assert_non_null(strstr(error.message, name));
        assert_false(pz_config_given(s, name));
        assert_string_equal(pz_settings_get(s, name), pz_row_named(name)->fallback);
    }
    assert_fails(pz_settings_set(s, "ymax", "1", &error), PZ_BAD_SETTING, "did you mean 'y_max'?");
    assert_int_equal(pz_settings_set(s, "y_max", NULL, NULL), PZ_BAD_SETTING);
    pz_settings_free(s);
}

static void long_lists_are_refused(void **state) {
    (void)state;
    enum { ITEMS = PZ_MAX_SPECIES + 1 };
    static char list[2 * ITEMS + 1];
    for (size_t i = 0; i < ITEMS; i++)
        memcpy(list + 2 * i, "1 ", sizeof "1 ");
    pz_settings *s = settings_with(NULL);
    assert_fails(pz_settings_set(s, "species", list, &error), PZ_BAD_SETTING, "at most 16384");
    assert_fails(pz_settings_set(s, "pt", list, &error), PZ_BAD_SETTING, "at most 10000");
    pz_settings_free(s);
}

static pz_status species_from_file(pz_settings *s, const char *contents) {
    char path[] = "/tmp/particlize species é XXXXXX";
    const int file = mkstemp(path);
    assert_int_equal(write(file, contents, strlen(contents)), strlen(contents));
    close(file);
    const pz_status status = pz_settings_set(s, "species", path, &error);
    unlink(path);
    return status;
}

static void species_come_from_a_file_and_outlive_it(void **state) {
    (void)state;
    pz_settings *s = settings_with(NULL), *copy;
    assert_fails(species_from_file(s, "211\n\n32l\n"), PZ_BAD_INPUT, ":3: '32l'");
    assert_fails(species_from_file(s, "2ll\n321\n"), PZ_BAD_INPUT, ":1: '2ll'");
    assert_fails(species_from_file(s, "# nothing\n"), PZ_BAD_INPUT, "no PDG codes");
    assert_ok(species_from_file(s, "\xEF\xBB\xBFpdg\r\n211 # pion\r\n\r\n\t-321,+2212"));
    assert_ok(pz_settings_copy(s, &copy, &error));
    pz_settings_free(s);
    assert_int_equal(copy->species.count, 3);
    assert_memory_equal(copy->species.codes, ((int32_t[]){211, -321, 2212}), 3 * sizeof(int32_t));
    assert_non_null(pz_config_file(copy, "species"));
    assert_false(pz_config_given(copy, "events"));
    pz_settings_free(copy);
}

static void the_description_has_what_changes_the_result(void **state) {
    (void)state;
    pz_settings *s = settings_with("deltaf", "grad", "threads", "2", "output", "/a/b", "hadrons",
                                   "/c/d", "y_max", "2.0", NULL);
    char *text;
    assert_ok(pz_config_describe(s, PZ_FOR_SAMPLE, &text, &error));
    assert_non_null(strstr(text, " deltaf=grad "));
    assert_non_null(strstr(text, " y_max=2 "));
    assert_true(!strstr(text, "threads") && !strchr(text, '/') && !strstr(text, "quadrature"));
    free(text);
    pz_settings_free(s);
}

static void numbers_survive_a_round_trip(void **state) {
    (void)state;
    uint64_t bits = 1;
    for (int i = 0; i < 2000; i++) {
        bits = bits * 6364136223846793005u + 1442695040888963407u;
        char digits[24];
        uint64_t whole;
        snprintf(digits, sizeof digits, "%" PRIu64, bits >> i % 64);
        assert_true(pz_read_whole(digits, &whole) && whole == bits >> i % 64);
        const double real = ldexp((double)bits, i % 200 - 160);
        double read;
        assert_ok(pz_read_real(pz_numeral_of(real).text, 0, INFINITY, &read, &error));
        assert_true(read == real);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_reach_the_engine),
        cmocka_unit_test(choices_match_the_engines_enums),
        cmocka_unit_test(spellings_become_canonical),
        cmocka_unit_test(bad_values_are_refused_and_change_nothing),
        cmocka_unit_test(long_lists_are_refused),
        cmocka_unit_test(species_come_from_a_file_and_outlive_it),
        cmocka_unit_test(the_description_has_what_changes_the_result),
        cmocka_unit_test(numbers_survive_a_round_trip)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
