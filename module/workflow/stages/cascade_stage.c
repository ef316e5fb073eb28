/* Events go to a file in a work folder, and the cascade runs on it when the surface is done. */
#include "module/workflow/stages/cascade_stage.h"

#include "config/values.h"
#include "core/base/base.h"
#include "module/io/program.h"
#include "module/output/formats.h"
#include "module/workflow/stages/hadron_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Leaves `path` empty if the element is absent. */
static pz_status read_path(pz_task *task, const char *name, pz_path *path, pz_error *err) {
    const char *text = "";
    PZ_TRY(pz_task_text(task, name, &text, err));
    if (!text[0])
        return PZ_OK;
    char *joined = pz_path_from(pz_task_folder(task), text);
    if (!joined)
        return pz_out_of_memory(err);
    *path = pz_path_of("%s", joined);
    free(joined);
    return path->text[0] ? PZ_OK : pz_fail(err, PZ_BAD_INPUT, "<%s> is too long", name);
}

static pz_status read_config(pz_task *task, pz_error *err) {
    pz_cascade_stage *own = task->state;
    pz_path path = {0};
    PZ_TRY(read_path(task, "config", &path, err));
    if (!path.text[0])
        return PZ_OK;
    PZ_TRY(pz_paths_add(&task->run->inputs, path.text, err));
    PZ_TRY(pz_file_read(path.text, &own->config, err));
    while (own->config.size > 0 && strchr(" \t\r\n", own->config.data[own->config.size - 1]))
        own->config.data[--own->config.size] = '\0';
    own->job.config = own->config.size > 0 ? own->config.data : NULL;
    return PZ_OK;
}

pz_status pz_cascade_stage_init(pz_task *task, const pz_cascade *cascade, pz_error *err) {
    pz_cascade_stage *own = task->state;
    own->cascade = cascade;
    for (const pz_row *row = task->type->parameters; row->name; row++)
        PZ_TRY(pz_paths_add(&task->asked, row->name, err));
    PZ_TRY(read_path(task, "output", &own->output_pattern, err));
    PZ_TRY(read_path(task, "cache", &own->cache, err));
    PZ_TRY(read_config(task, err));

    for (pz_task *later = task + 1; later < task->run->tasks + task->run->task_count; later++)
        if (later->type->take_final) {
            later->cascade = task;
            own->reader = later;
        }
    const char *output = own->output_pattern.text;
    if (output[0] ? pz_is_stream_name(output) : !own->reader)
        return pz_fail(err, PZ_BAD_INPUT,
                       "needs an <output> that is a file, or a <measure> after it");
    if (pz_task_settings(task)->decays)
        return pz_fail(err, PZ_BAD_INPUT, "%s decays the resonances itself; set decays to off",
                       cascade->name);
    task->output_pattern = output[0] ? output : NULL;
    return PZ_OK;
}

/* What the work folder and the cache lie beside: the output, or else that of the stage after it. */
static pz_path find_home(const pz_task *task) {
    const pz_cascade_stage *own = task->state;
    if (task->output_pattern)
        return own->output_pattern;
    const char *rows = own->reader->gathered_output, *tag = task->type->stage.tag;
    return rows ? pz_path_of("%s.%s", rows, tag) : pz_path_of("%s-%ld", tag, (long)getpid());
}

pz_status pz_cascade_stage_program(pz_task *task, const char *parameter, const char *name,
                                   pz_path *path, pz_error *err) {
    PZ_TRY(pz_task_text(task, parameter, &name, err));
    if (pz_find_program(name, pz_task_folder(task), path->text, err) != PZ_OK) {
        pz_error_prefix(err, "<%s>", parameter);
        return PZ_BAD_INPUT;
    }
    return pz_paths_add(&task->run->inputs, path->text, err);
}

static pz_status open_files(pz_task *task, pz_error *err) {
    pz_cascade_stage *own = task->state;
    const pz_path home = find_home(task);
    if (!own->cache.text[0])
        own->cache = pz_path_of("%.*s%s-cache", pz_fixed_folder_length(home.text), home.text,
                                task->type->stage.tag);
    own->output = pz_run_output_name(task->run, home.text);
    const pz_listener *listener = &pz_task_settings(task)->listener;
    if (task->output_pattern) {
        PZ_TRY(pz_run_claim_output(task->run, own->output.text, err));
        pz_warn_of_extension(own->output.text, "text from the cascade", listener);
        PZ_TRY(pz_output_open(own->output.text, &own->job.output, err));
    }
    return pz_scratch_open(&own->job.scratch, pz_path_of("%s.work", own->output.text).text,
                           listener, err);
}

static pz_status open_input(pz_task *task, pz_settings *settings, pz_error *err) {
    pz_cascade_stage *own = task->state;
    const pz_path input = pz_scratch_file(&own->job.scratch, PZ_CASCADE_INPUT);
    PZ_TRY(pz_settings_set(settings, "output", input.text, err));
    PZ_TRY(pz_settings_set(settings, "output_format", own->cascade->format, err));
    if (settings->polarization != PZ_POLARIZATION_OFF)
        pz_notify(
            &settings->listener, PZ_WARNING,
            "the hadrons go to %s without their spins; only a file in oscar2013 or hdf5 keeps them",
            own->cascade->name);
    PZ_TRY(pz_settings_set(settings, "polarization", "off", err));
    PZ_TRY(pz_task_open_writer(task, settings, &own->writer, err));
    own->sink = pz_writer_sink(own->writer);
    return PZ_OK;
}

