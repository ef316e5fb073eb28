/* Prints the CPU time, in ns a hadron, of a C loop over events on one thread. It is the best of
 * several rounds. from_python.py times the same loop in Python.
 *
 *     draw SURFACE Y_MAX WIDTHS EVENTS ROUNDS
 */
#include <math.h>
#include <particlize/particlize.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static pz_status time_round(const pz_sampler *sampler, uint64_t events, pz_event *event,
                            double *best, pz_error *err) {
    size_t hadrons = 0;
    const clock_t start = clock();
    for (uint64_t number = 0; number < events; number++) {
        const pz_status status = pz_sampler_draw(sampler, number, event, err);
        if (status != PZ_OK)
            return status;
        hadrons += event->count;
    }
    *best = fmin(*best, 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / (double)hadrons);
    return PZ_OK;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        fprintf(stderr, "usage: draw SURFACE Y_MAX WIDTHS EVENTS ROUNDS\n");
        return 2;
    }
    pz_error err;
    pz_settings *settings = NULL;
    pz_gas *gas = NULL;
    pz_surface *surface = NULL;
    pz_sampler *sampler = NULL;
    pz_event event = {0};
    double best = INFINITY;
    bool failed =
        pz_settings_create(&settings, &err) || pz_settings_set(settings, "threads", "1", &err) ||
        pz_settings_set(settings, "seed", "1", &err) ||
        pz_settings_set(settings, "y_max", argv[2], &err) ||
        pz_settings_set(settings, "widths", argv[3], &err) || pz_gas_load(settings, &gas, &err) ||
        pz_surface_load(argv[1], settings, &surface, &err) ||
        pz_sampler_create(surface, gas, settings, &sampler, &err);
    for (long round = strtol(argv[5], NULL, 10); round > 0 && !failed; round--)
        failed = time_round(sampler, strtoull(argv[4], NULL, 10), &event, &best, &err);
    if (failed)
        fprintf(stderr, "%s\n", err.message);
    else
        printf("%.2f\n", best);
    pz_event_release(&event);
    pz_sampler_free(sampler);
    pz_surface_free(surface);
    pz_gas_free(gas);
    pz_settings_free(settings);
    return failed;
}
