#include "module/campaign/outcomes.h"

#include "module/campaign/outputs.h"
#include "module/campaign/yields.h"
#include "module/workflow/tables.h"

#include <inttypes.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* s. A batch job's log has no progress bar, so notes come at intervals that double. */
#define FIRST_NOTE 10.0
#define LONGEST_SILENCE 600.0

static const char *const fate_names[PZ_SURFACE_FATES] = {"made", "kept", "failed"};

typedef struct pz_collected {
    pz_run_totals tally;
    pz_surface_fate fate;
    bool disagrees;
    size_t text, yields, end; /* These are offsets into the store. */
    uint64_t entry;           /* This is an offset into the journal. */
} collected;

pz_status pz_outcomes_init(pz_outcomes *o, const pz_campaign *campaign, pz_journal *journal,
                           pz_error *err) {
    *o = (pz_outcomes){.campaign = campaign,
                       .journal = journal,
                       .surfaces = calloc(campaign->surfaces.paths.count, sizeof(collected)),
                       .start = omp_get_wtime(),
                       .next_note = FIRST_NOTE};
    return o->surfaces ? PZ_OK : pz_out_of_memory(err);
}

void pz_outcomes_release(pz_outcomes *o) {
    free(o->surfaces);
    pz_bytes_release(&o->store);
}

size_t pz_outcomes_missing(const pz_outcomes *o) {
    return o->campaign->surfaces.paths.count - o->counts[PZ_SURFACE_MADE] -
           o->counts[PZ_SURFACE_KEPT] - o->counts[PZ_SURFACE_FAILED];
}

double pz_outcomes_progress(const pz_outcomes *o) {
    const size_t work = o->campaign->surfaces.paths.count - o->counts[PZ_SURFACE_KEPT];
    return work > 0 ? 1.0 - (double)pz_outcomes_missing(o) / (double)work : 1.0;
}

static void note_time_left(pz_outcomes *o) {
    const double elapsed = omp_get_wtime() - o->start, done = pz_outcomes_progress(o);
    if (elapsed < o->next_note || done <= 0.0 || done >= 1.0)
        return;
    o->next_note = elapsed + fmin(elapsed, LONGEST_SILENCE);
    const double left = elapsed * (1.0 - done) / done;
    const size_t count = o->campaign->surfaces.paths.count;
    pz_notify(&o->campaign->run->listener, PZ_NOTE,
              "%zu of %zu surfaces are done; about %.0f %s left", count - pz_outcomes_missing(o),
              count, left < 120.0 ? ceil(left) : left / 60.0, left < 120.0 ? "s" : "min");
}

static pz_status store(pz_outcomes *o, collected *surface, const pz_outcome *head, const char *text,
                       pz_error *err) {
    const bool failed = surface->fate == PZ_SURFACE_FAILED;
    surface->tally = (pz_run_totals){head->events, head->hadrons, head->energy};
    surface->disagrees = !failed && pz_members_disagree(text);
    surface->text = o->store.size;
    const char *shown = failed || !o->campaign->run->workflow->is_brief ? text : "";
    PZ_TRY(pz_bytes_append(&o->store, shown, strlen(shown) + 1, err));
    surface->yields = o->store.size;
    pz_summary summary = {0};
    if (!failed)
        pz_summary_add_members(&summary, text);
    const pz_status status =
        summary.failed ? pz_out_of_memory(err) : pz_yields_extract(&summary, &o->store, err);
    pz_summary_release(&summary);
    surface->end = o->store.size;
    return status;
}

static pz_status store_from_journal(pz_outcomes *o, collected *surface, uint64_t fingerprint,
                                    pz_error *err) {
    surface->entry = pz_journal_find(&o->campaign->stored, fingerprint);
    pz_outcome head;
    pz_bytes body = {0}, members = {0};
    pz_status status = pz_journal_read(o->journal, surface->entry, &head, &body, err);
    if (status == PZ_OK)
        status = pz_restart_add_lasting(body.data, &members, err);
    if (status == PZ_OK)
        status = store(o, surface, &head, members.data, err);
    pz_bytes_release(&body);
    pz_bytes_release(&members);
    return status;
}