pz_status pz_cascade_stage_begin(pz_task *task, pz_error *err) {
    if (!pz_run_assists(task->run))
        PZ_TRY(open_files(task, err));
    pz_settings *settings;
    PZ_TRY(pz_settings_copy(pz_task_settings(task), &settings, err));
    const pz_status status = open_input(task, settings, err);
    pz_settings_free(settings);
    return status;
}

/* The time of the event's last hadron, then the writer's bytes. */
pz_status pz_cascade_stage_encode(const pz_task *task, int worker, const pz_event *event,
                                  pz_bytes *bytes, pz_error *err) {
    const pz_cascade_stage *own = task->state;
    double latest = 0.0;
    for (size_t i = 0; i < event->count; i++)
        latest = fmax(latest, event->hadrons[i].t);
    PZ_TRY(pz_bytes_append(bytes, &latest, sizeof latest, err));
    return own->sink.encode(own->sink.context, worker, event, bytes, err);
}

pz_status pz_cascade_stage_exec(pz_task *task, pz_error *err) {
    pz_cascade_stage *own = task->state;
    double latest;
    memcpy(&latest, task->encoded, sizeof latest);
    own->job.latest = fmax(own->job.latest, latest);
    return own->sink.accept(own->sink.context, pz_task_event(task), task->encoded + sizeof latest,
                            task->encoded_size - sizeof latest, err);
}

/* From a block of the first event's stream that no hadron uses. */
static uint64_t seed_for(const pz_cascade *cascade, const pz_settings *settings) {
    const pz_event_key key = {settings->seed.value, settings->surface_index,
                              pz_config_count(settings, "first_event")};
    pz_rng rng = pz_rng_stream(key, PZ_STREAM_DECAYS, UINT64_MAX);
    return 1 + pz_rng_word(&rng) % cascade->max_seed;
}

static void report(const pz_task *task) {
    const pz_cascade_stage *own = task->state;
    const pz_cascade_job *job = &own->job;
    pz_summary *summary = task->run->summary;
    const uint64_t omitted = pz_writer_omitted_events(own->writer);
    if (!task->own_settings) { /* the JSON has room for the first use of a stage */
        pz_summary_open(summary, task->type->stage.tag, '{');
        if (job->output)
            pz_summary_text(summary, "output", own->output.text);
        pz_summary_count(summary, "events", job->made.events);
        pz_summary_count(summary, "omitted_events", omitted);
        pz_summary_count(summary, "hadrons", job->made.hadrons);
        pz_summary_count(summary, "seed", job->seed);
        pz_summary_close(summary, '}');
    }
    pz_summary_line(summary, own->cascade->name, "%s: %" PRIu64 " events, %" PRIu64 " hadrons",
                    job->output ? own->output.text : "measured", job->made.events,
                    job->made.hadrons);
    pz_report_omitted(summary, omitted);
}

static pz_status run_cascade(pz_task *task, pz_error *err) {
    pz_cascade_stage *own = task->state;
    pz_cascade_job *job = &own->job;
    const pz_run *run = task->run;
    PZ_TRY(pz_writer_commit(own->writer, err));
    job->listener = &run->settings->listener;
    job->seed = seed_for(own->cascade, run->settings);
    job->given.events = run->tally.events - pz_writer_omitted_events(own->writer);
    job->given.hadrons = run->tally.hadrons;
    const pz_status status = pz_cascade_run(own->cascade, job, own->cache.text, err);
    if (status == PZ_FAILED) {
        const pz_error cause = *err;
        return pz_fail(err, status, "%s; see %s", cause.message,
                       pz_scratch_file(&job->scratch, PZ_CASCADE_LOG).text);
    }
    PZ_TRY(status);
    const pz_path result = pz_scratch_file(&job->scratch, own->cascade->result);
    if (own->reader && own->reader->cascade == task)
        PZ_TRY(own->reader->type->take_final(own->reader,
                                             job->given.events > 0 ? result.text : NULL, err));
    if (job->output)
        PZ_TRY(pz_output_commit(job->output, err));
    report(task);
    return PZ_OK;
}

pz_status pz_cascade_stage_clear(pz_task *task, bool complete, pz_error *err) {
    pz_cascade_stage *own = task->state;
    pz_cascade_job *job = &own->job;
    const pz_status status = complete ? run_cascade(task, err) : PZ_OK;
    pz_writer_free(own->writer);
    pz_output_free(job->output);
    const bool failed = status != PZ_OK && status != PZ_CANCELLED;
    pz_scratch_close(&job->scratch, failed || (complete && own->keep_work));
    own->writer = NULL;
    job->output = NULL;
    job->latest = 0.0;
    job->made = (pz_cascade_count){0};
    return status;
}

pz_status pz_cascade_stage_finish(pz_task *task, bool complete, pz_error *err) {
    (void)complete, (void)err;
    pz_cascade_stage *own = task->state;
    pz_bytes_release(&own->config);
    return PZ_OK;
}
