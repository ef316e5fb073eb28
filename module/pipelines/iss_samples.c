#include "module/pipelines/iss_samples.h"

#include "core/base/base.h"
#include "module/pipelines/spectators.h"
#include "module/workflow/stages/hadron_file.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    pz_settings *settings;
    pz_writer *writer;
    pz_sink sink;
    pz_event spectators;
} samples;

static pz_status begin(pz_task *task, pz_error *err) {
    const pz_iss_run *iss = pz_task_context(task);
    samples *own = task->state;
    PZ_TRY(pz_task_protect(task, iss->parameters.text, err));
    if (iss->job.adds_spectators) {
        PZ_TRY(pz_task_protect(task, iss->spectators.text, err));
        PZ_TRY(pz_spectators_read(iss->spectators.text, &own->spectators, err));
    }
    PZ_TRY(pz_settings_copy(pz_task_settings(task), &own->settings, err));
    const char *format = iss->job.output ? iss->job.output_format : "none";
    PZ_TRY(pz_settings_set(own->settings, "output_format", format, err));
    PZ_TRY(pz_settings_set(own->settings, "output", iss->output.text, err));
    if (iss->job.output)
        PZ_TRY(pz_run_claim_output(task->run, iss->output.text, err));
    /* iSS writes each format with any table, and its pipelines choose readers to fit. */
    own->settings->output_is_unchecked = true;
    PZ_TRY(pz_task_open_writer(task, own->settings, &own->writer, err));
    own->sink = pz_writer_sink(own->writer);
    return PZ_OK;
}

/* The notices of this second sampler would only repeat those of the first. */
static pz_status count_pions(const pz_run *run, pz_settings *settings, double *pions,
                             pz_error *err) {
    static const char *const values[][2] = {
        {"species", "211"}, {"decays", "off"}, {"conserve", "none"}};
    settings->listener.notice = NULL;
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        PZ_TRY(pz_settings_set(settings, values[i][0], values[i][1], err));
    pz_sampler *sampler;
    PZ_TRY(pz_sampler_create(run->surface, run->gas, settings, &sampler, err));
    *pions = pz_sampler_mean_hadrons(sampler);
    if (pz_surface_is_boost_invariant(run->surface))
        *pions /= 2.0 * settings->y_max;
    pz_sampler_free(sampler);
    return PZ_OK;
}

static pz_status prepare(pz_task *task, pz_error *err) {
    const pz_iss_run *iss = pz_task_context(task);
    if (iss->job.max_events == 0)
        return PZ_OK;
    pz_settings *settings;
    PZ_TRY(pz_settings_copy(pz_task_settings(task), &settings, err));
    double pions = 0.0;
    const pz_status status = count_pions(task->run, settings, &pions, err);
    pz_settings_free(settings);
    task->run->events_per_call = pz_iss_count_events(&iss->job, pions);
    return status;
}

static pz_status encode(const pz_task *task, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    const samples *own = task->state;
    const pz_event *added = &own->spectators;
    if (added->count == 0)
        return own->sink.encode(own->sink.context, worker, event, bytes, err);
    pz_event whole = {.number = event->number};
    PZ_TRY(pz_grow(&whole.hadrons, &whole.capacity, event->count + added->count, sizeof(pz_hadron),
                   err));
    for (size_t i = 0; i < event->count + added->count; i++)
        whole.hadrons[whole.count++] =
            i < event->count ? event->hadrons[i] : added->hadrons[i - event->count];
    const pz_status status = own->sink.encode(own->sink.context, worker, &whole, bytes, err);
    pz_event_release(&whole);
    return status;
}

static pz_status exec(pz_task *task, pz_error *err) {
    const samples *own = task->state;
    const pz_event *event = pz_task_event(task);
    const pz_event whole = {.number = event->number, .count = event->count + own->spectators.count};
    return own->sink.accept(own->sink.context, &whole, task->encoded, task->encoded_size, err);
}

static void report(const pz_task *task) {
    const pz_iss_run *iss = pz_task_context(task);
    const samples *own = task->state;
    pz_summary *summary = pz_task_summary(task);
    const uint64_t omitted = pz_writer_omitted_events(own->writer);
    pz_summary_text(summary, "results", iss->output.text);
    pz_summary_count(summary, "results_omitted_events", omitted);
    pz_summary_line(summary, "results", "%s (%s)", iss->output.text, iss->job.output_format);
    pz_report_omitted(summary, omitted);
    if (iss->job.adds_spectators)
        pz_summary_line(summary, "  spectators", "%zu in each event", own->spectators.count);
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    const pz_iss_run *iss = pz_task_context(task);
    samples *own = task->state;
    const pz_status status = complete ? pz_writer_commit(own->writer, err) : PZ_OK;
    if (complete && status == PZ_OK && iss->job.output)
        report(task);
    pz_writer_free(own->writer);
    pz_settings_free(own->settings);
    pz_event_release(&own->spectators);
    *own = (samples){0};
    return status;
}

const pz_stage_type pz_iss_samples = {
    .stage = {"iss_samples", PZ_AFTERBURNER, .state_size = sizeof(samples), .begin = begin,
              .prepare = prepare, .exec = exec, .clear = clear, .encode = encode},
    .help = "Writes the hadrons as iSS does.",
    .shareable = true};
