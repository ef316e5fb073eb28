/* A run over many surfaces. Each has its own index and outputs, and fails on its own. Ranks take
 * the surfaces in turn, and rank 0 sums up. */
#include "module/afterburner/target.h"
#include "module/workflow/campaign/ledger.h"
#include "module/workflow/tables.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef enum { MADE, KEPT, FAILED, FATES } surface_fate;
enum { MAX_OUTPUTS = PZ_MAX_STAGES + 2 };
static const char *const fate_names[FATES] = {"made", "kept", "failed"};

/* In a rank's log, the members of the surface's summary or its error follow, with a NUL. */
typedef struct {
    pz_tally tally;
    uint64_t fate, disagrees, size;
} outcome;

typedef struct {
    pz_run *run;
    pz_team *team;
    pz_listener listener; /* the caller's */
    pz_roster roster;
    pz_ledger ledger;
    pz_paths patterns; /* what each output is named after */
    struct {
        pz_settings *settings; /* NULL if its stage names it */
        const char *name;
    } homes[MAX_OUTPUTS];     /* the setting that holds each */
    ino_t older[MAX_OUTPUTS]; /* each one's inode_of before the surface in hand was begun */
    uint64_t first_index;
    size_t position, made;
    pz_bytes recipe, log;
} campaign;

/* The notes on one surface stand for all. */
static void on_notice(void *context, pz_notice_level level, const char *message) {
    const campaign *c = context;
    if (level != PZ_NOTE || (c->made == 0 && pz_team_rank(c->team) == 0))
        pz_notify(&c->listener, level, "%s: %s", c->run->surface_name, message);
}

static bool on_progress(void *context, const char *task, double done) {
    (void)task, (void)done;
    const campaign *c = context;
    const double share = (double)c->position / (double)c->roster.paths.count;
    return pz_progress(&c->listener, "surfaces", share, NULL) == PZ_OK;
}

/* The name of the workflow's own folder may hold braces. */
static const char *as_typed(const campaign *c, const char *pattern) {
    const char *folder = c->run->workflow->folder;
    const size_t length = folder ? strlen(folder) : 0;
    const bool inside = folder && strncmp(pattern, folder, length) == 0 && pattern[length] == '/';
    return inside ? pattern + length + 1 : pattern;
}

static pz_status add_pattern(campaign *c, const char *pattern, pz_settings *settings,
                             const char *name, pz_error *err) {
    if (!pattern[0] || strcmp(pattern, "/dev/null") == 0)
        return PZ_OK;
    if (pz_is_stream_name(pattern))
        return pz_fail(err, PZ_BAD_INPUT,
                       "a campaign writes a file for each surface, so its output cannot be %s",
                       pattern);
    PZ_TRY(pz_check_placeholders(as_typed(c, pattern), err));
    if (c->patterns.count == 0)
        c->ledger = pz_ledger_for(pattern);
    c->homes[c->patterns.count].settings = settings;
    c->homes[c->patterns.count].name = name;
    return pz_paths_add(&c->patterns, pattern, err);
}

static pz_status add_output(campaign *c, pz_settings *settings, pz_error *err) {
    if (!settings || pz_config_is(settings, "output_format", "none"))
        return PZ_OK;
    const char *output = pz_settings_get(settings, "output");
    struct stat info;
    /* Hadrons go into a folder that exists. Tables are themselves a folder, named after it. */
    const bool lacks_slash = c->run->tasks[PZ_PARTICLIZATION_TASK].type->emits &&
                             !pz_is_stream_name(output) && pz_base_name(output)[0] &&
                             stat(output, &info) == 0 && S_ISDIR(info.st_mode);
    return add_pattern(c, lacks_slash ? pz_path_of("%s/", output).text : output, settings, "output",
                       err);
}

static pz_status gather_patterns(campaign *c, pz_error *err) {
    const pz_run *run = c->run;
    PZ_TRY(add_output(c, run->settings, err));
    for (const pz_task *task = run->tasks; task < run->tasks + run->task_count; task++)
        PZ_TRY(task->output_pattern ? add_pattern(c, task->output_pattern, NULL, NULL, err)
                                    : add_output(c, task->own_settings, err));
    return add_pattern(c, pz_settings_get(run->settings, "histograms"), run->settings, "histograms",
                       err);
}

static pz_path output_of(const campaign *c, size_t output, size_t position) {
    return pz_output_name(c->patterns.paths[output], c->roster.names.paths[position],
                          c->first_index + position);
}

