/* Prints the CPU time, in ns a cell, from an array of cells to a sampler, as a hydro code that
 * embeds the library pays it for each event. It is the best of several rounds. bench.py runs this.
 *
 *     prepare SURFACE MODEL
 */
#include <math.h>
#include <particlize/particlize.h>
#include <stdio.h>
#include <time.h>

enum { ROUNDS = 5 };

static pz_status time_rounds(const pz_surface *loaded, const pz_gas *gas,
                             const pz_settings *settings, pz_error *err) {
    const size_t count = pz_surface_size(loaded);
    double best = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        pz_surface *surface = NULL;
        pz_sampler *sampler = NULL;
        const clock_t start = clock();
        pz_status status =
            pz_surface_create(pz_surface_cells(loaded), count, settings, &surface, err);
        if (status == PZ_OK)
            status = pz_sampler_create(surface, gas, settings, &sampler, err);
        pz_sampler_free(sampler);
        pz_surface_free(surface);
        if (status != PZ_OK)
            return status;
        best = fmin(best, (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    printf("%.1f\n", 1e9 * best / (double)count);
    return PZ_OK;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: prepare SURFACE MODEL\n");
        return 2;
    }
    pz_error err;
    pz_settings *settings = NULL;
    pz_gas *gas = NULL;
    pz_surface *surface = NULL;
    const bool failed =
        pz_settings_create(&settings, &err) || pz_settings_set(settings, "threads", "1", &err) ||
        pz_settings_set(settings, "deltaf", argv[2], &err) || pz_gas_load(settings, &gas, &err) ||
        pz_surface_load(argv[1], settings, &surface, &err) ||
        time_rounds(surface, gas, settings, &err);
    if (failed)
        fprintf(stderr, "%s\n", err.message);
    pz_surface_free(surface);
    pz_gas_free(gas);
    pz_settings_free(settings);
    return failed;
}
