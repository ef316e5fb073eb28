/* Reduces each surface and model to a row of sums. After a cascade, it reads the final hadrons. */
#include "config/numbers.h"
#include "config/value.h"
#include "core/event/event.h"
#include "core/gas/gas.h"
#include "module/analysis/hadron_files.h"
#include "module/analysis/row_file.h"
#include "module/analysis/row_settings.h"
#include "module/output/formats.h"
#include "module/workflow/decayed.h"
#include "module/workflow/internal.h"
#include "module/workflow/row_report.h"

#include <inttypes.h>
#include <particlize/load.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_MODELS = 64, K_LONG = 130, K_SHORT = 310 };

static const double UNREACHED_PT = 50.0; /* GeV */

typedef struct {
    pz_analysis *analysis;
    pz_path output;
    bool has_warned;

    /* The surface and model in hand. */
    pz_measurement *measurement;
    pz_sink sink;
    pz_path name;
    uint64_t surface_index;

    /* What has been gathered. The first rows have their observables, in case they are the only. */
    pz_rows *rows;
    pz_combination *observed[MAX_MODELS];
} state;

/* A row as it is kept: this, its name and model with their NULs, and its sums. */
typedef struct {
    uint64_t surface_index, seed, events, name_size, deltaf_size;
} row_head;

static bool is_wanted(const pz_settings *settings) {
    return !pz_config_is(settings, "rows", "") || !pz_config_is(settings, "analysis", "alice");
}

static pz_status set_unless_given(pz_settings *settings, const char *name, const char *value,
                                  pz_error *err) {
    return pz_config_given(settings, name) ? PZ_OK : pz_settings_set(settings, name, value, err);
}

static double needed_y_max(const pz_task *task) {
    const state *own = task->state;
    const pz_settings *settings = pz_task_settings(task);
    const bool decays = task->cascade || settings->decays;
    /* A window in eta_s needs a margin for the thermal spread of y, which partly overlaps that for
     * decays. */
    const double thermal = !pz_y_max_bounds_eta(settings) ? 0.0 : decays ? 1.0 : 2.5;
    return fmin(pz_analysis_y_max(own->analysis, decays) + thermal, 20.0);
}

static pz_status apply_defaults(pz_task *task, pz_error *err) {
    pz_settings *settings = pz_task_settings(task);
    if (!task->cascade && settings->polarization == PZ_POLARIZATION_OFF)
        PZ_TRY(set_unless_given(settings, "decays", "on", err));
    if (settings->decays)
        PZ_TRY(set_unless_given(settings, "feed_down", "alice", err));
    if (!pz_config_given(settings, "events"))
        PZ_TRY(set_unless_given(settings, "min_hadrons", "1e5", err));
    return set_unless_given(settings, "y_max", pz_numeral_of(needed_y_max(task)).text, err);
}

/* The setting comes first, since a flag overrides the file. */
static pz_status choose_output(pz_task *task, pz_error *err) {
    state *own = task->state;
    const char *text = "", *setting = pz_config_file(pz_task_settings(task), "rows");
    PZ_TRY(pz_task_text(task, "output", &text, err));
    if (!setting && !text[0])
        return PZ_OK;
    char *path = setting ? strdup(setting) : pz_path_from(pz_task_folder(task), text);
    if (!path)
        return pz_out_of_memory(err);
    own->output = pz_path_of("%s", path);
    free(path);
    if (strchr(pz_base_name(own->output.text), '{'))
        return pz_fail(err, PZ_BAD_SETTING,
                       "the rows of all surfaces and models go into one file, so %s cannot have a "
                       "placeholder",
                       own->output.text);
    task->gathered_output = own->output.text;
    pz_warn_of_extension(own->output.text, "hdf5", &pz_task_settings(task)->listener);
    if (task->run->surfaces)
        PZ_TRY(pz_make_folders_for(own->output.text, err));
    return pz_row_file_check(own->output.text, err);
}

