/* The stages' cycle on one surface: begin, exec and clear. */
#include "module/workflow/report.h"

#include <omp.h>

static pz_status make_and_particlize(pz_run *run, pz_error *err) {
    pz_task *hydro = &run->tasks[PZ_HYDRO_TASK];
    pz_task *particlization = &run->tasks[PZ_PARTICLIZATION_TASK];
    const pz_listener *listener = &run->settings->listener;

    PZ_TRY(pz_task_call(hydro, hydro->type->stage.exec, err));
    if (!run->surface)
        return pz_fail_at(run, hydro->node, err, "the stage gave no surface");
    PZ_TRY(pz_progress(listener, "reading the surface", 1.0, err));
    pz_report_surface(run->summary, run->surface);

    const double start = omp_get_wtime();
    PZ_TRY(pz_task_call(particlization, particlization->type->stage.exec, err));
    if (particlization->type->emits)
        pz_report_events(run, omp_get_wtime() - start);
    for (size_t i = 0; i < run->task_count; i++)
        PZ_TRY(pz_task_call(&run->tasks[i], run->tasks[i].join, err));
    PZ_TRY(pz_ranks_barrier(run->ranks, err));
    return pz_progress(listener, "finishing", 1.0, err); /* the last chance to keep no output */
}

pz_status pz_run_surface(pz_run *run, pz_error *err) {
    pz_paths_clear(&run->outputs);
    run->tally = (pz_run_totals){0};
    pz_status status = PZ_OK;
    size_t begun = 0;
    for (; status == PZ_OK && begun < run->task_count; begun++)
        status = pz_task_call(&run->tasks[begun], run->tasks[begun].type->stage.begin, err);
    run->has_begun = status == PZ_OK;
    if (status == PZ_OK)
        status = make_and_particlize(run, err);
    for (size_t i = 0; i < begun; i++)
        status = pz_task_close(&run->tasks[i], run->tasks[i].type->stage.clear, status, err);

    pz_surface_free(run->surface);
    run->surface = NULL;
    return status;
}