static pz_status check_roster(const campaign *c, pz_error *err) {
    const size_t count = c->roster.paths.count;
    if (c->first_index + (count - 1) > pz_row_named("surface_index")->high)
        return pz_fail(err, PZ_BAD_INPUT, "surface_index is too high for %zu surfaces", count);
    for (size_t k = 0; k < c->patterns.count; k++)
        for (size_t i = 0; i < count; i++) {
            const pz_path output = output_of(c, k, i);
            if (!output.text[0])
                return pz_fail(err, PZ_BAD_INPUT, "the name of an output is too long");
            if (pz_roster_covers(&c->roster, output.text))
                return pz_fail(err, PZ_BAD_INPUT,
                               "the output %s would count as one of the surfaces; put the outputs "
                               "in another folder",
                               output.text);
        }
    return PZ_OK;
}

static pz_status share_roster(campaign *c, pz_error *err) {
    const bool leads = pz_team_rank(c->team) == 0;
    uint64_t seed = c->run->settings->seed.value;
    PZ_TRY(pz_team_agree(c->team, &seed, sizeof seed, err));
    if (c->run->settings->seed.given)
        PZ_TRY(pz_run_set_number(c->run, "seed", seed, err));
    if (leads)
        PZ_TRY(pz_roster_pack(&c->roster, &c->recipe, err));
    PZ_TRY(pz_team_broadcast(c->team, &c->recipe, err));
    return leads ? PZ_OK : pz_roster_unpack(&c->roster, &c->recipe, err);
}

static pz_status prepare(campaign *c, pz_error *err) {
    pz_run *run = c->run;
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(&run->tasks[PZ_HYDRO_TASK], &gas, err));
    PZ_TRY(gather_patterns(c, err));
    if (pz_team_rank(c->team) == 0) {
        PZ_TRY(pz_roster_list(&c->roster, run->surfaces, run->surfaces_folder, err));
        PZ_TRY(check_roster(c, err));
        PZ_TRY(pz_ledger_open(&c->ledger, run, err));
    }
    return c->team ? share_roster(c, err) : PZ_OK;
}

static pz_status turn_to_surface(campaign *c, pz_error *err) {
    pz_run *run = c->run;
    run->surface_path = c->roster.paths.paths[c->position];
    run->surface_name = c->roster.names.paths[c->position];
    run->is_located = false;
    PZ_TRY(pz_run_set_number(run, "surface_index", c->first_index + c->position, err));
    for (size_t i = 0; i < c->patterns.count; i++)
        if (c->homes[i].settings)
            PZ_TRY(pz_settings_set(c->homes[i].settings, c->homes[i].name,
                                   output_of(c, i, c->position).text, err));
    /* A surface that cannot be listed fails when it is read. */
    (void)pz_run_protect_surface(run, &run->surface_path, 1, NULL);
    return pz_ledger_recipe(&c->ledger, run, &c->recipe, err);
}

static pz_status log_outcome(campaign *c, surface_fate fate, const char *text, pz_error *err) {
    const bool disagrees = fate != FAILED && strstr(text, "\"passed\": false");
    text = fate != FAILED && c->run->workflow->is_brief ? "" : text;
    const outcome head = {fate == FAILED ? (pz_tally){0} : c->run->tally, fate, disagrees,
                          strlen(text) + 1};
    PZ_TRY(pz_bytes_append(&c->log, &head, sizeof head, err));
    return pz_bytes_append(&c->log, text, head.size, err);
}

static pz_status make_outputs(campaign *c, pz_error *err) {
    for (size_t i = 0; i < c->patterns.count; i++)
        PZ_TRY(pz_make_folders_for(output_of(c, i, c->position).text, err));
    PZ_TRY(pz_run_surface(c->run, err));
    return c->run->summary->failed ? pz_out_of_memory(err) : PZ_OK;
}

static pz_path table_in(const char *folder, int file) {
    return pz_path_of("%s/%s.tsv", folder, pz_folder_file_name(file));
}

/* Of the surface's file, or of the first table in its folder; 0 if there is none. Outputs are
 * replaced by renaming, so a new one has another inode. */
static ino_t inode_of(const campaign *c, size_t output) {
    const pz_path path = output_of(c, output, c->position);
    struct stat info;
    if (stat(path.text, &info) != 0)
        return 0;
    for (int file = 0; S_ISDIR(info.st_mode) && file < PZ_FOLDER_FILES; file++) {
        struct stat table;
        if (stat(table_in(path.text, file).text, &table) == 0)
            return table.st_ino;
    }
    return S_ISREG(info.st_mode) ? info.st_ino : 0;
}