/* A file's codes are checked against a gas of their own, since the settings are not yet final. */
static pz_status load_analysis(pz_task *task, pz_error *err) {
    state *own = task->state;
    pz_settings quiet = *pz_task_settings(task);
    quiet.listener = (pz_listener){0};
    if (task->cascade) /* Its hadrons come back without spins. */
        quiet.polarization = PZ_POLARIZATION_OFF;
    const char *file = pz_config_file(&quiet, "analysis");
    pz_gas *gas = NULL;
    if (file) {
        PZ_TRY(pz_task_protect(task, file, err));
        PZ_TRY(pz_gas_load(&quiet, &gas, err));
    }
    const pz_status status = pz_analysis_load(&quiet, gas, &own->analysis, err);
    pz_gas_free(gas);
    return status;
}

/* A stage that only the settings imply leaves the hadrons as they are, since others use them too.
 */
static pz_status init(pz_task *task, pz_error *err) {
    if (task->own_settings)
        return pz_fail(err, PZ_BAD_INPUT, "a workflow takes one <measure>");
    PZ_TRY(choose_output(task, err));
    PZ_TRY(load_analysis(task, err));
    return task->node ? apply_defaults(task, err) : PZ_OK;
}

static pz_status begin(pz_task *task, pz_error *err) {
    pz_run *run = task->run;
    const bool claims = task->gathered_output && run->model == 0;
    return claims ? pz_run_claim_output(run, task->gathered_output, err) : PZ_OK;
}

static bool lists(const pz_selection *selection, int32_t code) {
    for (size_t i = 0; i < selection->code_count; i++)
        if (selection->codes[i] == code)
            return true;
    return false;
}

/* A preset may name species that a small table lacks, but a user's own list is meant. */
static void warn_of_absent(const pz_gas *gas, const pz_settings *s, const pz_selection *selection) {
    for (size_t i = 0; pz_config_file(s, "analysis") && i < selection->code_count; i++) {
        const int32_t code = selection->codes[i];
        const bool is_product = s->decays && gas->table && pz_particles_find(gas->table, code);
        if (is_product || pz_gas_find(gas, code) || code == K_SHORT || code == K_LONG)
            continue;
        pz_notify(&s->listener, PZ_WARNING,
                  "the selection %s names %d, which is neither in the gas nor a decay product%s",
                  selection->name, code,
                  llabs(code) > 1000000000 ? "; nuclei = on adds light nuclei" : "");
        return;
    }
}

static pz_status warn_of_selection(pz_task *task, const pz_selection *selection, pz_error *err) {
    const pz_settings *s = pz_task_settings(task);
    if (strchr(selection->name, '/') && !strstr(selection->name, "/0"))
        return PZ_OK; /* The first bin speaks for the others. */
    if (!pz_rapidity_window(selection) && pz_surface_is_boost_invariant(pz_task_surface(task)))
        pz_notify(&s->listener, PZ_WARNING,
                  "the selection %s has no window in y or eta, so on a boost-invariant surface its "
                  "sums grow with y_max",
                  selection->name);
    const pz_window *pt = &selection->windows[PZ_WINDOW_PT];
    if (pt->given && pt->low >= UNREACHED_PT)
        pz_notify(
            &s->listener, PZ_WARNING,
            "the selection %s starts at pt = %g, which no thermal hadron reaches; pt is in GeV",
            selection->name, pt->low);
    const bool keeps_K0 = task->cascade || !s->decays ||
                          (s->feed_down == PZ_FEED_DOWN_STRONG && !s->force_decay.given);
    if (keeps_K0 && (lists(selection, K_SHORT) || lists(selection, K_LONG)))
        pz_notify(&s->listener, PZ_WARNING,
                  "the selection %s names K_S or K_L, but neutral kaons stay 311 and -311 here; "
                  "select those, and halve the yield",
                  selection->name);
    if (task->cascade)
        return PZ_OK;
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    warn_of_absent(gas, s, selection);
    return pz_warn_of_decayed(task, pz_path_of("the selection %s", selection->name).text,
                              selection->codes, selection->code_count, err);
}

