#include "module/campaign/worker.h"

#include "module/campaign/hash.h"
#include "module/campaign/outputs.h"

#include <stdlib.h>
#include <string.h>

pz_status pz_worker_init(pz_worker *w, const pz_campaign *campaign, pz_run *run, pz_error *err) {
    *w = (pz_worker){.campaign = campaign, .run = run};
    return pz_outputs_find(w, err);
}

void pz_worker_release(pz_worker *w) {
    pz_paths_clear(&w->patterns);
    pz_bytes_release(&w->fingerprint);
}

static uint64_t fingerprint_hash(const pz_worker *w) {
    const char *name = w->run->surface_name;
    return pz_hash(pz_hash(PZ_HASH_START, name, strlen(name) + 1), w->fingerprint.data,
                   w->fingerprint.size);
}

static pz_status add_outcome(const pz_worker *w, pz_surface_fate fate, const char *text,
                             pz_bytes *outcomes, pz_error *err) {
    const pz_run *run = w->run;
    const pz_run_totals tally = fate == PZ_SURFACE_FAILED ? (pz_run_totals){0} : run->tally;
    const pz_outcome head = {.position = w->position,
                             .fate = fate,
                             .fingerprint = w->campaign->gathers ? fingerprint_hash(w) : 0,
                             .events = tally.events,
                             .hadrons = tally.hadrons,
                             .energy = tally.energy,
                             .text_size = strlen(text) + 1,
                             .rows_size = fate == PZ_SURFACE_MADE ? run->kept.size : 0};
    PZ_TRY(pz_bytes_append(outcomes, &head, sizeof head, err));
    PZ_TRY(pz_bytes_append(outcomes, text, head.text_size, err));
    return head.rows_size ? pz_bytes_append(outcomes, run->kept.data, head.rows_size, err) : PZ_OK;
}

static pz_status turn_to_surface(pz_worker *w, pz_error *err) {
    const pz_campaign *c = w->campaign;
    pz_run *run = w->run;
    run->surface_path = c->surfaces.paths.paths[w->position];
    run->surface_name = c->surfaces.names.paths[w->position];
    run->is_located = false;
    run->kept.size = 0;
    PZ_TRY(pz_run_set_number(run, "surface_index", c->first_index + w->position, err));
    PZ_TRY(pz_outputs_turn(w, err));
    /* A surface that cannot be listed fails when it is read. */
    (void)pz_run_protect_surface(run, &run->surface_path, 1, NULL);
    if (c->gathers)
        PZ_TRY(pz_run_spare_inputs(run, pz_run_gathered_output(run), err));
    return pz_restart_fingerprint(&w->records, run, &w->fingerprint, err);
}

static pz_status make_outputs(pz_worker *w, pz_error *err) {
    for (size_t i = 0; i < w->patterns.count; i++)
        PZ_TRY(pz_make_folders_for(pz_outputs_name(w, i, w->position).text, err));
    PZ_TRY(pz_run_cycle(w->run, NULL, err));
    return w->run->summary->failed ? pz_out_of_memory(err) : PZ_OK;
}

static pz_status record_failure(pz_worker *w, const char *cause, pz_bytes *outcomes,
                                pz_error *err) {
    pz_bytes text = {0};
    pz_status status = pz_bytes_print(&text, err, "%s", cause);
    if (status == PZ_OK)
        status = pz_outputs_list_older(w, &text, err);
    if (status == PZ_OK)
        status = pz_restart_note_failure(&w->records, w->run, text.data, err);
    if (status == PZ_OK)
        status = add_outcome(w, PZ_SURFACE_FAILED, text.data, outcomes, err);
    pz_bytes_release(&text);
    return status;
}

/* A setting that is refused before the surface is read would be refused for all of them. */
static pz_status record(pz_worker *w, pz_status status, const pz_error *failure, pz_bytes *outcomes,
                        pz_error *err) {
    const pz_run *run = w->run;
    if (status == PZ_OK) {
        const char *members = pz_summary_members(run->summary);
        PZ_TRY(pz_restart_note_done(&w->records, run, &w->fingerprint, members, err));
        return add_outcome(w, PZ_SURFACE_MADE, members, outcomes, err);
    }
    if (status == PZ_CANCELLED || (!run->has_begun && status != PZ_IO_ERROR))
        return pz_fail(err, status, "%s", failure->message);
    return record_failure(w, failure->message, outcomes, err);
}

static pz_status make(pz_worker *w, pz_bytes *outcomes, pz_error *err) {
    pz_run *run = w->run;
    if (pz_restart_has_failure(&w->records, run))
        pz_outputs_sweep(w);
    pz_outputs_note_older(w);
    PZ_TRY(pz_restart_note_start(&w->records, run, err));
    pz_summary own = {.depth = 2};
    pz_summary *whole = pz_run_swap_summary(run, &own);
    pz_error failure = {0};
    const pz_status status = record(w, make_outputs(w, &failure), &failure, outcomes, err);
    pz_run_swap_summary(run, whole);
    pz_summary_release(&own);
    return status;
}

/* A surface is kept if both its rows and its own files are there, as far as it has them. */
static bool can_keep(pz_worker *w, pz_bytes *members) {
    const pz_campaign *c = w->campaign;
    if (c->gathers && pz_journal_find(&c->stored, fingerprint_hash(w)) == 0)
        return false;
    return w->patterns.count > 0 ? pz_restart_recall(&w->records, w->run, &w->fingerprint, members)
                                 : c->gathers;
}

pz_status pz_worker_visit(pz_worker *w, size_t position, pz_bytes *outcomes, pz_error *err) {
    pz_run *run = w->run;
    const size_t common_inputs = run->inputs.count;
    w->position = position;
    pz_bytes members = {0};
    pz_status status = turn_to_surface(w, err);
    if (status == PZ_OK)
        status =
            can_keep(w, &members)
                ? add_outcome(w, PZ_SURFACE_KEPT, members.data ? members.data : "", outcomes, err)
                : make(w, outcomes, err);
    pz_bytes_release(&members);
    while (run->inputs.count > common_inputs)
        free(run->inputs.paths[--run->inputs.count]);
    run->surface_path = run->surface_name = NULL;
    return status;
}
