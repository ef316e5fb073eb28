/* particlize inside a hydro code: the cells go from the surface finder to the sampler in memory.
 *
 *     cc hydro.c $(pkg-config --cflags --libs particlize) -lm -o hydro
 *     ./hydro
 *
 * The hydro is a toy, Bjorken flow with a Gaussian profile. Yours replaces the first part. */
#include <inttypes.h>
#include <math.h>
#include <particlize/particlize.h>
#include <stdio.h>

/* ---- The hydro ---- */

enum { SIDE = 100, HYDRO_EVENTS = 3, SAMPLES = 500 };
static const double step = 0.25, time_step = 0.02; /* fm */
static const double tau0 = 0.6, radius = 5.0;      /* fm */
static const double T_switch = 0.15;               /* GeV */

/* The entropy density, which goes as T^3, has a Gaussian profile and thins out as 1/tau. */
static double temperature(double T0, double tau, double x, double y) {
    return T0 * cbrt(exp(-(x * x + y * y) / (2 * radius * radius)) * tau0 / tau);
}

/* Where a column of the grid crosses the isotherm. dsigma has a lower index, so it points against
 * the gradient of T, and it includes the Jacobian tau. Fields that are not named are zero: here
 * the transverse flow, the viscous stresses and the chemical potentials. */
static pz_cell crossing(double tau, double x, double y) {
    const double volume = tau * step * step;      /* fm^3 for each unit of eta */
    const double slope = tau / (radius * radius); /* (dT/dx) / (dT/dtau), over x */
    return (pz_cell){.tau = tau,
                     .x = x,
                     .y = y,
                     .dsigma = {volume, volume * slope * x, volume * slope * y},
                     .T = T_switch};
}

/* Follows each column until it has cooled, and returns the number of cells. */
static size_t evolve(double T0, pz_cell cells[SIDE * SIDE]) {
    size_t count = 0;
    for (int i = 0; i < SIDE; i++)
        for (int j = 0; j < SIDE; j++) {
            const double x = (i + 0.5 - 0.5 * SIDE) * step, y = (j + 0.5 - 0.5 * SIDE) * step;
            int steps = 0;
            while (temperature(T0, tau0 + steps * time_step, x, y) > T_switch)
                steps++;
            if (steps > 0)
                cells[count++] = crossing(tau0 + (steps - 0.5) * time_step, x, y);
        }
    return count;
}

/* ---- Particlization ---- */

/* The library prints nothing itself. */
static void print_notice(void *context, pz_notice_level level, const char *message) {
    fprintf(context, "%s: %s\n", level == PZ_WARNING ? "warning" : "note", message);
}

/* Gets the sampled events one at a time, in order. An afterburner would take them here. */
static pz_status count_pions(void *context, const pz_event *event, const char *bytes, size_t size,
                             pz_error *err) {
    (void)bytes, (void)size, (void)err;
    uint64_t *pions = context;
    for (size_t i = 0; i < event->count; i++)
        *pions += event->hadrons[i].pdg == 211;
    return PZ_OK;
}

/* PZ_OK is 0, so each chain of calls stops at its first failure. */
static bool run_hydro_event(int index, pz_settings *settings, const pz_gas *gas, pz_error *err) {
    static pz_cell cells[SIDE * SIDE];
    const double T0 = 0.25 + 0.05 * index;
    const size_t count = evolve(T0, cells);

    /* One seed serves the whole run: the index gives each surface its own random numbers. */
    char text[16];
    snprintf(text, sizeof text, "%d", index);
    pz_surface *surface = NULL;
    pz_sampler *sampler = NULL;
    uint64_t pions = 0;
    const pz_sink sink = {.context = &pions, .accept = count_pions};
    const bool failed = pz_settings_set(settings, "surface_index", text, err) ||
                        pz_surface_create(cells, count, settings, &surface, err) ||
                        pz_sampler_create(surface, gas, settings, &sampler, err) ||
                        pz_sampler_stream(sampler, 0, SAMPLES, &sink, err);
    if (!failed)
        printf("T0 = %.2f GeV: %zu cells, %.1f fm^3, %" PRIu64 " pi+ in %d samples\n", T0, count,
               pz_surface_volume(surface), pions, SAMPLES);

    pz_sampler_free(sampler);
    pz_surface_free(surface);
    return !failed;
}

int main(void) {
    pz_error err;
    pz_settings *settings = NULL;
    pz_gas *gas = NULL;

    bool failed = pz_settings_create(&settings, &err);
    if (!failed)
        pz_settings_on_notice(settings, print_notice, stderr);
    failed = failed || pz_settings_set(settings, "seed", "1", &err) ||
             pz_settings_set(settings, "boost_invariant", "on", &err) ||
             pz_settings_set(settings, "y_max", "0.5", &err) ||
             pz_gas_load(settings, &gas, &err); /* once, for all hydro events */
    for (int index = 0; index < HYDRO_EVENTS && !failed; index++)
        failed = !run_hydro_event(index, settings, gas, &err);
    if (failed)
        fprintf(stderr, "%s\n", err.message);

    pz_gas_free(gas);
    pz_settings_free(settings);
    return failed;
}
