/* Creating a sampler, and what it tells about itself. */
#include "core/event/sampler.h"

#include "core/chemistry/chemistry.h"
#include "core/sample/sample.h"

#include <stdlib.h>

#define ADDRESS_OF_STEP(name) &pz_step_##name,
static const pz_event_step *const steps[PZ_STEP_COUNT] = {PZ_STEPS(ADDRESS_OF_STEP)};

/* To iSS and iS3D, a negative seed asks for a fresh one. */
static void warn_of_negative_seed(const pz_settings *s) {
    const uint64_t magnitude = -s->seed.value;
    if (s->seed.given && magnitude >= 1 && magnitude <= INT32_MAX)
        pz_notify(&s->listener, PZ_WARNING,
                  "seed = -%d is a fixed seed, which gives the same events in every run; for a "
                  "fresh one, set seed = auto",
                  (int)magnitude);
}

bool pz_y_max_bounds_eta(const pz_settings *settings) {
    return pz_has_patches(settings) || settings->conserve == PZ_CONSERVE_PAIRS;
}

static pz_status prepare(pz_sampler *sampler, const pz_surface *surface, const pz_gas *gas,
                         const pz_settings *settings, pz_error *err) {
    warn_of_negative_seed(settings);
    pz_gas_warn_of_heavy_flavour(gas, &settings->species, &settings->listener);
    for (int i = 0; i < PZ_STEP_COUNT; i++)
        if (steps[i]->check)
            PZ_TRY(steps[i]->check(settings, err));
    PZ_TRY(pz_primary_sampler_build(&sampler->primary, surface, gas, settings, err));
    if (pz_y_max_bounds_eta(settings))
        sampler->primary.y_max = 0.0F; /* The steps then place the hadrons; see rapidity.h. */

    const pz_prepared prepared = {surface, gas, settings, &sampler->primary, &sampler->conserved};
    for (int i = 0; i < PZ_STEP_COUNT; i++) {
        if (!steps[i]->is_wanted(settings))
            continue;
        pz_chosen_step *step = &sampler->steps[sampler->step_count++];
        step->type = steps[i];
        if (step->type->create)
            PZ_TRY(step->type->create(&prepared, &step->state, err));
    }
    return PZ_OK;
}

pz_status pz_sampler_create(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, pz_sampler **out, pz_error *err) {
    *out = malloc(sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    **out = (pz_sampler){.threads = pz_thread_count(settings), .listener = settings->listener};
    pz_matter matter;
    pz_status status = pz_matter_create(surface, gas, settings, &matter, err);
    if (status == PZ_OK)
        status = prepare(*out, matter.surface, matter.gas, settings, err);
    pz_matter_release(&matter);
    if (status != PZ_OK) {
        pz_sampler_free(*out);
        *out = NULL;
    }
    return status;
}

void pz_sampler_free(pz_sampler *sampler) {
    if (!sampler)
        return;
    for (int i = 0; i < sampler->step_count; i++)
        if (sampler->steps[i].state)
            sampler->steps[i].type->free(sampler->steps[i].state);
    pz_primary_sampler_release(&sampler->primary);
    free(sampler);
}

double pz_sampler_candidates(const pz_sampler *sampler) {
    return pz_primary_candidates(&sampler->primary);
}

/* If at least half of the candidates are kept, the short trial is good to 0.45%. */
double pz_sampler_mean_hadrons(const pz_sampler *sampler) {
    const double hadrons = pz_primary_trial(&sampler->primary, 50000).hadrons;
    return hadrons >= 0.5 * pz_sampler_candidates(sampler)
               ? hadrons
               : pz_primary_trial(&sampler->primary, 200000).hadrons;
}

const int64_t *pz_sampler_net_charges(const pz_sampler *sampler) {
    return sampler->conserved.has_charges ? sampler->conserved.charges : NULL;
}

const pz_patch_summary *pz_sampler_patches(const pz_sampler *sampler) {
    return sampler->conserved.patches.patches > 0 ? &sampler->conserved.patches : NULL;
}

const pz_survey *pz_sampler_survey(const pz_sampler *sampler) {
    return &sampler->primary.survey;
}

uint64_t pz_sampler_seed(const pz_sampler *sampler) {
    return sampler->primary.seed;
}

const char *pz_sampler_instruction_set(const pz_sampler *sampler) {
    return pz_isa_name(sampler->primary.isa);
}

int pz_sampler_threads(const pz_sampler *sampler) {
    return sampler->threads;
}
