/* With `polarization`, the summary counts the hadrons whose |P| exceeds 1. They are not clipped,
 * since that would bias the mean. */
#include "module/workflow/task.h"

#include <inttypes.h>

static bool is_wanted(const pz_settings *settings) {
    return settings->polarization != PZ_POLARIZATION_OFF;
}

static pz_status prepare(pz_task *task, pz_error *err) {
    pz_sums **sums = pz_task_state(task);
    if (*sums)
        return PZ_OK;
    const pz_accumulator accumulator = pz_overpolarized_accumulator();
    PZ_TRY(pz_sums_create(&accumulator, pz_thread_count(pz_task_settings(task)), sums, err));
    pz_task_accumulate(task, *sums);
    return PZ_OK;
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    (void)err;
    pz_sums **sums = pz_task_state(task);
    if (complete && *sums) {
        const uint64_t count = pz_sums_count(*sums, 0);
        pz_summary_count(pz_task_summary(task), "overpolarized", count);
        pz_summary_line(pz_task_summary(task), "spin", "%" PRIu64 " %s |P| > 1", count,
                        count == 1 ? "hadron has" : "hadrons have");
    }
    pz_sums_free(*sums);
    *sums = NULL;
    return PZ_OK;
}

const pz_stage_type pz_stage_overpolarized = {.stage = {"overpolarized", PZ_AFTERBURNER,
                                                        .state_size = sizeof(pz_sums *),
                                                        .prepare = prepare, .clear = clear},
                                              .is_implied = is_wanted,
                                              .shareable = true};
