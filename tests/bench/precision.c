/* The paper's hardest test. The whole gas is sampled with PTM, and pi+, K+ and p are compared with
 * the `fine` integral. `particlize validate` would sample those three alone.
 *
 *     build/tests/precision SURFACE EVENTS
 */
#include <math.h>
#include <particlize/particlize.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
    pz_settings *settings;
    pz_gas *gas;
    pz_surface *surface;
    pz_sampler *sampler;
    pz_histograms *histograms;
    pz_spectra *exact;
    pz_validation *validation;
} test;

static pz_status prepare(test *t, const char *path, pz_error *err) {
    static const char *const settings[][2] = {
        {"deltaf", "ptm"}, {"seed", "1"}, {"quadrature", "fine"}, {"observables", "all"}};
    pz_status status = pz_settings_create(&t->settings, err);
    for (size_t i = 0; status == PZ_OK && i < sizeof settings / sizeof *settings; i++)
        status = pz_settings_set(t->settings, settings[i][0], settings[i][1], err);
    if (status == PZ_OK)
        status = pz_gas_load(t->settings, &t->gas, err);
    if (status == PZ_OK)
        status = pz_surface_load(path, t->settings, &t->surface, err);
    if (status == PZ_OK)
        status = pz_sampler_create(t->surface, t->gas, t->settings, &t->sampler, err);
    if (status == PZ_OK)
        status = pz_histograms_create(t->surface, t->gas, t->settings, &t->histograms, err);
    return status;
}

static pz_status sample(const test *t, uint64_t events, pz_error *err) {
    const pz_sink sink = pz_histograms_sink(t->histograms);
    const clock_t start = clock();
    const pz_status status = pz_sampler_stream(t->sampler, 0, events, &sink, err);
    printf("%.3g hadrons in %.0f s of CPU\n", (double)events * pz_sampler_mean_hadrons(t->sampler),
           (double)(clock() - start) / CLOCKS_PER_SEC);
    return status;
}

/* Of the sum over the bins. The limit has 95% confidence, with the quadrature's error added. */
static void print_bias(const pz_comparison *c) {
    double sampled = 0.0, variance = 0.0, exact = 0.0, quadrature = 0.0;
    for (size_t i = 0; i < c->sampled->size; i++) {
        sampled += c->sampled->values[i];
        variance += c->sampled->errors[i] * c->sampled->errors[i];
        exact += c->continuous->values[i];
        quadrature += c->continuous->errors[i];
    }
    const double deviation = sampled / exact - 1.0, error = sqrt(variance) / exact;
    quadrature /= exact;
    printf("  %+.1e +- %.1e, quadrature %.0e, bias below %.1e", deviation, error, quadrature,
           fabs(deviation) + 1.96 * error + quadrature);
}

static void report(const pz_validation *validation) {
    double chi2 = 0.0;
    size_t dof = 0;
    for (size_t i = 0; i < validation->count; i++) {
        const pz_comparison *c = pz_validation_comparison(validation, i);
        printf("%5d %-18s chi2 %8.1f, dof %4zu, largest pull %.1f", c->pdg, c->sampled->name,
               c->chi2, c->dof, c->max_pull);
        if (strcmp(c->sampled->name, "mean_pT") == 0 || strcmp(c->sampled->name, "dN_dy") == 0)
            print_bias(c);
        printf("\n");
        chi2 += c->chi2;
        dof += c->dof;
    }
    printf("chi2 %.0f, dof %zu, p = %.2g: %s\n", chi2, dof, validation->p_value,
           validation->passed ? "passed" : "FAILED");
}

int main(int argc, char **argv) {
    const double events = argc == 3 ? strtod(argv[2], NULL) : 0.0;
    if (!(events >= 1.0 && events <= 1e12)) {
        fprintf(stderr, "usage: precision SURFACE EVENTS\n");
        return 2;
    }
    test t = {0};
    pz_error err;
    const bool failed =
        prepare(&t, argv[1], &err) || sample(&t, (uint64_t)events, &err) ||
        pz_spectra_create(t.surface, t.gas, t.settings, PZ_SPECTRA_BINNED | PZ_SPECTRA_ERRORS,
                          &t.exact, &err) ||
        pz_validation_create(t.histograms, t.exact, t.settings, &t.validation, &err);
    if (failed)
        fprintf(stderr, "%s\n", err.message);
    else
        report(t.validation);
    const int status = failed ? 1 : t.validation->passed ? 0 : 3;

    pz_validation_free(t.validation);
    pz_spectra_free(t.exact);
    pz_histograms_free(t.histograms);
    pz_sampler_free(t.sampler);
    pz_surface_free(t.surface);
    pz_gas_free(t.gas);
    pz_settings_free(t.settings);
    return status;
}
