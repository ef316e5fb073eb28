#include "module/workflow/campaign/outcomes.h"

#include "module/workflow/campaign/outputs.h"
#include "module/workflow/tables.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *const fate_names[PZ_SURFACE_FATES] = {"made", "kept", "failed"};

/* In a rank's log, the members of the surface's summary or its error follow, with a NUL. */
typedef struct {
    pz_run_totals tally;
    uint64_t fate, disagrees, size;
} outcome;

pz_status pz_outcomes_log(pz_campaign *c, pz_surface_fate fate, const char *text, pz_error *err) {
    const bool disagrees = fate != PZ_SURFACE_FAILED && pz_members_disagree(text);
    text = fate != PZ_SURFACE_FAILED && c->run->workflow->is_brief ? "" : text;
    const outcome head = {fate == PZ_SURFACE_FAILED ? (pz_run_totals){0} : c->run->tally, fate,
                          disagrees, strlen(text) + 1};
    PZ_TRY(pz_bytes_append(&c->log, &head, sizeof head, err));
    return pz_bytes_append(&c->log, text, head.size, err);
}

static void report_surface(const pz_campaign *c, size_t position, pz_surface_fate fate,
                           const char *text) {
    pz_summary *summary = c->run->summary;
    pz_summary_open(summary, NULL, '{');
    pz_summary_text(summary, "path", c->surfaces.paths.paths[position]);
    pz_summary_text(summary, "name", c->surfaces.names.paths[position]);
    pz_summary_count(summary, "surface_index", c->first_index + position);
    pz_summary_text(summary, "status", fate_names[fate]);
    if (fate == PZ_SURFACE_FAILED)
        pz_summary_text(summary, "error", text);
    else
        pz_summary_add_members(summary, text);
    pz_summary_close(summary, '}');
}

static void report_totals(const pz_campaign *c, const uint64_t counts[PZ_SURFACE_FATES],
                          pz_run_totals total) {
    pz_run *run = c->run;
    pz_summary *summary = run->summary;
    for (int i = 0; i < PZ_SURFACE_FATES; i++)
        pz_summary_count(summary, fate_names[i], counts[i]);
    pz_summary_line(summary, "surfaces",
                    "%zu: %" PRIu64 " made, %" PRIu64 " kept from before, %" PRIu64 " failed",
                    c->surfaces.paths.count, counts[PZ_SURFACE_MADE], counts[PZ_SURFACE_KEPT],
                    counts[PZ_SURFACE_FAILED]);
    if (run->settings->seed.given && total.events > 0) {
        pz_summary_count(summary, "events", total.events);
        pz_summary_count(summary, "hadrons", total.hadrons);
        pz_summary_real(summary, "energy", total.energy);
        pz_summary_line(summary, "events", "%" PRIu64, total.events);
        pz_summary_line(summary, "hadrons", "%" PRIu64, total.hadrons);
    }
    if (run->settings->seed.given) {
        pz_summary_count(summary, "seed", run->settings->seed.value);
        pz_summary_line(summary, "seed", "%" PRIu64, run->settings->seed.value);
    }
    for (size_t i = 0; i < c->patterns.count; i++)
        pz_summary_line(summary, "output", "%s%s", pz_outputs_name(c, i, 0).text,
                        c->surfaces.paths.count > 1 ? ", ..." : "");
    if (c->records.folder.text[0]) {
        pz_summary_text(summary, "records", c->records.folder.text);
        pz_summary_line(summary, "records", "%s", c->records.folder.text);
    }
}

/* A disagreement counts again when its surface is kept. */
static void report_verdict(const pz_campaign *c, uint64_t failed, uint64_t disagreements) {
    pz_summary_verdict(c->run->summary, failed + disagreements == 0);
    pz_summary_line(c->run->summary, "verdict", "%" PRIu64 " passed, %" PRIu64 " disagree",
                    c->surfaces.paths.count - failed - disagreements, disagreements);
    if (disagreements > 0)
        pz_notify(&c->run->listener, PZ_WARNING, PZ_DISAGREEMENT " on %" PRIu64 " surfaces",
                  disagreements);
}

/* Each log's `size` serves as its cursor. */
static void report(const pz_campaign *c, pz_bytes *logs, int rank_count) {
    pz_run *run = c->run;
    uint64_t counts[PZ_SURFACE_FATES] = {0}, disagreements = 0;
    pz_run_totals total = {0};
    pz_summary_open(run->summary, "surfaces", '[');
    pz_bytes *log = logs;
    for (size_t i = 0; i < c->surfaces.paths.count; i++) {
        outcome head;
        memcpy(&head, log->data + log->size, sizeof head);
        const char *text = log->data + log->size + sizeof head;
        log->size += sizeof head + head.size;
        log = log + 1 < logs + rank_count ? log + 1 : logs;
        if (!run->workflow->is_brief)
            report_surface(c, i, (pz_surface_fate)head.fate, text);
        if (head.fate == PZ_SURFACE_FAILED && counts[PZ_SURFACE_FAILED] == 0)
            pz_error_set(&run->shortfall, PZ_FAILED, "the first is %s: %s",
                         c->surfaces.names.paths[i], text);
        counts[head.fate]++;
        disagreements += head.disagrees;
        total.events += head.tally.events;
        total.hadrons += head.tally.hadrons;
        total.energy += head.tally.energy;
    }
    pz_summary_close(run->summary, ']');
    report_totals(c, counts, total);
    if (run->tasks[PZ_PARTICLIZATION_TASK].type->settings == PZ_FOR_VALIDATE)
        report_verdict(c, counts[PZ_SURFACE_FAILED], disagreements);
    if (counts[PZ_SURFACE_FAILED] > 0)
        pz_error_prefix(&run->shortfall, "%" PRIu64 " of %zu surfaces failed",
                        counts[PZ_SURFACE_FAILED], c->surfaces.paths.count);
}

pz_status pz_outcomes_report(pz_campaign *c, pz_error *err) {
    if (pz_own_rank(c->ranks) > 0)
        return pz_ranks_send(c->ranks, &c->log, err);
    const int rank_count = pz_rank_count(c->ranks);
    pz_bytes *logs = calloc(rank_count, sizeof *logs);
    if (!logs)
        return pz_out_of_memory(err);
    logs[0].data = c->log.data;
    pz_status status = PZ_OK;
    for (int from = 1; from < rank_count && status == PZ_OK; from++) {
        status = pz_ranks_receive(c->ranks, from, &logs[from], err);
        logs[from].size = 0;
    }
    if (status == PZ_OK)
        report(c, logs, rank_count);
    for (int from = 1; from < rank_count; from++)
        pz_bytes_release(&logs[from]);
    free(logs);
    return status;
}
