/* One surface, particlized once with each model of `deltaf`. All models use the same seed, so each
 * gives what a run of its own would. */
#include "module/workflow/internal.h"

typedef struct {
    const pz_run *run;
    pz_listener listener;
} relay;

/* A warning says which model it is about. The notes on the first model stand for all. */
static void name_the_model(void *context, pz_notice_level level, const char *message) {
    const relay *r = context;
    if (level == PZ_WARNING)
        pz_notify(&r->listener, level, "%s: %s", r->run->models.paths[r->run->model], message);
    else if (r->run->model == 0)
        pz_notify(&r->listener, level, "%s", message);
}

static pz_status begin_model(pz_run *run, const pz_output_patterns *outputs, const pz_surface *lent,
                             pz_error *err) {
    PZ_TRY(pz_run_enter_model(run, outputs, err));
    PZ_TRY(pz_run_begin_stages(run, err));
    return run->model == 0 ? pz_run_make_surface(run, lent, err) : PZ_OK;
}

static pz_status run_model(pz_run *run, const pz_output_patterns *outputs, const pz_surface *lent,
                           pz_error *err) {
    pz_status status = begin_model(run, outputs, lent, err);
    const bool several = run->models.count > 1;
    if (several && run->model == 0)
        pz_summary_open(run->summary, "models", '[');
    relay notices = {run, run->settings->listener};
    if (several) {
        pz_summary_open(run->summary, NULL, '{');
        pz_settings_on_notice(run->settings, name_the_model, &notices);
    }
    if (status == PZ_OK)
        status = pz_run_prepare_stages(run, err);
    if (status == PZ_OK)
        status = pz_run_sample(run, NULL, NULL, err);
    status = pz_run_clear_stages(run, status, err);
    run->settings->listener = notices.listener;
    if (several)
        pz_summary_close(run->summary, '}');
    if (several && (status != PZ_OK || run->model + 1 == run->models.count))
        pz_summary_close(run->summary, ']');
    return status;
}

pz_status pz_run_cycle(pz_run *run, const pz_surface *lent, pz_error *err) {
    run->has_begun = false;
    pz_output_patterns outputs;
    pz_status status = pz_run_find_patterns(run, &outputs, err);
    pz_run_totals all = {0};
    for (run->model = 0; run->model < run->models.count && status == PZ_OK; run->model++) {
        status = run_model(run, &outputs, lent, err);
        all.events += run->tally.events;
        all.hadrons += run->tally.hadrons;
        all.energy += run->tally.energy;
    }
    run->tally = all;
    pz_run_drop_surface(run);
    const pz_status restored = pz_run_leave_models(run, &outputs, status == PZ_OK ? err : NULL);
    pz_paths_clear(&outputs.patterns);
    return status != PZ_OK ? status : restored;
}
