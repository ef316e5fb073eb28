/* The life cycle of a run, which run.h describes. */
#include "module/hadrons/files.h"
#include "module/workflow/report.h"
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

/* The hydro stage's init may name outputs, as JETSCAPE's does from the main XML. The stages that
 * the settings imply are therefore added after it. */
static pz_status start(pz_run *run, const pz_settings *overrides, pz_error *err) {
    PZ_TRY(pz_run_plan(run, err));
    PZ_TRY(pz_run_configure(run, overrides, err));
    for (size_t i = 0; i < run->task_count; i++)
        PZ_TRY(pz_task_read_parameters(&run->tasks[i], err));
    pz_summary_text(run->summary, "version", pz_version());
    PZ_TRY(init_task(&run->tasks[run->started++], err));
    PZ_TRY(pz_run_list_models(run, err));
    PZ_TRY(pz_run_add_implied(run, err));
    while (run->started < run->task_count)
        PZ_TRY(init_task(&run->tasks[run->started++], err));
    /* This comes last, since a cascade's init may choose the table. */
    return pz_hadron_table_files(run->settings, &run->inputs, err);
}

pz_status pz_run_open(pz_workflow *workflow, const pz_settings *overrides, pz_run **out,
                      pz_error *err) {
    pz_summary_release(&workflow->summary);
    *out = NULL;
    pz_run *run = calloc(1, sizeof *run);
    if (!run)
        return pz_out_of_memory(err);
    run->workflow = workflow;
    run->gas = workflow->lent_gas;
    run->summary = &workflow->summary;
    const pz_status status = start(run, overrides, err);
    if (status == PZ_OK)
        *out = run;
    else
        pz_run_close(run, status, err);
    return status;
}

static size_t first_task(const pz_run *run) {
    return run->model == 0 ? PZ_HYDRO_TASK : PZ_PARTICLIZATION_TASK;
}

pz_status pz_run_begin_stages(pz_run *run, pz_error *err) {
    if (run->model == 0) {
        pz_paths_clear(&run->outputs);
        run->has_begun = false;
    }
    run->tally = (pz_run_totals){0};
    run->seconds = 0.0;
    run->is_located = false;
    for (run->begun = first_task(run); run->begun < run->task_count;) {
        pz_task *task = &run->tasks[run->begun++];
        PZ_TRY(pz_task_call(task, task->type->stage.begin, err));
    }
    run->has_begun = true;
    return PZ_OK;
}

pz_status pz_run_begin(pz_run *run, pz_error *err) {
    if (run->models.count > 1)
        return pz_fail(err, PZ_BAD_SETTING,
                       "deltaf = %s is a list, but these hadrons go on as one stream of events; "
                       "choose one model",
                       pz_settings_get(run->settings, "deltaf"));
    pz_output_patterns outputs;
    pz_status status = pz_run_find_patterns(run, &outputs, err);
    if (status == PZ_OK)
        status = pz_run_enter_model(run, &outputs, err);
    pz_paths_clear(&outputs.patterns);
    return status == PZ_OK ? pz_run_begin_stages(run, err) : status;
}

static void drop_sampler(pz_run *run) {
    pz_sampler_free(run->sampler);
    run->sampler = NULL;
}

void pz_run_drop_surface(pz_run *run) {
    drop_sampler(run);
    pz_matter_release(&run->matter);
    pz_surface_free(run->own_surface);
    run->surface = run->own_surface = NULL;
}

/* Each sampler and integral would do this for itself, but here all models and stages share it.
 * They still give its notices. */
static pz_status apply_chemistry(pz_run *run, pz_error *err) {
    const pz_gas *gas;
    PZ_TRY(pz_run_gas(run, &gas, err));
    pz_settings quiet = *run->settings;
    quiet.listener.notice = NULL;
    if (run->own_surface)
        PZ_TRY(pz_matter_create_in_place(run->own_surface, gas, &quiet, &run->matter, err));
    else
        PZ_TRY(pz_matter_create(run->surface, gas, &quiet, &run->matter, err));
    run->surface = run->matter.surface;
    pz_report_matter(run->summary, &run->matter);
    return PZ_OK;
}