static pz_status warn(pz_task *task, pz_error *err) {
    const state *own = task->state;
    const pz_settings *s = pz_task_settings(task);
    if (pz_surface_is_boost_invariant(pz_task_surface(task)) && s->y_max < needed_y_max(task))
        pz_notify(
            &s->listener, PZ_WARNING,
            "y_max = %g is narrow for this analysis, whose selections may lose more than 1e-3 "
            "of their particles; they need %g",
            s->y_max, needed_y_max(task));
    if ((!task->node || s->polarization != PZ_POLARIZATION_OFF) && !task->cascade && !s->decays)
        pz_notify(&s->listener, PZ_WARNING,
                  "the rows are of the hadrons as they are sampled, before any decays or cascade");
    for (size_t i = 0; i < own->analysis->count; i++)
        PZ_TRY(warn_of_selection(task, &own->analysis->selections[i], err));
    return PZ_OK;
}

/* A campaign names its surfaces. A file goes by its path, and any other surface by its index. */
static pz_path name_surface(const pz_run *run) {
    if (run->surface_name)
        return pz_path_of("%s", run->surface_name);
    const pz_task *hydro = &run->tasks[PZ_HYDRO_TASK];
    for (const pz_node *node = hydro->node ? hydro->node->first : NULL; node; node = node->next)
        if (pz_same_name(node->tag, "path"))
            return pz_path_of("%s", node->text);
    return pz_path_of("%" PRIu64, run->settings->surface_index);
}

static pz_status keep_row(pz_task *task, pz_error *err) {
    state *own = task->state;
    const pz_settings *settings = pz_task_settings(task);
    const char *deltaf = pz_settings_get(settings, "deltaf");
    const row_head head = {own->surface_index, settings->seed.value, own->measurement->events,
                           strlen(own->name.text) + 1, strlen(deltaf) + 1};
    const struct {
        const void *data;
        size_t size;
    } parts[] = {{&head, sizeof head},
                 {own->name.text, head.name_size},
                 {deltaf, head.deltaf_size},
                 {own->measurement->total, own->analysis->count * sizeof(pz_selection_sums)}};
    pz_bytes row = {0};
    pz_status status = PZ_OK;
    for (size_t i = 0; i < sizeof parts / sizeof *parts && status == PZ_OK; i++)
        status = pz_bytes_append(&row, parts[i].data, parts[i].size, err);
    if (status == PZ_OK)
        status = pz_task_keep(task, row.data, row.size, err);
    pz_bytes_release(&row);
    return status;
}

static pz_status end_row(pz_task *task, bool keep, pz_error *err) {
    state *own = task->state;
    const size_t index = own->rows ? own->rows->count : 0;
    pz_status status = PZ_OK;
    if (keep && own->measurement && own->measurement->events > 0) {
        status = keep_row(task, err);
        if (status == PZ_OK && !task->run->surfaces && index == task->run->model)
            status = pz_measurement_observe(own->measurement, &own->observed[index], err);
    }
    pz_measurement_free(own->measurement);
    own->measurement = NULL;
    return status;
}

/* JETSCAPE sets one surface after another, with no clear between them. */
static pz_status prepare(pz_task *task, pz_error *err) {
    state *own = task->state;
    PZ_TRY(end_row(task, true, err));
    if (!own->has_warned)
        PZ_TRY(warn(task, err));
    own->has_warned = true;
    own->name = name_surface(task->run);
    own->surface_index = pz_task_settings(task)->surface_index;
    PZ_TRY(pz_measurement_create(own->analysis, &own->measurement, err));
    own->sink = pz_measurement_sink(own->measurement);
    return PZ_OK;
}

static pz_status encode(const pz_task *task, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    const state *own = task->state;
    return task->cascade ? PZ_OK : own->sink.encode(own->sink.context, worker, event, bytes, err);
}

static pz_status exec(pz_task *task, pz_error *err) {
    const state *own = task->state;
    size_t size;
    const char *bytes = pz_task_encoded(task, &size);
    return task->cascade
               ? PZ_OK
               : own->sink.accept(own->sink.context, pz_task_event(task), bytes, size, err);
}

