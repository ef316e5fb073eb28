/* What a stage can reach through its task. */
#include "module/workflow/internal.h"

#include "core/gas/gas.h"

#include <stdlib.h>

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
    return pz_run_gas(task->run, gas, err);
}

pz_status pz_task_check_species(pz_task *task, pz_error *err) {
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    uint32_t *indices;
    size_t count;
    PZ_TRY(pz_gas_select(gas, &pz_task_settings(task)->species, &indices, &count, err));
    free(indices);
    return PZ_OK;
}

pz_run *pz_task_run(const pz_task *task) {
    return task->run;
}

pz_summary *pz_task_summary(const pz_task *task) {
    return task->run->summary;
}

bool pz_task_assists(const pz_task *task) {
    return pz_run_assists(task->run);
}

void pz_task_accumulate(pz_task *task, pz_sums *sums) {
    task->sums = sums;
}

pz_status pz_task_protect(pz_task *task, const char *path, pz_error *err) {
    return pz_paths_add(&task->run->inputs, path, err);
}

void pz_task_give_surface(pz_task *task, pz_surface *surface) {
    pz_surface_free(task->run->own_surface);
    task->run->surface = task->run->own_surface = surface;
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