pz_status pz_run_make_surface(pz_run *run, const pz_surface *lent, pz_error *err) {
    pz_task *hydro = &run->tasks[PZ_HYDRO_TASK];
    run->surface = lent;
    if (!lent)
        PZ_TRY(pz_task_call(hydro, hydro->type->stage.exec, err));
    if (!run->surface)
        return pz_fail_at(run, hydro->node, err, "the stage gave no surface");
    PZ_TRY(pz_progress(&run->settings->listener, "reading the surface", 1.0, err));
    pz_report_surface(run->summary, run->surface);
    const bool converts = run->tasks[PZ_PARTICLIZATION_TASK].type->settings == PZ_FOR_CONVERT;
    return !converts && pz_chemistry_applies(run->surface, run->settings)
               ? apply_chemistry(run, err)
               : PZ_OK;
}

pz_status pz_run_prepare_stages(pz_run *run, pz_error *err) {
    const double begun = omp_get_wtime();
    for (size_t i = first_task(run); i < run->task_count; i++)
        PZ_TRY(pz_task_call(&run->tasks[i], run->tasks[i].type->stage.prepare, err));
    run->seconds += omp_get_wtime() - begun;
    return PZ_OK;
}

pz_status pz_run_set_surface(pz_run *run, const pz_surface *lent, pz_error *err) {
    pz_run_drop_surface(run);
    run->is_located = false;
    pz_status status = pz_run_make_surface(run, lent, err);
    if (status == PZ_OK)
        status = pz_run_prepare_stages(run, err);
    if (status != PZ_OK)
        pz_run_drop_surface(run);
    return status;
}

pz_status pz_run_sample(pz_run *run, pz_event_fn *also, void *context, pz_error *err) {
    if (!run->surface)
        return pz_fail(err, PZ_FAILED, "no surface has been prepared");
    pz_task *task = &run->tasks[PZ_PARTICLIZATION_TASK];
    run->also = also;
    run->also_context = context;
    const double begun = omp_get_wtime();
    const pz_status status = pz_task_call(task, task->type->stage.exec, err);
    run->seconds += omp_get_wtime() - begun;
    run->also = NULL;
    return status;
}

/* Rank 0 has the sums of real numbers already, since it accepts every event. */
static pz_status sum_over_ranks(pz_task *task, pz_error *err) {
    size_t size = 0;
    uint64_t *counts = task->sums ? pz_sums_counts(task->sums, &size) : NULL;
    return size > 0 ? pz_share_counts(task->run, counts, size, err) : PZ_OK;
}

static pz_status conclude(pz_run *run, pz_error *err) {
    if (run->tasks[PZ_PARTICLIZATION_TASK].type->emits)
        pz_report_events(run->summary, &run->tally, run->settings->seed.value, run->seconds);
    for (size_t i = 0; i < run->task_count; i++)
        PZ_TRY(pz_task_call(&run->tasks[i], sum_over_ranks, err));
    PZ_TRY(pz_ranks_barrier(run->ranks, err));
    /* This is the last chance to stop and keep no output. */
    return pz_progress(&run->settings->listener, "finishing", 1.0, err);
}

pz_status pz_run_clear_stages(pz_run *run, pz_status status, pz_error *err) {
    drop_sampler(run); /* A cascade may need its memory. */
    if (status == PZ_OK)
        status = conclude(run, err);
    for (size_t i = first_task(run); i < run->begun; i++) {
        status = pz_task_close(&run->tasks[i], run->tasks[i].type->stage.clear, status, err);
        run->tasks[i].sums = NULL;
    }
    run->begun = 0;
    return status;
}

pz_status pz_run_end(pz_run *run, pz_status status, pz_error *err) {
    status = pz_run_clear_stages(run, status, err);
    pz_run_drop_surface(run);
    return status;
}

static void release_task(pz_task *task) {
    free(task->state);
    pz_settings_free(task->own_settings);
    pz_paths_clear(&task->asked);
    for (size_t i = 0; i < task->list_count; i++)
        pz_paths_clear(&task->lists[i]);
    free(task->lists);
}

pz_status pz_run_close(pz_run *run, pz_status status, pz_error *err) {
    if (!run)
        return status;
    pz_run_end(run, PZ_CANCELLED, err);
    for (size_t i = 0; i < run->started; i++)
        status = pz_task_close(&run->tasks[i], run->tasks[i].type->stage.finish, status, err);
    for (size_t i = 0; i < run->task_count; i++)
        release_task(&run->tasks[i]);
    pz_lock_release(run->output_lock, false);
    pz_paths_clear(&run->inputs);
    pz_paths_clear(&run->outputs);
    pz_bytes_release(&run->kept);
    pz_paths_clear(&run->models);
    if (run->gas != run->workflow->lent_gas)
        pz_gas_free(run->gas);
    pz_settings_free(run->settings);
    free(run);
    return status;
}
