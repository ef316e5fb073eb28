/* Particle lists: one file for iS3D, and one for each event for iS3D2. */
#include "module/is3d/results.h"
#include "module/output/printer.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    bool file_per_event;
    pz_printer *printer;
    pz_output *output;
    uint64_t omitted, last_number;
} lists;

static char *print_title(char *text, const pz_event *event) {
    (void)event;
    return pz_print_text(text, "n pid px py pz E m x y z t\n");
}

static char *print_time_last(char *text, const pz_label *vector) {
    return pz_print_label(pz_print_labels(text, vector + 1, 3), vector);
}

static char *print_hadron(char *text, const pz_hadron_text *h) {
    text = pz_print_label(pz_print_unsigned(text, h->index), h->pdg);
    text = pz_print_label(print_time_last(text, h->momentum), h->mass);
    return pz_print_text(print_time_last(text, h->position), "\n");
}

static const pz_text_layout is3d2_layout = {.print_opening = print_title,
                                            .print_hadron = print_hadron};

static pz_path event_file(uint64_t number) {
    return pz_path_of("particle_list_osc_%" PRIu64 ".dat", number + 1);
}

static pz_status begin(pz_task *task, pz_error *err) {
    const pz_is3d *is3d = pz_task_context(task);
    lists *own = task->state;
    const pz_gas *gas;
    own->file_per_event = is3d->parameters.second;
    PZ_TRY(pz_task_gas(task, &gas, err));
    PZ_TRY(pz_printer_create(own->file_per_event ? &is3d2_layout : &pz_urqmd_duke_layout, gas,
                             &own->printer, err));
    if (pz_run_assists(task->run))
        return PZ_OK;
    PZ_TRY(pz_is3d_prepare(task, "", err));
    return own->file_per_event
               ? PZ_OK
               : pz_is3d_open(task, pz_path_of("particle_list_osc.dat"), &own->output, err);
}

static pz_status encode(const pz_task *task, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    (void)worker;
    const lists *own = task->state;
    return pz_printer_print(own->printer, event, bytes, err);
}

static pz_status exec(pz_task *task, pz_error *err) {
    lists *own = task->state;
    const pz_event *event = pz_task_event(task);
    own->last_number = event->number;
    if (own->file_per_event) {
        pz_output *output;
        PZ_TRY(pz_is3d_open(task, event_file(event->number), &output, err));
        return pz_is3d_close(output,
                             pz_output_write(output, task->encoded, task->encoded_size, err), err);
    }
    own->omitted += event->count == 0;
    return event->count > 0 ? pz_output_write(own->output, task->encoded, task->encoded_size, err)
                            : PZ_OK;
}

static void report(const pz_task *task) {
    const lists *own = task->state;
    pz_summary *summary = task->run->summary;
    const pz_path folder = pz_is3d_path(task, "results");
    const pz_path next = pz_path_of("%s/%s", folder.text, event_file(own->last_number + 1).text);
    if (own->file_per_event && access(next.text, F_OK) == 0)
        pz_notify(&task->run->settings->listener, PZ_WARNING,
                  "%s, and any later event there, is of an earlier run", next.text);
    pz_is3d_report(task, NULL);
    pz_summary_count(summary, "results_omitted_events", own->omitted);
    if (own->omitted > 0)
        pz_summary_line(summary, "  omitted", "%" PRIu64 " empty events, which averages must count",
                        own->omitted);
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    lists *own = task->state;
    const pz_status status = complete && own->output ? pz_output_commit(own->output, err) : PZ_OK;
    if (complete && status == PZ_OK)
        report(task);
    pz_output_free(own->output);
    free(own->printer);
    *own = (lists){0};
    return status;
}

const pz_stage_type pz_is3d_particles = {.stage = {"is3d_particles", PZ_AFTERBURNER,
                                                   .state_size = sizeof(lists), .begin = begin,
                                                   .exec = exec, .clear = clear, .encode = encode},
                                         .help = "Writes the particle lists of iS3D or iS3D2.",
                                         .shareable = true};
