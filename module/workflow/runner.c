/* The life cycle of a run: init, then the cycle on each surface, then finish. */
#include "module/workflow/campaign/campaign.h"
#include "module/workflow/sharing.h"

#include <omp.h>
#include <stdlib.h>

static pz_status init_task(pz_task *task, pz_error *err) {
    const pz_status status = pz_task_call(task, task->type->stage.init, err);
    /* A parameter that the stage misses may be there, misspelt. */
    task->run->is_located = false;
    PZ_TRY(pz_task_check_unread(task, status != PZ_OK, err));
    return status;
}

static pz_status run_alone_or_shared(pz_run *run, pz_error *err) {
    PZ_TRY(pz_run_choose_ranks(run, err));
    const bool is_idle = !run->ranks && pz_own_rank(run->workflow->ranks) > 0;
    return is_idle ? PZ_OK : pz_run_surface(run, err);
}

static pz_status run_tasks(pz_run *run, pz_error *err) {
    pz_status status = PZ_OK;
    size_t started = 0;
    for (; status == PZ_OK && started < run->task_count; started++)
        status = init_task(&run->tasks[started], err);
    if (status == PZ_OK)
        status = run->surfaces ? pz_run_campaign(run, err) : run_alone_or_shared(run, err);
    for (size_t i = 0; i < started; i++)
        status = pz_task_close(&run->tasks[i], run->tasks[i].type->stage.finish, status, err);
    return status;
}

static pz_status perform(pz_run *run, const pz_settings *overrides, pz_error *err) {
    const double start = omp_get_wtime();
    PZ_TRY(pz_run_plan(run, err));
    PZ_TRY(pz_run_configure(run, overrides, err));
    PZ_TRY(pz_run_add_implied(run, err));
    for (size_t i = 0; i < run->task_count; i++)
        PZ_TRY(pz_task_read_parameters(&run->tasks[i], err));

    pz_summary_text(run->summary, "version", pz_version());
    PZ_TRY(run_tasks(run, err));
    const int rank_count = pz_rank_count(run->surfaces ? run->workflow->ranks : run->ranks);
    if (rank_count > 1) {
        pz_summary_count(run->summary, "ranks", rank_count);
        pz_summary_line(run->summary, "ranks", "%d", rank_count);
    }
    const double seconds = omp_get_wtime() - start;
    pz_summary_real(run->summary, "seconds", seconds);
    pz_summary_line(run->summary, "time", "%.3f s", seconds);
    return pz_summary_end(run->summary, err);
}

static void release_task(pz_task *task) {
    free(task->state);
    pz_settings_free(task->own_settings);
    pz_paths_clear(&task->asked);
    for (size_t i = 0; i < task->list_count; i++)
        pz_paths_clear(&task->lists[i]);
    free(task->lists);
}

pz_status pz_workflow_run(pz_workflow *workflow, const pz_settings *overrides, pz_error *err) {
    pz_summary_release(&workflow->summary);
    pz_run run = {.workflow = workflow, .summary = &workflow->summary};
    pz_error failure = {0};
    const pz_status status =
        pz_ranks_reduce_status(workflow->ranks, perform(&run, overrides, &failure), &failure);

    for (size_t i = 0; i < run.task_count; i++)
        release_task(&run.tasks[i]);
    pz_paths_clear(&run.inputs);
    pz_paths_clear(&run.outputs);
    pz_gas_free(run.gas);
    pz_settings_free(run.settings);
    if (status == PZ_OK && run.shortfall.status != PZ_OK)
        return pz_fail(err, run.shortfall.status, "%s", run.shortfall.message);
    if (status == PZ_OK)
        return PZ_OK;
    pz_summary_release(&workflow->summary);
    return pz_fail(err, status, "%s", failure.message);
}