static pz_status collect(pz_outcomes *o, const pz_outcome *head, const char *body, pz_error *err) {
    const pz_campaign *c = o->campaign;
    collected *surface = &o->surfaces[head->position];
    surface->fate = (pz_surface_fate)head->fate;
    o->counts[surface->fate]++;
    if (surface->fate == PZ_SURFACE_FAILED)
        pz_notify(&c->run->listener, PZ_WARNING, "%s failed: %s",
                  c->surfaces.names.paths[head->position], body);
    if (c->gathers && surface->fate == PZ_SURFACE_KEPT)
        return store_from_journal(o, surface, head->fingerprint, err);
    if (c->gathers && surface->fate == PZ_SURFACE_MADE)
        PZ_TRY(pz_journal_append(o->journal, head, body, &surface->entry, err));
    return store(o, surface, head, body, err);
}

pz_status pz_outcomes_collect(pz_outcomes *o, const char *outcomes, size_t size, pz_error *err) {
    pz_outcome head;
    for (size_t at = 0; at < size; at += sizeof head + head.text_size + head.rows_size) {
        memcpy(&head, outcomes + at, sizeof head);
        PZ_TRY(collect(o, &head, outcomes + at + sizeof head, err));
    }
    note_time_left(o);
    return PZ_OK;
}

static void report_surfaces(const pz_outcomes *o) {
    const pz_campaign *c = o->campaign;
    pz_summary *summary = c->run->summary;
    pz_summary_open(summary, "surfaces", '[');
    for (size_t i = 0; i < c->surfaces.paths.count && !c->run->workflow->is_brief; i++) {
        const collected *surface = &o->surfaces[i];
        pz_summary_open(summary, NULL, '{');
        pz_summary_text(summary, "path", c->surfaces.paths.paths[i]);
        pz_summary_text(summary, "name", c->surfaces.names.paths[i]);
        pz_summary_count(summary, "surface_index", c->first_index + i);
        pz_summary_text(summary, "status", fate_names[surface->fate]);
        if (surface->fate == PZ_SURFACE_FAILED)
            pz_summary_text(summary, "error", o->store.data + surface->text);
        else
            pz_summary_add_members(summary, o->store.data + surface->text);
        pz_summary_close(summary, '}');
    }
    pz_summary_close(summary, ']');
    for (int i = 0; i < PZ_SURFACE_FATES; i++)
        pz_summary_count(summary, fate_names[i], o->counts[i]);
    pz_summary_line(summary, "surfaces", "%zu: %zu made, %zu kept from before, %zu failed",
                    c->surfaces.paths.count, o->counts[PZ_SURFACE_MADE], o->counts[PZ_SURFACE_KEPT],
                    o->counts[PZ_SURFACE_FAILED]);
}

static void report_totals(const pz_outcomes *o) {
    const pz_run *run = o->campaign->run;
    if (!run->settings->seed.given)
        return;
    pz_run_totals total = {0};
    for (size_t i = 0; i < o->campaign->surfaces.paths.count; i++) {
        total.events += o->surfaces[i].tally.events;
        total.hadrons += o->surfaces[i].tally.hadrons;
        total.energy += o->surfaces[i].tally.energy;
    }
    pz_summary *summary = run->summary;
    if (total.events > 0) {
        pz_summary_count(summary, "events", total.events);
        pz_summary_count(summary, "hadrons", total.hadrons);
        pz_summary_real(summary, "energy", total.energy);
        pz_summary_line(summary, "events", "%" PRIu64, total.events);
        pz_summary_line(summary, "hadrons", "%" PRIu64, total.hadrons);
    }
    pz_summary_count(summary, "seed", run->settings->seed.value);
    pz_summary_line(summary, "seed", "%" PRIu64, run->settings->seed.value);
}

