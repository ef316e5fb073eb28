/* What a run shows to those who drive it. */
#include "module/workflow/internal.h"

#include <particlize/load.h>

pz_settings *pz_run_settings(const pz_run *run) {
    return run->settings;
}

pz_status pz_run_gas(pz_run *run, const pz_gas **gas, pz_error *err) {
    if (!run->gas)
        PZ_TRY(pz_gas_load(run->settings, &run->gas, err));
    *gas = run->gas;
    return PZ_OK;
}

const pz_surface *pz_run_surface(const pz_run *run) {
    return run->surface;
}

const pz_sampler *pz_run_sampler(const pz_run *run) {
    return run->sampler;
}

uint64_t pz_run_events_per_call(const pz_run *run) {
    return run->events_per_call;
}

pz_run_totals pz_run_tally(const pz_run *run) {
    return run->tally;
}

pz_summary *pz_run_swap_summary(pz_run *run, pz_summary *summary) {
    pz_summary *before = run->summary;
    run->summary = summary;
    return before;
}

pz_task *pz_run_task(pz_run *run, size_t index) {
    return index < run->task_count ? &run->tasks[index] : NULL;
}
