/* The setting `histograms`: tables of the sampled hadrons, binned on all threads. */
#include "core/event/event.h"
#include "module/workflow/decayed.h"
#include "module/workflow/tables.h"

typedef struct {
    pz_folder *folder;
    pz_histograms *histograms;
} state;

static bool is_wanted(const pz_settings *settings) {
    return !pz_config_is(settings, "histograms", "");
}

static pz_status begin(pz_task *task, pz_error *err) {
    state *own = task->state;
    return pz_tables_open(task, "histograms", PZ_SPECTRA_BINNED, &own->folder, err);
}

/* Thermal motion spreads y about eta_s, so dN/dy is flat only this far inside a window in eta_s. */
static const double EDGE_WIDTH = 2.0;

static void warn_of_edge(const pz_layout *layout, const pz_settings *settings) {
    if (!layout->boost_invariant || !layout->momentum || !pz_y_max_bounds_eta(settings))
        return;
    const pz_axis *y = &layout->axes[PZ_AXIS_Y];
    const double furthest = fmax(-y->edges[0], y->edges[y->count]);
    if (furthest + EDGE_WIDTH > settings->y_max + 1e-9)
        pz_notify(&settings->listener, PZ_WARNING,
                  "with local conservation y_max = %g bounds eta_s and not y, so dN/dy and dN/deta "
                  "fall off within %g units of it, and the bins of y reach %g; keep them that far "
                  "inside by setting y, and raise y_max if need be",
                  settings->y_max, EDGE_WIDTH, furthest);
}

/* If several surfaces go into one output, the first decides the bins. */
static pz_status prepare(pz_task *task, pz_error *err) {
    state *own = task->state;
    const pz_run *run = task->run;
    if (own->histograms)
        return PZ_OK;
    const pz_code_list *named = &run->settings->report;
    PZ_TRY(pz_warn_of_decayed(task, "report", named->codes, named->count, err));
    PZ_TRY(pz_histograms_create(run->surface, run->gas, run->settings, &own->histograms, err));
    pz_tables_warn_of_size(own->folder, pz_histograms_layout(own->histograms),
                           &run->settings->listener);
    warn_of_edge(&pz_histograms_layout(own->histograms)->layout, run->settings);
    pz_task_accumulate(task, pz_histograms_accumulated(own->histograms));
    return PZ_OK;
}

static pz_status write_tables(const pz_task *task, pz_error *err) {
    const state *own = task->state;
    const pz_tables tables = {.spectra = pz_histograms_spectra(own->histograms),
                              .events = pz_histograms_events(own->histograms)};
    return pz_tables_write(own->folder, task->run, &tables, err);
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    state *own = task->state;
    const pz_status written = complete ? write_tables(task, err) : PZ_OK;
    const pz_status closed =
        pz_tables_close(task, "histograms", complete && written == PZ_OK, &own->folder, err);
    pz_histograms_free(own->histograms);
    *own = (state){0};
    return written != PZ_OK ? written : closed;
}

const pz_stage_type pz_stage_histograms = {.stage = {"histograms", PZ_AFTERBURNER,
                                                     .state_size = sizeof(state), .begin = begin,
                                                     .clear = clear, .prepare = prepare},
                                           .is_implied = is_wanted,
                                           .shareable = true};
