/* Preparing a surface for sampling. */
#include "core/base/random.h"
#include "core/sample/sampler.h"

#include <stdlib.h>

/* The pass over the cells. A bound's sign tells its process: negative for the modified form. */
typedef struct {
    const pz_surface *surface;
    const pz_cell_rows *rows;
    double baryon_lightness;
    double *signed_bounds;
} census;

static void enter_cell(void *context, size_t index, const pz_rest_cell *rest_cell) {
    const census *c = context;
    if (!pz_rest_cell_emits(rest_cell))
        return;
    const double bound = pz_cell_rows_fill(c->rows, index, &c->surface->cells[index], rest_cell,
                                           c->baryon_lightness);
    c->signed_bounds[index] = rest_cell->f.form == PZ_FORM_MODIFIED ? -bound : bound;
}

static pz_status build_process(pz_primary_sampler *sampler, const census *c, bool modified,
                               pz_error *err) {
    const size_t size = c->surface->count;
    uint32_t *cells = malloc((size + 1) * sizeof *cells);
    double *bounds = malloc((size + 1) * sizeof *bounds);
    size_t count = 0;
    for (size_t i = 0; cells && bounds && i < size; i++) {
        cells[count] = (uint32_t)i;
        bounds[count] = modified ? -c->signed_bounds[i] : c->signed_bounds[i];
        count += bounds[count] > 0.0;
    }
    pz_process *process = &sampler->processes[modified];
    process->modified = modified;
    const pz_status status =
        cells && bounds ? pz_process_build(process, &sampler->rows, cells, bounds, count,
                                           &sampler->species_table, &sampler->densities, err)
                        : pz_out_of_memory(err);
    free(cells);
    free(bounds);
    return status;
}

static pz_status build_processes(pz_primary_sampler *sampler, const pz_medium *medium,
                                 const pz_surface *surface, const pz_settings *settings,
                                 pz_error *err) {
    PZ_TRY(pz_cell_rows_allocate(&sampler->rows, surface, medium->charged, err));
    census c = {surface, &sampler->rows, pz_species_table_baryon_lightness(&sampler->species_table),
                calloc(surface->count + 1, sizeof *c.signed_bounds)};
    if (!c.signed_bounds)
        return pz_out_of_memory(err);
    pz_status status =
        pz_medium_survey(medium, surface, settings, enter_cell, &c, &sampler->survey, err);
    for (int p = 0; p < PZ_PROCESSES && status == PZ_OK; p++)
        status = build_process(sampler, &c, p == 1, err);
    free(c.signed_bounds);
    return status;
}

pz_status pz_primary_sampler_build(pz_primary_sampler *sampler, const pz_surface *surface,
                                   const pz_gas *gas, const pz_settings *settings, pz_error *err) {
    *sampler = (pz_primary_sampler){
        .densities.cache = gas->cache,
        .boost_invariant = surface->boost_invariant,
        .window = surface->boost_invariant ? 2.0 * settings->y_max : 1.0,
        .y_max = (float)settings->y_max,
        .spread_eta = (float)settings->spread_eta,
        .spread_xy = settings->spread_xy,
        .seed = settings->seed.given ? settings->seed.value : pz_fresh_seed(),
        .surface_index = settings->surface_index,
    };
    PZ_TRY(pz_isa_select(&sampler->isa, err));
    PZ_TRY(pz_species_table_build(gas, settings, &sampler->species_table, err));
    pz_medium *medium;
    PZ_TRY(pz_medium_create(surface, gas, settings, &medium, err));
    const pz_status status = build_processes(sampler, medium, surface, settings, err);
    pz_medium_free(medium);
    PZ_TRY(status);
    PZ_TRY(pz_momentum_envelopes_build(&sampler->densities, &sampler->envelopes,
                                       &sampler->envelope_area, err));
    sampler->densities.cache = NULL; /* the sampler may outlive the gas */

    for (int p = 0; p < PZ_PROCESSES; p++)
        sampler->candidates[p] =
            sampler->processes[p].all.rate * sampler->envelope_area * sampler->window;
    if (!(pz_primary_candidates(sampler) <= PZ_MAX_CANDIDATES))
        return pz_fail(err, PZ_BAD_INPUT,
                       "an event would take %.3g trial hadrons, and the limit is %g; check the "
                       "surface's units, or choose fewer `species`",
                       pz_primary_candidates(sampler), PZ_MAX_CANDIDATES);
    return PZ_OK;
}

void pz_primary_sampler_release(pz_primary_sampler *sampler) {
    pz_cell_rows_release(&sampler->rows);
    pz_species_table_release(&sampler->species_table);
    pz_density_release(&sampler->densities);
    free(sampler->envelopes);
    for (int p = 0; p < PZ_PROCESSES; p++)
        pz_process_release(&sampler->processes[p]);
}
