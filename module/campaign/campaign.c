#include "module/campaign/campaign.h"

#include "module/campaign/outputs.h"
#include "module/campaign/registry.h"
#include "module/campaign/schedule.h"
#include "module/campaign/worker.h"

/* Only rank 0 has these. */
typedef struct {
    pz_lock *lock;
    pz_journal journal;
    pz_outcomes outcomes;
} accounts;

static pz_status open_accounts(pz_campaign *c, const pz_worker *w, accounts *a, pz_error *err) {
    pz_run *run = c->run;
    PZ_TRY(pz_surface_list_expand(&c->surfaces, run->surfaces, run->surfaces_folder, err));
    PZ_TRY(pz_outputs_check(w, err));
    if (c->gathers)
        PZ_TRY(pz_journal_open(&a->journal, pz_run_gathered_output(run), &run->listener,
                               &run->output_lock, &c->stored, err));
    PZ_TRY(pz_registry_enter(w, &a->lock, err));
    return pz_outcomes_init(&a->outcomes, c, &a->journal, err);
}

static pz_status share_list(pz_campaign *c, pz_bytes *message, pz_error *err) {
    const bool leads = pz_own_rank(c->ranks) == 0;
    uint64_t numbers[] = {c->run->settings->seed.value, c->surfaces.largest};
    PZ_TRY(pz_ranks_broadcast(c->ranks, numbers, sizeof numbers, err));
    if (c->run->settings->seed.given)
        PZ_TRY(pz_run_set_number(c->run, "seed", numbers[0], err));
    c->surfaces.largest = numbers[1];
    if (c->gathers)
        PZ_TRY(pz_ranks_broadcast_bytes(c->ranks, &c->stored.bytes, err));
    if (leads)
        PZ_TRY(pz_surface_list_pack(&c->surfaces, message, err));
    PZ_TRY(pz_ranks_broadcast_bytes(c->ranks, message, err));
    return leads ? PZ_OK : pz_surface_list_unpack(&c->surfaces, message, err);
}

static pz_status prepare(pz_campaign *c, pz_worker *w, accounts *a, pz_error *err) {
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(&c->run->tasks[PZ_HYDRO_TASK], &gas, err));
    PZ_TRY(pz_worker_init(w, c, c->run, err));
    if (pz_own_rank(c->ranks) == 0)
        PZ_TRY(open_accounts(c, w, a, err));
    pz_bytes message = {0};
    const pz_status status = c->ranks ? share_list(c, &message, err) : PZ_OK;
    pz_bytes_release(&message);
    return status;
}

static pz_status visit_surfaces(pz_worker *first, pz_outcomes *outcomes, pz_error *err) {
    pz_workers workers;
    pz_status status = pz_workers_open(&workers, first, err);
    if (status == PZ_OK)
        status = pz_schedule_run(&workers, outcomes, err);
    pz_workers_close(&workers);
    return status;
}

pz_status pz_run_campaign(pz_run *run, const pz_settings *overrides, pz_error *err) {
    pz_campaign c = {.run = run,
                     .overrides = overrides,
                     .ranks = run->workflow->ranks,
                     .first_index = run->settings->surface_index,
                     .gathers = pz_run_gathered_output(run) != NULL};
    pz_worker first = {0};
    accounts a = {0};
    const bool leads = pz_own_rank(c.ranks) == 0;
    pz_status status = prepare(&c, &first, &a, err);
    if (status == PZ_OK)
        status = visit_surfaces(&first, leads ? &a.outcomes : NULL, err);
    if (status == PZ_OK && leads)
        status = pz_outcomes_report(&a.outcomes, &first, err);
    pz_outcomes_release(&a.outcomes);
    pz_journal_close(&a.journal);
    pz_lock_release(a.lock, false);
    pz_worker_release(&first);
    pz_surface_list_release(&c.surfaces);
    pz_bytes_release(&c.stored.bytes);
    return status;
}
