#include "core/integrate/integrator.h"

#include "core/gas/lines.h"

#include <stdlib.h>

pz_integral_options pz_integral_options_of(const pz_settings *settings) {
    return (pz_integral_options){.outflow = settings->outflow,
                                 .regulate = settings->regulate,
                                 .linear_yields = settings->mean_yields == PZ_YIELDS_LINEAR,
                                 .bulk = settings->bulk,
                                 .diffusion = settings->diffusion,
                                 .quadrature = settings->quadrature,
                                 .backend = settings->backend};
}

static void rate_cell(void *context, size_t index, const pz_rest_cell *rest_cell) {
    pz_integrator *integrator = context;
    const pz_surface *surface = integrator->batch.surface;
    integrator->ratings[index] =
        pz_rate_cell(&surface->cells[index], rest_cell, surface->boost_invariant);
}

pz_status pz_integrator_create(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, pz_integral_options options,
                               pz_integrator **out, pz_error *err) {
    pz_integrator *integrator = *out = calloc(1, sizeof *integrator);
    if (!integrator)
        return pz_out_of_memory(err);
    pz_matter *matter = &integrator->matter;
    pz_batch *batch = &integrator->batch;
    pz_status status = pz_matter_create(surface, gas, settings, matter, err);
    integrator->gas = matter->gas;
    integrator->given_gas = gas;
    if (status == PZ_OK)
        status = pz_batch_open(batch, matter->surface, matter->gas, settings, options, err);
    integrator->ratings = calloc(surface->count + 1, sizeof *integrator->ratings);
    if (status == PZ_OK && !integrator->ratings)
        status = pz_out_of_memory(err);
    if (status == PZ_OK)
        status = pz_medium_survey(batch->medium, matter->surface, &batch->settings, rate_cell,
                                  integrator, &integrator->survey, err);
    if (status != PZ_OK) {
        pz_integrator_free(integrator);
        *out = NULL;
    }
    return status;
}

void pz_integrator_free(pz_integrator *integrator) {
    if (!integrator)
        return;
    if (integrator->batch.surface)
        pz_batch_close(&integrator->batch);
    pz_matter_release(&integrator->matter);
    free(integrator->ratings);
    free(integrator);
}

const pz_survey *pz_integrator_survey(const pz_integrator *integrator) {
    return &integrator->survey;
}

pz_status pz_integrate_species(pz_integrator *integrator, const pz_species *species,
                               pz_add_batch *add, void *context, pz_error *err) {
    pz_batch *batch = &integrator->batch;
    const pz_mass_line line =
        pz_line_of(integrator->gas, pz_gas_find(integrator->gas, species->pdg));
    pz_mass_rule rule;
    pz_mass_rule_for(&line, &rule);
    for (size_t b = 0, batches = pz_batch_count(batch->surface); b < batches; b++) {
        pz_batch_load(batch, b);
        for (int i = 0; i < rule.count; i++) {
            pz_species_constants constants = pz_constants_of(integrator->gas, species);
            constants.mass = (float)rule.mass[i];
            PZ_TRY(pz_batch_weigh(batch, constants, (uint32_t)i + 1U, err));
            PZ_TRY(add(batch, species->degeneracy * rule.weight[i], context, err));
        }
        PZ_TRY(pz_progress(&batch->settings.listener, "integrating", (b + 1.0) / batches, err));
    }
    return PZ_OK;
}
