/* Preparing a surface for sampling: step 1 of the method in sample.h. */
#include "core/base/random.h"
#include "core/sample/sampler.h"

#include <stdlib.h>

/* What the pass over the cells finds out about each. */
typedef struct {
    const pz_surface *surface;
    const pz_cell_rows *rows;
    const pz_linear_yields *linear; /* NULL unless yields are linear */
    double baryon_lightness;
    double *flux_bounds; /* 0 for a cell that emits nothing */
    uint8_t *forms;
} cell_pass;

static void enter_cell(void *context, size_t index, const pz_rest_cell *rest_cell) {
    const cell_pass *pass = context;
    if (!pz_rest_cell_emits(rest_cell))
        return;
    pass->flux_bounds[index] = pz_cell_rows_fill(pass->rows, index, &pass->surface->cells[index],
                                                 rest_cell, pass->baryon_lightness);
    if (pass->linear && pass->flux_bounds[index] > 0.0)
        pass->flux_bounds[index] = pz_linear_yields_fill(pass->linear, index, rest_cell);
    pass->forms[index] = (uint8_t)rest_cell->f.form;
}

/* Builds the process of one form from the `count` emitting cells that have it. */
static pz_status build_process(pz_primary_sampler *sampler, const cell_pass *pass, pz_form form,
                               size_t count, pz_error *err) {
    uint32_t *cells = malloc((count + 1) * sizeof *cells);
    double *bounds = malloc((count + 1) * sizeof *bounds);
    for (size_t i = 0, found = 0; cells && bounds && found < count; i++) {
        cells[found] = (uint32_t)i;
        bounds[found] = pass->flux_bounds[i];
        found += (pass->forms[i] == form) & (pass->flux_bounds[i] > 0.0);
    }
    pz_process *process = &sampler->processes[form];
    process->form = form;
    process->linear = pass->linear;
    const pz_status status =
        cells && bounds ? pz_process_build(process, &sampler->rows, cells, bounds, count,
                                           &sampler->species_table, &sampler->densities, err)
                        : pz_out_of_memory(err);
    free(cells);
    free(bounds);
    return status;
}

static pz_status build_each_process(pz_primary_sampler *sampler, const cell_pass *pass,
                                    const pz_model *model, pz_error *err) {
    size_t counts[PZ_FORM_COUNT] = {0};
    for (size_t i = 0; i < pass->surface->count; i++)
        counts[pass->forms[i]] += pass->flux_bounds[i] > 0.0;
    for (pz_form form = 0; form < PZ_FORM_COUNT; form++) {
        if (counts[form] > 0 && !pz_form_may_occur(form, model->form))
            return pz_fail(err, PZ_FAILED, "the model %s gives a form that its pz_model omits",
                           model->name);
        PZ_TRY(build_process(sampler, pass, form, counts[form], err));
    }
    return PZ_OK;
}

static pz_status build_processes(pz_primary_sampler *sampler, const pz_medium *medium,
                                 const pz_surface *surface, const pz_settings *settings,
                                 pz_error *err) {
    if (medium->model->weight)
        sampler->weight = *medium->model->weight;
    sampler->antiparticles_differ =
        medium->model->weight ? medium->mu || medium->diffusion : medium->charged;
    PZ_TRY(pz_cell_rows_allocate(&sampler->rows, surface, medium, err));
    if (medium->linear_yields)
        PZ_TRY(pz_linear_yields_allocate(&sampler->linear, surface->count, err));
    cell_pass pass = {surface,
                      &sampler->rows,
                      medium->linear_yields ? &sampler->linear : NULL,
                      pz_species_table_baryon_lightness(&sampler->species_table),
                      calloc(surface->count + 1, sizeof *pass.flux_bounds),
                      calloc(surface->count + 1, sizeof *pass.forms)};
    pz_status status =
        pass.flux_bounds && pass.forms
            ? pz_medium_survey(medium, surface, settings, enter_cell, &pass, &sampler->survey, err)
            : pz_out_of_memory(err);
    if (status == PZ_OK)
        status = build_each_process(sampler, &pass, medium->model, err);
    free(pass.flux_bounds);
    free(pass.forms);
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
    free(sampler->linear.rows);
    free(sampler->envelopes);
    for (int p = 0; p < PZ_PROCESSES; p++)
        pz_process_release(&sampler->processes[p]);
}
