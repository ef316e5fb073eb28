/* Running a workflow from start to end, on one surface or as a campaign. */
#include "module/campaign/campaign.h"
#include "module/workflow/sharing.h"

#include <omp.h>

static pz_status run_alone_or_shared(pz_run *run, const pz_surface *lent, pz_error *err) {
    PZ_TRY(pz_run_choose_ranks(run, err));
    const bool is_idle = !run->ranks && pz_own_rank(run->workflow->ranks) > 0;
    return is_idle ? PZ_OK : pz_run_cycle(run, lent, err);
}

static pz_status perform(pz_workflow *workflow, const pz_surface *lent,
                         const pz_settings *overrides, pz_error *shortfall, pz_error *err) {
    const double start = omp_get_wtime();
    pz_run *run;
    PZ_TRY(pz_run_open(workflow, overrides, &run, err));
    const pz_status status =
        run->surfaces ? pz_run_campaign(run, overrides, err) : run_alone_or_shared(run, lent, err);
    const int rank_count = pz_rank_count(run->surfaces ? workflow->ranks : run->ranks);
    *shortfall = run->shortfall;
    PZ_TRY(pz_run_close(run, status, err));

    pz_summary *summary = &workflow->summary;
    if (rank_count > 1) {
        pz_summary_count(summary, "ranks", rank_count);
        pz_summary_line(summary, "ranks", "%d", rank_count);
    }
    const double seconds = omp_get_wtime() - start;
    pz_summary_real(summary, "seconds", seconds);
    pz_summary_line(summary, "time", "%.3f s", seconds);
    return pz_summary_end(summary, err);
}

pz_status pz_workflow_run_on(pz_workflow *workflow, const pz_surface *lent,
                             const pz_settings *overrides, pz_error *err) {
    pz_error failure = {0}, shortfall = {0};
    const pz_status status = pz_ranks_reduce_status(
        workflow->ranks, perform(workflow, lent, overrides, &shortfall, &failure), &failure);
    if (status != PZ_OK) {
        pz_summary_release(&workflow->summary);
        return pz_fail(err, status, "%s", failure.message);
    }
    return shortfall.status == PZ_OK ? PZ_OK
                                     : pz_fail(err, shortfall.status, "%s", shortfall.message);
}

pz_status pz_workflow_run(pz_workflow *workflow, const pz_settings *overrides, pz_error *err) {
    return pz_workflow_run_on(workflow, NULL, overrides, err);
}