/* Older outputs are never deleted, but must not be taken for this run's. */
static pz_status describe_failure(const campaign *c, const char *cause, pz_bytes *text,
                                  pz_error *err) {
    PZ_TRY(pz_bytes_print(text, err, "%s", cause));
    const char *lead = "; left from an earlier run: ";
    for (size_t i = 0; i < c->patterns.count; i++)
        if (c->older[i] != 0 && c->older[i] == inode_of(c, i)) {
            PZ_TRY(pz_bytes_print(text, err, "%s%s", lead, output_of(c, i, c->position).text));
            lead = ", ";
        }
    return PZ_OK;
}

static pz_status record_failure(campaign *c, const char *cause, pz_error *err) {
    pz_bytes text = {0};
    pz_status status = describe_failure(c, cause, &text, err);
    if (status == PZ_OK) {
        pz_notify(&c->listener, PZ_WARNING, "%s failed: %s", c->run->surface_name, text.data);
        status = pz_ledger_note_failure(&c->ledger, c->run, text.data, err);
    }
    if (status == PZ_OK)
        status = log_outcome(c, FAILED, text.data, err);
    free(text.data);
    return status;
}

/* A setting that is refused before the surface is read would be refused for all of them. */
static pz_status record(campaign *c, pz_status status, const pz_error *failure, pz_error *err) {
    const pz_run *run = c->run;
    if (status == PZ_OK) {
        const char *members = pz_summary_members(run->summary);
        PZ_TRY(pz_ledger_note_done(&c->ledger, run, &c->recipe, members, err));
        return log_outcome(c, MADE, members, err);
    }
    if (status == PZ_CANCELLED || (!run->has_begun && status != PZ_IO_ERROR))
        return pz_fail(err, status, "%s", failure->message);
    return record_failure(c, failure->message, err);
}

/* An output may be a file, or a folder of tables. */
static void sweep_drafts(const campaign *c) {
    for (size_t i = 0; i < c->patterns.count; i++) {
        const pz_path output = output_of(c, i, c->position);
        pz_target_sweep(output.text);
        for (int file = 0; file < PZ_FOLDER_FILES; file++)
            pz_target_sweep(table_in(output.text, file).text);
    }
}

static pz_status make(campaign *c, pz_error *err) {
    pz_run *run = c->run;
    if (pz_ledger_has_failure(&c->ledger, run))
        sweep_drafts(c);
    for (size_t i = 0; i < c->patterns.count; i++)
        c->older[i] = inode_of(c, i);
    PZ_TRY(pz_ledger_note_start(&c->ledger, run, err));
    pz_summary *whole = run->summary, own = {.depth = 2};
    run->summary = &own;
    pz_error failure = {0};
    const pz_status status = record(c, make_outputs(c, &failure), &failure, err);
    run->summary = whole;
    pz_summary_release(&own);
    c->made++;
    return status;
}

static pz_status visit(campaign *c, pz_error *err) {
    PZ_TRY(pz_progress(&c->run->settings->listener, "", 0.0, err));
    PZ_TRY(pz_team_check(c->team, err));
    PZ_TRY(turn_to_surface(c, err));
    pz_bytes members = {0};
    const pz_status status = pz_ledger_recall(&c->ledger, c->run, &c->recipe, &members)
                                 ? log_outcome(c, KEPT, members.data, err)
                                 : make(c, err);
    free(members.data);
    return status;
}

static pz_status visit_all(campaign *c, pz_error *err) {
    pz_run *run = c->run;
    const size_t common_inputs = run->inputs.count;
    const pz_listener before = run->settings->listener;
    run->settings->listener = (pz_listener){on_notice, c, on_progress, c};
    pz_status status = PZ_OK;
    for (c->position = pz_team_rank(c->team);
         c->position < c->roster.paths.count && status == PZ_OK;
         c->position += pz_team_size(c->team)) {
        status = visit(c, err);
        while (run->inputs.count > common_inputs)
            free(run->inputs.paths[--run->inputs.count]);
    }
    run->settings->listener = before;
    run->surface_path = run->surface_name = NULL;
    return status;
}

static void report_surface(const campaign *c, size_t position, surface_fate fate,
                           const char *text) {
    pz_summary *summary = c->run->summary;
    pz_summary_open(summary, NULL, '{');
    pz_summary_text(summary, "path", c->roster.paths.paths[position]);
    pz_summary_text(summary, "name", c->roster.names.paths[position]);
    pz_summary_count(summary, "surface_index", c->first_index + position);
    pz_summary_text(summary, "status", fate_names[fate]);
    if (fate == FAILED)
        pz_summary_text(summary, "error", text);
    else
        pz_summary_add_members(summary, text);
    pz_summary_close(summary, '}');
}

