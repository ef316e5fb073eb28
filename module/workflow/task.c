/* What a stage can reach through its task, and how events reach the afterburners. */
#include "module/workflow/run.h"

#include <particlize/load.h>
#include <string.h>

pz_status pz_locate(pz_run *run, const pz_node *node, pz_status status, pz_error *err) {
    if (status == PZ_OK)
        return PZ_OK;
    const bool in_file = node && node->line > 0 && status != PZ_CANCELLED;
    if (in_file && status == PZ_BAD_SETTING)
        status = PZ_BAD_INPUT;
    if (in_file && !run->is_located)
        pz_error_prefix(err, "%s:%d: <%.80s>", run->workflow->path, node->line, node->tag);
    else if (node && !node->first && node->text[0] && !run->is_located)
        pz_error_prefix(err, "%.80s", node->tag);
    run->is_located = true;
    if (err)
        err->status = status;
    return status;
}

pz_status pz_task_call(pz_task *task, pz_status (*function)(pz_task *, pz_error *), pz_error *err) {
    if (!function)
        return PZ_OK;
    err->message[0] = '\0';
    const pz_status status = function(task, err);
    if (status != PZ_OK && !err->message[0])
        pz_error_set(err, status, "the stage failed without saying why");
    return pz_locate(task->run, task->node, status, err);
}

pz_status pz_task_close(pz_task *task, pz_closing_fn *function, pz_status status, pz_error *err) {
    if (!function)
        return status;
    pz_error failure = {.message = "the stage failed without saying why"};
    const pz_status closed =
        function(task, status == PZ_OK && !pz_run_assists(task->run), &failure);
    if (status != PZ_OK || closed == PZ_OK)
        return status;
    *err = failure;
    return pz_locate(task->run, task->node, closed, err);
}

const char *pz_task_folder(const pz_task *task) {
    return task->node && task->node->line > 0 ? task->run->workflow->folder : NULL;
}

void *pz_task_context(const pz_task *task) {
    return task->type->stage.context;
}

void *pz_task_state(const pz_task *task) {
    return task->state;
}

pz_settings *pz_task_settings(const pz_task *task) {
    return task->run->settings;
}

pz_status pz_task_gas(pz_task *task, const pz_gas **gas, pz_error *err) {
    pz_run *run = task->run;
    if (!run->gas)
        PZ_TRY(pz_gas_load(run->settings, &run->gas, err));
    *gas = run->gas;
    return PZ_OK;
}

void pz_task_give_surface(pz_task *task, pz_surface *surface) {
    pz_surface_free(task->run->surface);
    task->run->surface = surface;
}

const pz_surface *pz_task_surface(const pz_task *task) {
    return task->run->surface;
}

const pz_event *pz_task_event(const pz_task *task) {
    return task->run->event;
}

const char *pz_task_encoded(const pz_task *task, size_t *size) {
    *size = task->encoded_size;
    return task->encoded;
}

/* Each afterburner that encodes appends a frame: its size, then its bytes. */
static pz_status encode_for_all(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                                pz_error *err) {
    const pz_run *run = context;
    for (size_t i = PZ_FIRST_AFTERBURNER; i < run->task_count; i++) {
        const pz_task *task = &run->tasks[i];
        if (!task->type->stage.encode)
            continue;
        PZ_TRY(pz_bytes_reserve(bytes, sizeof(size_t), err));
        const size_t start = bytes->size += sizeof(size_t);
        PZ_TRY(task->type->stage.encode(task, worker, event, bytes, err));
        const size_t size = bytes->size - start;
        memcpy(bytes->data + start - sizeof size, &size, sizeof size);
    }
    return PZ_OK;
}

static pz_status hand_to_all(pz_run *run, const char *bytes, size_t size, pz_error *err) {
    for (size_t i = PZ_FIRST_AFTERBURNER; i < run->task_count; i++) {
        pz_task *task = &run->tasks[i];
        if (task->type->stage.encode) {
            if (size < sizeof(size_t))
                return pz_fail(err, PZ_FAILED, "an event did not pass through the sink's encode");
            memcpy(&task->encoded_size, bytes, sizeof(size_t));
            task->encoded = bytes + sizeof(size_t);
            bytes = task->encoded + task->encoded_size;
            size -= sizeof(size_t) + task->encoded_size;
        }
        PZ_TRY(pz_task_call(task, task->type->stage.exec, err));
    }
    return PZ_OK;
}

static pz_status accept_for_all(void *context, const pz_event *event, const char *bytes,
                                size_t size, pz_error *err) {
    pz_run *run = context;
    run->tally.events++;
    run->tally.hadrons += event->count;
    run->tally.energy += event->energy;
    pz_error unwanted;
    run->event = event;
    const pz_status status = hand_to_all(run, bytes, size, err ? err : &unwanted);
    run->event = NULL;
    return status;
}

pz_sink pz_task_sink(pz_task *task) {
    return (pz_sink){.context = task->run, .encode = encode_for_all, .accept = accept_for_all};
}
