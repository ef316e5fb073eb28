/* The integrator against the reference values, for each quadrature and instruction set. */
#include "tests/support/spectra.h"

static const char *const PT_POINTS = "0.015,0.105,0.315,0.615,1.005,1.515,2.025,2.985";

enum { MOST_RUNS = 40 };

/* Rows with the same surface and model share one integration. */
typedef struct {
    const char *quadrature;
    double floor; /* of the tolerances */
    char keys[MOST_RUNS][128];
    pz_spectra *runs[MOST_RUNS];
    const char *key; /* and the spectra, of the current row */
    const pz_spectra *spectra;
    int stride, turn; /* Only every stride-th integration is made, from number `turn` on. */
    int count, rows, failures;
} comparison;

/* False if the row is left out. */
static bool integrate(comparison *c, const char *file, const char *table, pz_settings *settings) {
    char key[sizeof c->keys[0]], path[4096];
    snprintf(key, sizeof key, "%s %s", file, pz_settings_get(settings, "deltaf"));
    int i = 0;
    while (i < c->count && strcmp(key, c->keys[i]) != 0)
        i++;
    if (i == MOST_RUNS)
        fail_here("too many surfaces and models");
    if (i == c->count)
        memcpy(c->keys[c->count++], key, sizeof key);
    if (!c->runs[i] && i % c->stride == c->turn) {
        snprintf(path, sizeof path, "%s%s", TEST_DATA("reference/"), file);
        pz_gas *gas = gas_named(table);
        pz_surface *surface = surface_at(path);
        assert_ok(pz_settings_set(settings, "quadrature", c->quadrature, &error));
        c->runs[i] = spectra_for(surface, gas, settings, 0);
        pz_surface_free(surface);
        pz_gas_free(gas);
    } else {
        pz_settings_free(settings);
    }
    c->key = c->keys[i];
    c->spectra = c->runs[i];
    c->rows += c->spectra != NULL;
    return c->spectra != NULL;
}

/* The tolerance is relative to `scale`. */
static void compare(comparison *c, const char *what, int32_t pdg, double got, double expected,
                    double scale, double tolerance) {
    if (fabs(got - expected) <= scale * fmax(tolerance, c->floor))
        return;
    print_error("%s, %s, %d: %s = %.7g, not %.7g\n", c->quadrature, c->key, pdg, what, got,
                expected);
    c->failures++;
}

static void compare_spectra(comparison *c, const char *table) {
    for (reference_table row = open_reference("spectra.tsv"); next_reference_row(&row);) {
        if (strcmp(row.word[1], table) != 0)
            continue;
        if (!integrate(c, row.word[0], table,
                       settings_with("deltaf", row.word[2], "pt", PT_POINTS, NULL)))
            continue;
        const int32_t pdg = (int32_t)row.number[3];
        const pz_observable *spectrum = observable_of(c->spectra, pdg, "dN_2pipTdpTdy");
        size_t i = 0;
        while (i + 1 < spectrum->size && spectrum->axes[1]->points[i] != row.number[4])
            i++;
        const double *v = values_of(c->spectra, pdg, "vn_pT_real") + 6 * i;
        compare(c, "spectrum", pdg, spectrum->values[i], row.number[5], row.number[5], 2e-3);
        compare(c, "v2", pdg, v[1], row.number[6], 1.0, 2e-3);
        compare(c, "v4", pdg, v[3], row.number[7], 1.0, 2e-3);
    }
}

static void compare_yields(comparison *c, const char *table) {
    for (reference_table row = open_reference("yields.tsv"); next_reference_row(&row);) {
        if (strcmp(row.word[1], table) != 0)
            continue;
        if (!integrate(c, row.word[0], table,
                       settings_with("deltaf", row.word[2], "pt", PT_POINTS, NULL)))
            continue;
        const int32_t pdg = (int32_t)row.number[4];
        const double dN_dy = row.number[5], pT = row.number[6];
        compare(c, "dN/dy", pdg, *values_of(c->spectra, pdg, "dN_dy"), dN_dy, dN_dy, 2e-4);
        compare(c, "<pT>", pdg, *values_of(c->spectra, pdg, "mean_pT"), pT, pT, 2e-4);
        assert_int_equal(pz_spectra_survey(c->spectra)->fallback.cells, row.number[3]);
    }
}

static void compare_surfaces(comparison *c, const char *table) {
    compare_spectra(c, table);
    compare_yields(c, table);
}

/* N comes twice: from the lab-frame grid, and from the rest-frame integral. */
static void compare_cells(comparison *c, const char *table) {
    for (reference_table row = open_reference("cells.tsv"); next_reference_row(&row);) {
        char file[256];
        snprintf(file, sizeof file, "cells/%s.dat", row.word[0]);
        if (!integrate(c, file, table,
                       settings_with("deltaf", row.word[1], "species", "211,321,2212,-2212", "pt",
                                     "1", "y", "-5:7:1", "observables", "all", NULL)))
            continue;
        const int32_t pdg = (int32_t)row.number[3];
        const double N = row.number[4], pT = row.number[5], scale = N > 0.0 ? N : 1e-8;
        compare(c, "N", pdg, integral_of(c->spectra, pdg, "dN_dy"), N, scale, 1e-4);
        compare(c, "rest-frame N", pdg, integral_of(c->spectra, pdg, "dN_detas"), N, scale, 1e-4);
        if (N > 0.0)
            compare(c, "<pT>", pdg, *values_of(c->spectra, pdg, "mean_pT"), pT, pT, 1e-4);
    }
}

/* The slow plain set takes a quarter of the costly cases, unless the run is a long one. Under
 * sanitizers, where nothing vectorises, a quarter of the `fast` ones run on one set. */
static void run(void (*compare_rows)(comparison *, const char *), const char *table,
                int quadratures) {
    static const char *const names[] = {"fast", "fine", "paper"};
    const bool brief = sample_size(1.0) < 1.0;
    pz_gas_free(gas_named(table));
    for (int isa = 0; use_instruction_set(isa); isa++)
        for (int q = 0; q < (brief ? isa == 0 : quadratures); q++) {
            const char *set = getenv("PARTICLIZE_ISA");
            const bool plain = set && strcmp(set, "plain") == 0;
            comparison c = {.quadrature = names[q],
                            .floor = q == 0 ? 1e-3 : 0.0,
                            .stride = brief || (q > 0 && plain && sample_size(1.0) == 1.0) ? 4 : 1};
            /* Single cells are integrated several times over, so the sets take turns at them. */
            if (compare_rows == compare_cells && !brief && sample_size(1.0) == 1.0) {
                c.stride = q > 0 || plain ? 8 : 2;
                c.turn = (isa + 4) % c.stride;
            }
            compare_rows(&c, table);
            for (int i = 0; i < c.count; i++)
                pz_spectra_free(c.runs[i]);
            assert_true(c.rows >= 15);
            assert_int_equal(c.failures, 0);
        }
}

static void the_small_surface_meets_the_reference(void **state) {
    (void)state;
    run(compare_surfaces, "small_gas.dat", 3);
}

static void real_surfaces_meet_the_reference(void **state) {
    (void)state;
    run(compare_surfaces, "pdg_smash.dat", 3);
}

static void cells_meet_the_reference(void **state) {
    (void)state;
    run(compare_cells, "small_gas.dat", 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_small_surface_meets_the_reference),
        cmocka_unit_test(real_surfaces_meet_the_reference),
        cmocka_unit_test(cells_meet_the_reference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