static pz_status report_yields(const pz_outcomes *o, pz_error *err) {
    pz_yield_sums sums = {0};
    pz_status status = PZ_OK;
    for (size_t i = 0; i < o->campaign->surfaces.paths.count && status == PZ_OK; i++) {
        const collected *surface = &o->surfaces[i];
        status = pz_yield_sums_add(&sums, o->store.data + surface->yields,
                                   surface->end - surface->yields, err);
    }
    pz_yield_sums_report(&sums, o->campaign->run);
    pz_bytes_release(&sums.bytes);
    return status;
}

static void report_files(const pz_worker *w) {
    pz_summary *summary = w->run->summary;
    for (size_t i = 0; i < w->patterns.count; i++)
        pz_summary_line(summary, "output", "%s%s", pz_outputs_name(w, i, 0).text,
                        w->campaign->surfaces.paths.count > 1 ? ", ..." : "");
    if (w->records.folder.text[0]) {
        pz_summary_text(summary, "records", w->records.folder.text);
        pz_summary_line(summary, "records", "%s", w->records.folder.text);
    }
}

/* A disagreement counts again when its surface is kept. */
static void report_verdict(const pz_outcomes *o) {
    const pz_run *run = o->campaign->run;
    const size_t count = o->campaign->surfaces.paths.count, failed = o->counts[PZ_SURFACE_FAILED];
    size_t disagreements = 0;
    for (size_t i = 0; i < count; i++)
        disagreements += o->surfaces[i].disagrees;
    pz_summary_verdict(run->summary, failed + disagreements == 0);
    pz_summary_line(run->summary, "verdict", "%zu passed, %zu disagree",
                    count - failed - disagreements, disagreements);
    if (disagreements > 0)
        pz_notify(&run->listener, PZ_WARNING, PZ_DISAGREEMENT " on %zu surfaces", disagreements);
}

static void report_first_failure(const pz_outcomes *o) {
    const pz_campaign *c = o->campaign;
    size_t i = 0;
    while (o->surfaces[i].fate != PZ_SURFACE_FAILED)
        i++;
    pz_error_set(&c->run->shortfall, PZ_FAILED, "%zu of %zu surfaces failed: the first is %s: %s",
                 o->counts[PZ_SURFACE_FAILED], c->surfaces.paths.count, c->surfaces.names.paths[i],
                 o->store.data + o->surfaces[i].text);
}

static pz_status gather_rows(const pz_outcomes *o, pz_error *err) {
    const pz_campaign *c = o->campaign;
    const size_t count = c->surfaces.paths.count;
    pz_bytes body = {0};
    pz_status status = PZ_OK;
    for (size_t i = 0; i < count && status == PZ_OK; i++) {
        if (o->surfaces[i].fate == PZ_SURFACE_FAILED)
            continue;
        pz_outcome head;
        status = pz_journal_read(o->journal, o->surfaces[i].entry, &head, &body, err);
        if (status == PZ_OK)
            status = pz_run_gather(c->run, body.data + head.text_size, head.rows_size, err);
        if (status == PZ_OK)
            status = pz_progress(&c->run->listener, "gathering the rows", (double)i / (double)count,
                                 err);
    }
    pz_bytes_release(&body);
    return status;
}

pz_status pz_outcomes_report(const pz_outcomes *o, const pz_worker *w, pz_error *err) {
    w->run->failed_surfaces = o->counts[PZ_SURFACE_FAILED];
    report_surfaces(o);
    report_totals(o);
    PZ_TRY(report_yields(o, err));
    report_files(w);
    if (w->run->tasks[PZ_PARTICLIZATION_TASK].type->settings == PZ_FOR_VALIDATE)
        report_verdict(o);
    if (o->counts[PZ_SURFACE_FAILED] > 0)
        report_first_failure(o);
    return o->campaign->gathers ? gather_rows(o, err) : PZ_OK;
}