/* UrQMD is not given empty events, but they count. */
static pz_status take_final(pz_task *task, const char *path, pz_error *err) {
    const state *own = task->state;
    pz_final_hadrons to = {own->measurement, .listener = &pz_task_settings(task)->listener};
    if (path)
        PZ_TRY(pz_measure_hadron_file(path, &to, err));
    while (own->measurement->events < task->run->tally.events)
        pz_final_hadrons_end_event(&to);
    return PZ_OK;
}

static pz_status gather(pz_task *task, const char *data, size_t size, pz_error *err) {
    state *own = task->state;
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    if (!own->rows)
        PZ_TRY(pz_rows_create_after(task->cascade ? task->cascade->type->stage.tag : "none",
                                    own->analysis, pz_task_settings(task), gas, &own->rows, err));
    const size_t sums_size = own->analysis->count * sizeof(pz_selection_sums);
    while (size > 0) {
        row_head head = {0};
        memcpy(&head, data, size < sizeof head ? size : sizeof head);
        const size_t length = sizeof head + head.name_size + head.deltaf_size + sums_size;
        if (length > size)
            return pz_fail(err, PZ_BAD_INPUT, "the campaign's records hold a row of another shape");
        const char *name = data + sizeof head, *deltaf = name + head.name_size;
        const pz_row_label label = {name, deltaf, head.surface_index, head.seed, head.events};
        PZ_TRY(pz_rows_append(own->rows, &label, deltaf + head.deltaf_size, err));
        data += length;
        size -= length;
    }
    return PZ_OK;
}

static pz_status deliver(pz_task *task, pz_error *err) {
    const state *own = task->state;
    pz_run *run = task->run;
    const bool is_one_surface = !run->surfaces && own->rows->count == run->models.count;
    own->rows->failed = run->failed_surfaces;
    pz_summary_text(run->summary, "analysis", pz_settings_get(run->settings, "analysis"));
    pz_summary_real(run->summary, "y_max", run->settings->y_max);
    pz_summary_line(run->summary, "analysis", "%s, with y_max = %g",
                    pz_settings_get(run->settings, "analysis"), run->settings->y_max);
    if (is_one_surface)
        pz_combination_explain(own->observed[0], &run->settings->listener);
    return pz_deliver_rows(run->workflow, run->summary, own->rows,
                           is_one_surface ? own->observed : NULL, task->gathered_output, err);
}

static pz_status end_rows(pz_task *task, bool complete, pz_error *err) {
    state *own = task->state;
    const pz_status status = complete && own->rows ? deliver(task, err) : PZ_OK;
    pz_rows_free(own->rows);
    own->rows = NULL;
    for (size_t i = 0; i < MAX_MODELS; i++) {
        pz_combination_free(own->observed[i]);
        own->observed[i] = NULL;
    }
    return status;
}

/* With further surfaces or models to come, the rows wait for the finish. */
static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    PZ_TRY(end_row(task, complete, err));
    const bool is_last = !task->run->surfaces && task->run->models.count == 1;
    return is_last ? end_rows(task, complete, err) : PZ_OK;
}

static pz_status finish(pz_task *task, bool complete, pz_error *err) {
    state *own = task->state;
    const pz_status status = end_rows(task, complete, err);
    pz_analysis_free(own->analysis);
    return status;
}

static const pz_row parameters[] = {
    {.name = "output",
     .kind = PZ_PATH,
     .fallback = "",
     .help = "The HDF5 file for the rows of all surfaces and models."},
    {0}};

const pz_stage_type pz_stage_measure = {
    .stage = {"measure", PZ_AFTERBURNER, .state_size = sizeof(state), .init = init, .begin = begin,
              .prepare = prepare, .encode = encode, .exec = exec, .clear = clear, .finish = finish},
    .help = "Sums what observables need over the hadrons of the stage before it, with the defaults "
            "of the command measure.",
    .settings = PZ_FOR_MEASURE,
    .parameters = parameters,
    .is_implied = is_wanted,
    .shareable = true,
    .gather = gather,
    .take_final = take_final};
