#include "module/campaign/workers.h"

#include "module/campaign/worker.h"

#include <stdlib.h>
#include <sys/stat.h>

/* The first number bounds the memory, as each worker holds a surface. The second bounds the share
 * of the time in which some workers have ended and others have not. */
enum { SMALL_SURFACE_BYTES = 32 << 20, LEAST_SURFACES_EACH = 4 };

typedef struct pz_further_worker {
    pz_workflow workflow; /* This copy shares the elements, and has a summary of its own. */
    pz_worker worker;
} further_worker;

static bool is_builtin(const pz_stage_type *type) {
    const pz_stage_type *builtin;
    for (size_t i = 0; (builtin = pz_builtin_stage(i)); i++)
        if (builtin->stage.tag == type->stage.tag)
            return true;
    return false;
}

/* A user's stage expects one init, and one surface at a time. A cascade is not shareable. Integrals
 * keep all threads busy on any surface. */
static bool can_be_repeated(const pz_run *run) {
    for (size_t i = 0; i < run->task_count; i++)
        if (!run->tasks[i].type->shareable || !is_builtin(run->tasks[i].type))
            return false;
    struct stat info;
    for (size_t i = 0; i < run->inputs.count; i++) /* A pipe can be read only once. */
        if (stat(run->inputs.paths[i], &info) == 0 && !S_ISREG(info.st_mode))
            return false;
    return run->tasks[PZ_PARTICLIZATION_TASK].type->emits && !run->workflow->on_tables;
}

static int threads_for_each(const pz_campaign *c, int threads) {
    const size_t most = c->surfaces.paths.count / pz_rank_count(c->ranks) / LEAST_SURFACES_EACH;
    if (most < 2 || c->surfaces.largest > SMALL_SURFACE_BYTES || !can_be_repeated(c->run))
        return threads;
    return (int)((threads + most - 1) / most);
}

/* The first run has given the notices of opening already. */
static pz_status open_run(const pz_campaign *c, pz_workflow *workflow, pz_run **out,
                          pz_error *err) {
    *workflow = *c->run->workflow;
    workflow->summary = (pz_summary){0};
    workflow->ranks = NULL;
    workflow->lent_gas = c->run->gas;
    if (!c->overrides)
        return pz_run_open(workflow, NULL, out, err);
    pz_settings silent = *c->overrides;
    silent.listener = (pz_listener){0};
    return pz_run_open(workflow, &silent, out, err);
}

static pz_status open_further(further_worker *further, const pz_campaign *c, pz_error *err) {
    pz_run *run;
    PZ_TRY(open_run(c, &further->workflow, &run, err));
    PZ_TRY(pz_worker_init(&further->worker, c, run, err));
    return pz_run_set_number(run, "seed", c->run->settings->seed.value, err);
}

pz_status pz_workers_open(pz_workers *workers, pz_worker *first, pz_error *err) {
    const pz_campaign *c = first->campaign;
    const int threads = pz_thread_count(c->run->settings), each = threads_for_each(c, threads);
    const int count = threads / each;
    *workers = (pz_workers){1, first, calloc((size_t)count, sizeof(further_worker))};
    if (!workers->further)
        return pz_out_of_memory(err);
    while (workers->count < count)
        PZ_TRY(open_further(&workers->further[workers->count++ - 1], c, err));
    /* A new thread would not inherit the number that OpenMP has for this one. */
    for (int i = 0; i < count; i++)
        PZ_TRY(pz_run_set_number(pz_worker_at(workers, i)->run, "threads",
                                 (uint64_t)(threads + i) / (uint64_t)count, err));
    return PZ_OK;
}

void pz_workers_close(pz_workers *workers) {
    for (int i = 1; i < workers->count; i++) {
        further_worker *further = &workers->further[i - 1];
        pz_run_close(further->worker.run, PZ_CANCELLED, &(pz_error){0});
        pz_worker_release(&further->worker);
        pz_summary_release(&further->workflow.summary);
    }
    free(workers->further);
}

pz_worker *pz_worker_at(const pz_workers *workers, int i) {
    return i == 0 ? workers->first : &workers->further[i - 1].worker;
}
