#include "tests/support/model_reference.h"

#include "core/surface/cell.h"
#include "tests/support/spectra.h"

const char *reference_text(const char *text, const char *key) {
    char quoted[64];
    snprintf(quoted, sizeof quoted, "\"%s\": ", key);
    const char *found = strstr(text, quoted);
    return found ? found + strlen(quoted) : NULL;
}

typedef struct {
    char text[64];
} word;

static word word_after(const char *line, const char *key) {
    word w;
    assert_int_equal(sscanf(reference_text(line, key), "\"%63[^\"]", w.text), 1);
    return w;
}

pz_cell reference_cell(const char *line) {
    const char *begin = reference_text(line, "cell"), *end = strchr(begin, '}');
    double values[PZ_CELL_FIELDS];
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++) {
        const char *value = reference_text(begin, pz_cell_field_name(i));
        values[i] = value && value < end ? strtod(value, NULL) : 0.0;
    }
    pz_cell cell;
    memcpy(&cell, values, sizeof cell);
    return cell;
}

pz_settings *reference_settings(const char *line, const char *species) {
    return settings_with("deltaf", word_after(line, "deltaf").text, "rematch",
                         word_after(line, "rematch").text, "charges",
                         word_after(line, "charges").text, "species", species, "seed", "3", "pt",
                         "1", "y", "-5:7:1", "quadrature", "fine", "threads", "1", NULL);
}

/* `expected` holds N, and the means of pT, E, px, py and pz. */
static void expect_sampled(const char *line, const char *species, const pz_surface *surface,
                           const pz_gas *gas, const double expected[6]) {
    const double hadrons = sample_size(1e5);
    pz_surface *large = enlarged(surface, hadrons / expected[0]);
    pz_sampler *sampler = sampler_for(large, gas, reference_settings(line, species));
    pz_event event = {0};
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    const double count = (double)event.count;
    assert_near(count, hadrons, 4.5 * sqrt(hadrons));
    double sums[5] = {0}, squares[5] = {0};
    for (const pz_hadron *h = event.hadrons; h < event.hadrons + event.count; h++) {
        const double values[5] = {sqrt(h->px * h->px + h->py * h->py), h->E, h->px, h->py, h->pz};
        for (int k = 0; k < 5; k++) {
            sums[k] += values[k] - expected[1 + k];
            squares[k] += (values[k] - expected[1 + k]) * (values[k] - expected[1 + k]);
        }
    }
    for (int k = 0; k < 5; k++)
        assert_near(sums[k], 0.0, 4.5 * sqrt(squares[k]));
    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_surface_free(large);
}

void expect_emitted(const char *line, const char *species, const pz_surface *surface,
                    const pz_gas *gas, bool on_grid) {
    double expected[6];
    char *next = (char *)reference_text(reference_text(line, "emitted"), species);
    for (int k = 0; k < 6; k++)
        expected[k] = strtod(next + 1, &next);
    const int32_t pdg = (int32_t)strtol(species, NULL, 10);
    pz_settings *settings = reference_settings(line, species);
    assert_ok(pz_settings_set(settings, "observables", on_grid ? "momentum" : "spacetime", &error));
    pz_spectra *spectra = spectra_for(surface, gas, settings, 0);
    const double N = integral_of(spectra, pdg, on_grid ? "dN_dy" : "dN_detas");
    /* The clamp has a sharp edge for these pions, which the file's quadrature misses by 2.04e-4.
     * This value is from 20000 steps in |p|. */
    if (pdg == 211 && strstr(line, "collapsed") && strstr(line, "grad-ce"))
        expected[0] = 1.668998;
    if (expected[0] == 0.0) /* The file gives the means, but no N below 1e-10. */
        expected[0] = fmin(N, 1e-10);
    assert_relative(N, expected[0], 2e-4);
    if (on_grid)
        assert_relative(*values_of(spectra, pdg, "mean_pT"), expected[1], 2e-4);
    pz_spectra_free(spectra);
    expect_sampled(line, species, surface, gas, expected);
}

void reference_numbers(const char *text, const char *key, double *numbers, int count) {
    char *next = (char *)reference_text(text, key);
    assert_non_null(next);
    for (int k = 0; k < count; k++)
        numbers[k] = strtod(next + (count > 1), &next);
}