static void report_totals(const campaign *c, const uint64_t counts[FATES], pz_tally total) {
    pz_run *run = c->run;
    pz_summary *summary = run->summary;
    for (int i = 0; i < FATES; i++)
        pz_summary_count(summary, fate_names[i], counts[i]);
    pz_summary_line(summary, "surfaces",
                    "%zu: %" PRIu64 " made, %" PRIu64 " kept from before, %" PRIu64 " failed",
                    c->roster.paths.count, counts[MADE], counts[KEPT], counts[FAILED]);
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
        pz_summary_line(summary, "output", "%s%s", output_of(c, i, 0).text,
                        c->roster.paths.count > 1 ? ", ..." : "");
    if (c->ledger.folder.text[0]) {
        pz_summary_text(summary, "records", c->ledger.folder.text);
        pz_summary_line(summary, "records", "%s", c->ledger.folder.text);
    }
}

/* A disagreement counts again when its surface is kept. */
static void report_verdict(const campaign *c, uint64_t failed, uint64_t disagreements) {
    pz_summary_flag(c->run->summary, "passed", failed + disagreements == 0);
    pz_summary_line(c->run->summary, "verdict", "%" PRIu64 " passed, %" PRIu64 " disagree",
                    c->roster.paths.count - failed - disagreements, disagreements);
    if (disagreements > 0)
        pz_notify(&c->listener, PZ_WARNING, PZ_DISAGREEMENT " on %" PRIu64 " surfaces",
                  disagreements);
}

/* Each log's `size` serves as its cursor. */
static void report(const campaign *c, pz_bytes *logs, int ranks) {
    pz_run *run = c->run;
    uint64_t counts[FATES] = {0}, disagreements = 0;
    pz_tally total = {0};
    pz_summary_open(run->summary, "surfaces", '[');
    pz_bytes *log = logs;
    for (size_t i = 0; i < c->roster.paths.count; i++) {
        outcome head;
        memcpy(&head, log->data + log->size, sizeof head);
        const char *text = log->data + log->size + sizeof head;
        log->size += sizeof head + head.size;
        log = log + 1 < logs + ranks ? log + 1 : logs;
        if (!run->workflow->is_brief)
            report_surface(c, i, (surface_fate)head.fate, text);
        if (head.fate == FAILED && counts[FAILED] == 0)
            pz_error_set(&run->shortfall, PZ_FAILED, "the first is %s: %s",
                         c->roster.names.paths[i], text);
        counts[head.fate]++;
        disagreements += head.disagrees;
        total.events += head.tally.events;
        total.hadrons += head.tally.hadrons;
        total.energy += head.tally.energy;
    }
    pz_summary_close(run->summary, ']');
    report_totals(c, counts, total);
    if (run->tasks[PZ_PARTICLIZATION_TASK].type->settings == PZ_FOR_VALIDATE)
        report_verdict(c, counts[FAILED], disagreements);
    if (counts[FAILED] > 0)
        pz_error_prefix(&run->shortfall, "%" PRIu64 " of %zu surfaces failed", counts[FAILED],
                        c->roster.paths.count);
}

static pz_status sum_up(campaign *c, pz_error *err) {
    if (pz_team_rank(c->team) > 0)
        return pz_team_send(c->team, &c->log, err);
    const int ranks = pz_team_size(c->team);
    pz_bytes *logs = calloc(ranks, sizeof *logs);
    if (!logs)
        return pz_out_of_memory(err);
    logs[0].data = c->log.data;
    pz_status status = PZ_OK;
    for (int from = 1; from < ranks && status == PZ_OK; from++) {
        status = pz_team_receive(c->team, from, &logs[from], err);
        logs[from].size = 0;
    }
    if (status == PZ_OK)
        report(c, logs, ranks);
    for (int from = 1; from < ranks; from++)
        free(logs[from].data);
    free(logs);
    return status;
}

pz_status pz_run_campaign(pz_run *run, pz_error *err) {
    campaign c = {.run = run,
                  .team = run->workflow->team,
                  .listener = run->listener,
                  .first_index = run->settings->surface_index};
    pz_status status = prepare(&c, err);
    if (status == PZ_OK)
        status = visit_all(&c, err);
    if (status == PZ_OK)
        status = sum_up(&c, err);
    pz_roster_release(&c.roster);
    pz_paths_clear(&c.patterns);
    free(c.recipe.data);
    free(c.log.data);
    return status;
}
