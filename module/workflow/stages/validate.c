#include "cuda/backend.h"
#include "module/workflow/events.h"
#include "module/workflow/report.h"
#include "module/workflow/tables.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { OPTIONS = PZ_SPECTRA_BINNED | PZ_SPECTRA_ERRORS };

/* Safely below the 25 hadrons that one comparison needs, as the sampler's mean is an estimate. */
static const double FEWEST_HADRONS = 20.0;

typedef struct {
    pz_folder *folder;
    pz_spectra *continuous;
    pz_sampler *sampler;
    pz_histograms *histograms;
    pz_validation *validation;
    uint64_t hadrons;
    const pz_listener *listener;
    pz_paths notices; /* those given so far, as text */
} state;

/* The defaults that differ from the table's. Only the species compared are sampled, and the
 * integral follows the sampler in what it clamps and cuts. */
static pz_status init(pz_task *task, pz_error *err) {
    pz_settings *settings = pz_task_settings(task);
    const char *usual =
        settings->polarization != PZ_POLARIZATION_OFF ? "3122,-3122" : "211,321,2212";
    const struct {
        const char *name, *value;
        bool applies;
    } defaults[] = {
        {"species", settings->report.given ? pz_settings_get(settings, "report") : usual,
         !settings->species.given},
        {"observables", "all", !pz_config_given(settings, "observables")},
        {"min_hadrons", "1e7",
         !pz_config_given(settings, "min_hadrons") && !pz_config_given(settings, "events")},
        {"regulate", "on", true},
        {"outflow", "on", true},
        {"conserve", "none", true}};
    for (size_t i = 0; i < sizeof defaults / sizeof *defaults; i++)
        if (defaults[i].applies)
            PZ_TRY(pz_settings_set(settings, defaults[i].name, defaults[i].value, err));
    if (!settings->seed.given)
        PZ_TRY(pz_run_draw_seed(task->run, err));
    return pz_refuse_decays(settings, err);
}

static pz_status begin(pz_task *task, pz_error *err) {
    state *own = task->state;
    return pz_tables_open(task, "output", OPTIONS, &own->folder, err);
}

static pz_status bin(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                     pz_error *err) {
    (void)bytes;
    const state *own = context;
    return pz_histograms_add(own->histograms, worker, event, err);
}

static pz_status count(void *context, const pz_event *event, const char *bytes, size_t size,
                       pz_error *err) {
    (void)bytes, (void)size, (void)err;
    state *own = context;
    own->hadrons += event->count;
    return PZ_OK;
}

static void report_comparison(pz_summary *summary, const pz_comparison *c) {
    pz_summary_open(summary, NULL, '{');
    pz_summary_integer(summary, "pdg", c->pdg);
    pz_summary_text(summary, "name", c->sampled->name);
    pz_summary_real(summary, "chi2", c->chi2);
    pz_summary_count(summary, "dof", c->dof);
    pz_summary_real(summary, "max_pull", c->max_pull);
    pz_summary_real(summary, "p_value", c->p_value);
    pz_summary_real(summary, "detectable_bias", c->detectable_bias);
    pz_summary_flag(summary, "passed", c->passed);
    pz_summary_close(summary, '}');
    if (c->dof > 0 || !c->passed)
        pz_summary_line(summary, c->passed ? "" : "  DISAGREES",
                        "%8d %-16s %9.1f %6zu %8.2f %9.2g %9.2g%%", c->pdg, c->sampled->name,
                        c->chi2, c->dof, c->max_pull, c->p_value, 100.0 * c->detectable_bias);
}

static void report_verdict(const pz_run *run, const pz_validation *v) {
    pz_summary *summary = run->summary;
    size_t made = 0, failed = 0;
    double least_bias = INFINITY;
    pz_summary_line(summary, "comparisons", "%8s %-16s %9s %6s %8s %9s %10s", "pdg", "observable",
                    "chi2", "dof", "max pull", "p", "detectable");
    pz_summary_open(summary, "observables", '[');
    for (size_t i = 0; i < v->count; i++) {
        const pz_comparison *c = pz_validation_comparison(v, i);
        report_comparison(summary, c);
        made += c->dof > 0 || !c->passed;
        failed += !c->passed;
        least_bias = fmin(least_bias, c->detectable_bias);
    }
    pz_summary_close(summary, ']');
    pz_summary_verdict(summary, v->passed);
    pz_summary_real(summary, "p_value", v->p_value);
    if (made < v->count)
        pz_summary_line(summary, "untested", "%zu observables, for want of hadrons",
                        v->count - made);
    if (v->passed) {
        pz_summary_line(
            summary, "verdict",
            "passed: %zu comparisons, p = %.2g; the keenest would show a bias of %.2g%%", made,
            v->p_value, 100.0 * least_bias);
        return;
    }
    pz_summary_line(summary, "verdict", "FAILED: %zu of %zu comparisons, p = %.2g", failed, made,
                    v->p_value);
    pz_notify(&run->settings->listener, PZ_WARNING, PZ_DISAGREEMENT " in %zu of %zu comparisons",
              failed, made);
}

