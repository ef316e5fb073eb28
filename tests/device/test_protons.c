/* The GPU back end against the reference values for protons, with each model. */
#include "core/base/memory.h"
#include "core/base/settings.h"
#include "cuda/launch.h"
#include "tests/device/emulator.h"
#include "tests/support/spectra.h"

enum { PROTON = 2212, MODELS = 5 };
static const double TOLERANCE = 1e-3; /* that of quadrature = fast */

static pz_gas *gas;

static pz_spectra *protons_of(const pz_surface *surface, pz_settings *settings) {
    settings->gpu = backend_under_test();
    assert_ok(pz_settings_set(settings, "backend", "cuda", &error));
    assert_ok(pz_settings_set(settings, "species", "2212", &error));
    return spectra_for(surface, gas, settings, 0);
}

static pz_surface *in_pieces(pz_cell cell, size_t count) {
    static pz_cell pieces[PZ_CHUNK_CELLS + 1];
    for (int mu = 0; mu < 4; mu++)
        cell.dsigma[mu] /= count;
    for (size_t i = 0; i < count; i++)
        pieces[i] = cell;
    return surface_from(pieces, count, "off");
}

static void check_pieces(pz_cell cell, size_t count, const reference_table *row, bool with_grid) {
    pz_surface *surface = in_pieces(cell, count);
    pz_spectra *spectra =
        protons_of(surface, settings_with("deltaf", row->word[1], "pt", "1", "y", "-5:7:1",
                                          "observables", with_grid ? "all" : "spacetime", NULL));
    assert_relative(integral_of(spectra, PROTON, "dN_detas"), row->number[4], TOLERANCE);
    if (with_grid) {
        assert_relative(integral_of(spectra, PROTON, "dN_dy"), row->number[4], TOLERANCE);
        assert_relative(*values_of(spectra, PROTON, "mean_pT"), row->number[5], TOLERANCE);
    }
    pz_spectra_free(spectra);
    pz_surface_free(surface);
}

/* The grid is slow to emulate, so each model takes it at one count, and under sanitizers only the
 * model whose count is 1. */
static void a_cell_cut_in_pieces_meets_the_reference(void **state) {
    (void)state;
    const size_t counts[MODELS] = {PZ_CHUNK_CELLS + 1, PZ_CHUNK_CELLS - 1, PZ_BLOCK_THREADS + 1, 1,
                                   PZ_BLOCK_THREADS - 1};
    pz_surface *whole = surface_at(TEST_DATA("reference/cells/diffusion.dat"));
    size_t model = 0;
    for (reference_table row = open_reference("cells.tsv"); next_reference_row(&row);) {
        if (strcmp(row.word[0], "diffusion") != 0 || row.number[3] != PROTON)
            continue;
        for (size_t c = 0; c < PZ_LENGTH(counts); c++)
            check_pieces(*pz_surface_cells(whole), counts[c], &row,
                         c == model && (counts[c] == 1 || sample_size(1.0) >= 1.0));
        model++;
    }
    assert_int_equal(model, MODELS);
    pz_surface_free(whole);
}

static void a_boost_invariant_surface_meets_the_reference(void **state) {
    (void)state;
    pz_surface *surface = surface_at(TEST_DATA("reference/small_surface.dat"));
    int models = 0;
    for (reference_table row = open_reference("yields.tsv"); next_reference_row(&row);) {
        if (strcmp(row.word[0], "small_surface.dat") != 0 || row.number[4] != PROTON)
            continue;
        pz_spectra *spectra =
            protons_of(surface, settings_with("deltaf", row.word[2], "pt", "1", NULL));
        assert_relative(*values_of(spectra, PROTON, "dN_dy"), row.number[5], TOLERANCE);
        assert_relative(*values_of(spectra, PROTON, "mean_pT"), row.number[6], TOLERANCE);
        pz_spectra_free(spectra);
        models++;
    }
    assert_int_equal(models, MODELS);
    pz_surface_free(surface);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cell_cut_in_pieces_meets_the_reference),
        cmocka_unit_test(a_boost_invariant_surface_meets_the_reference),
    };
    gas = gas_named("small_gas.dat");
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    pz_gas_free(gas);
    return failures;
}
