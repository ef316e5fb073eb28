/* Creating a sampler, and what it tells about itself. */
#include "core/event/sampler.h"

#include "core/sample/primaries.h"

#include <stdlib.h>

/* A setting that does nothing is most likely a mistake. */
static void warn_of_idle_settings(const pz_settings *s) {
    if (!s->decays && (s->keep_stable.given || s->force_decay.given))
        pz_notify(&s->listener, PZ_WARNING,
                  "keep_stable and force_decay do nothing without decays = on");
    if (!s->decays && s->feed_down != PZ_FEED_DOWN_STRONG)
        pz_notify(&s->listener, PZ_WARNING, "feed_down does nothing without decays = on");
    if (s->conserve == PZ_CONSERVE_NONE && (s->net_b.given || s->net_s.given || s->net_q.given))
        pz_notify(&s->listener, PZ_WARNING,
                  "net_b, net_s and net_q do nothing without conserve = charges");
}

/* To iSS and iS3D, a negative seed asks for a fresh one. */
static void warn_of_negative_seed(const pz_settings *s) {
    const uint64_t magnitude = -s->seed.value;
    if (s->seed.given && magnitude >= 1 && magnitude <= INT32_MAX)
        pz_notify(&s->listener, PZ_WARNING,
                  "seed = -%d is a fixed seed, which gives the same events in every run; for a "
                  "fresh one, set seed = auto",
                  (int)magnitude);
}

static pz_status prepare(pz_sampler *sampler, const pz_surface *surface, const pz_gas *gas,
                         const pz_settings *settings, pz_error *err) {
    warn_of_idle_settings(settings);
    warn_of_negative_seed(settings);
    if (settings->decays) {
        const pz_decay_rules rules = {settings->keep_stable, settings->force_decay,
                                      settings->widths, settings->feed_down};
        PZ_TRY(pz_decayer_create(gas, &rules, &settings->listener, &sampler->decayer, err));
    }
    PZ_TRY(pz_primary_sampler_build(&sampler->primary, surface, gas, settings, err));
    return settings->conserve == PZ_CONSERVE_CHARGES
               ? pz_conservation_create(&sampler->primary, surface, gas, settings,
                                        &sampler->conservation, err)
               : PZ_OK;
}

pz_status pz_sampler_create(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, pz_sampler **out, pz_error *err) {
    *out = malloc(sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    **out = (pz_sampler){.threads = pz_thread_count(settings), .listener = settings->listener};
    const pz_status status = prepare(*out, surface, gas, settings, err);
    if (status != PZ_OK) {
        pz_sampler_free(*out);
        *out = NULL;
    }
    return status;
}

void pz_sampler_free(pz_sampler *sampler) {
    if (!sampler)
        return;
    pz_primary_sampler_release(&sampler->primary);
    pz_conservation_free(sampler->conservation);
    pz_decayer_free(sampler->decayer);
    free(sampler);
}

double pz_sampler_candidates(const pz_sampler *sampler) {
    return pz_primary_candidates(&sampler->primary);
}

double pz_sampler_mean_hadrons(const pz_sampler *sampler) {
    return pz_primary_trial(&sampler->primary, 200000).hadrons;
}

const int64_t *pz_sampler_net_charges(const pz_sampler *sampler) {
    return sampler->conservation ? pz_conservation_totals(sampler->conservation) : NULL;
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