static void report(const pz_run *run, const state *own, uint64_t events) {
    pz_summary *summary = run->summary;
    pz_report_gas(summary, run->gas, run->settings);
    pz_report_survey(summary, pz_sampler_survey(own->sampler), run->settings);
    pz_summary_text(summary, "quadrature", pz_settings_get(run->settings, "quadrature"));
    pz_summary_count(summary, "events", events);
    pz_summary_count(summary, "hadrons", own->hadrons);
    pz_summary_count(summary, "seed", run->settings->seed.value);
    pz_summary_line(summary, "sampled", "%" PRIu64 " hadrons in %" PRIu64 " events, seed %" PRIu64,
                    own->hadrons, events, run->settings->seed.value);
    report_verdict(run, own->validation);
}

/* The sampler and the integrator have the same things to say about the surface, and the integrator
 * may have more. */
static void notify_once(void *context, pz_notice_level level, const char *message) {
    state *own = context;
    for (size_t i = 0; i < own->notices.count; i++)
        if (strcmp(own->notices.paths[i], message) == 0)
            return;
    (void)pz_paths_add(&own->notices, message, NULL); /* At worst it is given twice. */
    pz_notify(own->listener, level, "%s", message);
}

static pz_status exec(pz_task *task, pz_error *err) {
    const pz_run *run = task->run;
    const pz_settings *settings = run->settings;
    state *own = task->state;
    own->listener = &settings->listener;
    pz_settings shared = *settings;
    pz_settings_on_notice(&shared, notify_once, own);
    PZ_TRY(pz_sampler_create(run->surface, run->gas, &shared, &own->sampler, err));
    const uint64_t events = pz_count_events(own->sampler, settings);
    const double expected = (double)events * pz_sampler_mean_hadrons(own->sampler);
    if (expected < FEWEST_HADRONS)
        return pz_fail(err, PZ_BAD_INPUT,
                       "there is nothing to compare: in %" PRIu64
                       " events, only %.2g hadrons are expected in all",
                       events, expected);
    PZ_TRY(pz_histograms_create(run->surface, run->gas, settings, &own->histograms, err));
    pz_tables_warn_of_size(own->folder, pz_histograms_layout(own->histograms), own->listener);

    const pz_ranks *ranks = run->workflow->ranks;
    const char *backend = pz_settle_backend(&shared, ranks ? ranks->link.local_rank : 0);
    PZ_TRY(pz_spectra_create(run->surface, run->gas, &shared, OPTIONS, &own->continuous, err));
    pz_summary_text(run->summary, "backend", backend);
    pz_summary_line(run->summary, "backend", "%s", backend);

    PZ_TRY(pz_sampler_stream(own->sampler, pz_config_count(settings, "first_event"), events,
                             &(pz_sink){own, bin, count}, err));
    PZ_TRY(pz_validation_create(own->histograms, own->continuous, settings, &own->validation, err));
    report(run, own, events);
    const pz_tables tables = {pz_histograms_spectra(own->histograms), own->validation, events};
    return pz_tables_write(own->folder, run, &tables, err);
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    state *own = task->state;
    const pz_status status = pz_tables_close(task, "output", complete, &own->folder, err);
    pz_validation_free(own->validation);
    pz_histograms_free(own->histograms);
    pz_sampler_free(own->sampler);
    pz_spectra_free(own->continuous);
    pz_paths_clear(&own->notices);
    *own = (state){0};
    return status;
}

const pz_stage_type pz_stage_validate = {
    .stage = {"validate", PZ_PARTICLIZATION, .state_size = sizeof(state), .init = init,
              .begin = begin, .exec = exec, .clear = clear},
    .help = "Compares sampled histograms with the continuous integral, and gives a verdict.",
    .settings = PZ_FOR_VALIDATE};
