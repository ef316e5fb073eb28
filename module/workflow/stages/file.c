#include "module/workflow/stages/hadron_file.h"

#include <string.h>

typedef struct {
    pz_settings *settings;
    pz_writer *writer;
    pz_sink sink;
} file_state;

static bool names_output(const pz_settings *settings) {
    return !pz_config_is(settings, "output", "");
}

static pz_status init(pz_task *task, pz_error *err) {
    const pz_settings *settings = task->own_settings ? task->own_settings : pz_task_settings(task);
    if (!names_output(settings) && !pz_config_is(settings, "output_format", "none"))
        return pz_fail(err, PZ_BAD_INPUT, "needs an <output>");
    return PZ_OK;
}

static pz_status begin(pz_task *task, pz_error *err) {
    file_state *own = task->state;
    PZ_TRY(pz_settings_copy(pz_task_settings(task), &own->settings, err));
    if (task->own_settings)
        PZ_TRY(pz_config_adopt(own->settings, task->own_settings, PZ_FOR_WRITER, err));
    if (!pz_config_is(own->settings, "output_format", "none"))
        PZ_TRY(pz_run_claim_output(task->run, pz_settings_get(own->settings, "output"), err));
    PZ_TRY(pz_task_open_writer(task, own->settings, &own->writer, err));
    own->sink = pz_writer_sink(own->writer);
    return PZ_OK;
}

static pz_status encode(const pz_task *task, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    const file_state *own = task->state;
    return own->sink.encode(own->sink.context, worker, event, bytes, err);
}

static pz_status exec(pz_task *task, pz_error *err) {
    const file_state *own = task->state;
    return own->sink.accept(own->sink.context, pz_task_event(task), task->encoded,
                            task->encoded_size, err);
}

/* The JSON has room for one file: the first. */
static pz_status commit(const pz_task *task, pz_error *err) {
    const file_state *own = task->state;
    PZ_TRY(pz_writer_commit(own->writer, err));
    const char *format = pz_writer_format(own->writer);
    if (strcmp(format, "none") == 0)
        return PZ_OK;
    pz_summary *summary = task->run->summary;
    const char *path = pz_settings_get(own->settings, "output");
    const uint64_t omitted = pz_writer_omitted_events(own->writer);
    if (!task->own_settings) {
        pz_summary_text(summary, "output", path);
        pz_summary_text(summary, "output_format", format);
        pz_summary_count(summary, "omitted_events", omitted);
    }
    pz_summary_line(summary, "output", "%s (%s)", path, format);
    pz_report_omitted(summary, omitted);
    return PZ_OK;
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    file_state *own = task->state;
    const pz_status status = complete ? commit(task, err) : PZ_OK;
    pz_writer_free(own->writer);
    pz_settings_free(own->settings);
    *own = (file_state){0};
    return status;
}

const pz_stage_type pz_stage_file = {
    .stage = {"file", PZ_AFTERBURNER, .state_size = sizeof(file_state), .init = init,
              .begin = begin, .exec = exec, .clear = clear, .encode = encode},
    .help = "Writes the hadrons. Each further use writes them again, by its own settings.",
    .settings = PZ_FOR_WRITER,
    .is_implied = names_output,
    .shareable = true};
