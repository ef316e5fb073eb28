#include "module/workflow/campaign/campaign.h"

#include "module/workflow/campaign/outcomes.h"
#include "module/workflow/campaign/outputs.h"

#include <stdlib.h>

/* The notes on one surface stand for all. */
static void on_notice(void *context, pz_notice_level level, const char *message) {
    const pz_campaign *c = context;
    if (level != PZ_NOTE || (c->made == 0 && pz_own_rank(c->ranks) == 0))
        pz_notify(&c->run->listener, level, "%s: %s", c->run->surface_name, message);
}

static bool on_progress(void *context, const char *task, double done) {
    (void)task, (void)done;
    const pz_campaign *c = context;
    const double share = (double)c->position / (double)c->surfaces.paths.count;
    return pz_progress(&c->run->listener, "surfaces", share, NULL) == PZ_OK;
}

static pz_status share_list(pz_campaign *c, pz_error *err) {
    const bool leads = pz_own_rank(c->ranks) == 0;
    uint64_t seed = c->run->settings->seed.value;
    PZ_TRY(pz_ranks_broadcast(c->ranks, &seed, sizeof seed, err));
    if (c->run->settings->seed.given)
        PZ_TRY(pz_run_set_number(c->run, "seed", seed, err));
    if (leads)
        PZ_TRY(pz_surface_list_pack(&c->surfaces, &c->fingerprint, err));
    PZ_TRY(pz_ranks_broadcast_bytes(c->ranks, &c->fingerprint, err));
    return leads ? PZ_OK : pz_surface_list_unpack(&c->surfaces, &c->fingerprint, err);
}

static pz_status prepare(pz_campaign *c, pz_error *err) {
    pz_run *run = c->run;
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(&run->tasks[PZ_HYDRO_TASK], &gas, err));
    PZ_TRY(pz_outputs_gather(c, err));
    if (pz_own_rank(c->ranks) == 0) {
        PZ_TRY(pz_surface_list_expand(&c->surfaces, run->surfaces, run->surfaces_folder, err));
        PZ_TRY(pz_outputs_check(c, err));
        PZ_TRY(pz_restart_open(&c->records, run, err));
    }
    return c->ranks ? share_list(c, err) : PZ_OK;
}

static pz_status turn_to_surface(pz_campaign *c, pz_error *err) {
    pz_run *run = c->run;
    run->surface_path = c->surfaces.paths.paths[c->position];
    run->surface_name = c->surfaces.names.paths[c->position];
    run->is_located = false;
    PZ_TRY(pz_run_set_number(run, "surface_index", c->first_index + c->position, err));
    PZ_TRY(pz_outputs_turn(c, err));
    /* A surface that cannot be listed fails when it is read. */
    (void)pz_run_protect_surface(run, &run->surface_path, 1, NULL);
    return pz_restart_fingerprint(&c->records, run, &c->fingerprint, err);
}

static pz_status make_outputs(pz_campaign *c, pz_error *err) {
    for (size_t i = 0; i < c->patterns.count; i++)
        PZ_TRY(pz_make_folders_for(pz_outputs_name(c, i, c->position).text, err));
    PZ_TRY(pz_run_cycle(c->run, NULL, err));
    return c->run->summary->failed ? pz_out_of_memory(err) : PZ_OK;
}

static pz_status record_failure(pz_campaign *c, const char *cause, pz_error *err) {
    pz_bytes text = {0};
    pz_status status = pz_bytes_print(&text, err, "%s", cause);
    if (status == PZ_OK)
        status = pz_outputs_list_older(c, &text, err);
    if (status == PZ_OK) {
        pz_notify(&c->run->listener, PZ_WARNING, "%s failed: %s", c->run->surface_name, text.data);
        status = pz_restart_note_failure(&c->records, c->run, text.data, err);
    }
    if (status == PZ_OK)
        status = pz_outcomes_log(c, PZ_SURFACE_FAILED, text.data, err);
    pz_bytes_release(&text);
    return status;
}

/* A setting that is refused before the surface is read would be refused for all of them. */
static pz_status record(pz_campaign *c, pz_status status, const pz_error *failure, pz_error *err) {
    const pz_run *run = c->run;
    if (status == PZ_OK) {
        const char *members = pz_summary_members(run->summary);
        PZ_TRY(pz_restart_note_done(&c->records, run, &c->fingerprint, members, err));
        return pz_outcomes_log(c, PZ_SURFACE_MADE, members, err);
    }
    if (status == PZ_CANCELLED || (!run->has_begun && status != PZ_IO_ERROR))
        return pz_fail(err, status, "%s", failure->message);
    return record_failure(c, failure->message, err);
}

static pz_status make(pz_campaign *c, pz_error *err) {
    pz_run *run = c->run;
    if (pz_restart_has_failure(&c->records, run))
        pz_outputs_sweep(c);
    pz_outputs_note_older(c);
    PZ_TRY(pz_restart_note_start(&c->records, run, err));
    pz_summary *whole = run->summary, own = {.depth = 2};
    run->summary = &own;
    pz_error failure = {0};
    const pz_status status = record(c, make_outputs(c, &failure), &failure, err);
    run->summary = whole;
    pz_summary_release(&own);
    c->made++;
    return status;
}

static pz_status visit(pz_campaign *c, pz_error *err) {
    PZ_TRY(pz_progress(&c->run->settings->listener, "", 0.0, err));
    PZ_TRY(pz_ranks_check(c->ranks, err));
    PZ_TRY(turn_to_surface(c, err));
    pz_bytes members = {0};
    const pz_status status = pz_restart_recall(&c->records, c->run, &c->fingerprint, &members)
                                 ? pz_outcomes_log(c, PZ_SURFACE_KEPT, members.data, err)
                                 : make(c, err);
    pz_bytes_release(&members);
    return status;
}

static pz_status visit_all(pz_campaign *c, pz_error *err) {
    pz_run *run = c->run;
    const size_t common_inputs = run->inputs.count;
    const pz_listener before = run->settings->listener;
    run->settings->listener = (pz_listener){on_notice, c, on_progress, c};
    pz_status status = PZ_OK;
    for (c->position = pz_own_rank(c->ranks);
         c->position < c->surfaces.paths.count && status == PZ_OK;
         c->position += pz_rank_count(c->ranks)) {
        status = visit(c, err);
        while (run->inputs.count > common_inputs)
            free(run->inputs.paths[--run->inputs.count]);
    }
    run->settings->listener = before;
    run->surface_path = run->surface_name = NULL;
    return status;
}

pz_status pz_run_campaign(pz_run *run, pz_error *err) {
    pz_campaign c = {
        .run = run, .ranks = run->workflow->ranks, .first_index = run->settings->surface_index};
    pz_status status = prepare(&c, err);
    if (status == PZ_OK)
        status = visit_all(&c, err);
    if (status == PZ_OK)
        status = pz_outcomes_report(&c, err);
    pz_surface_list_release(&c.surfaces);
    pz_paths_clear(&c.patterns);
    pz_bytes_release(&c.fingerprint);
    pz_bytes_release(&c.log);
    return status;
}
