/* The setting `yields`: the number, dN/dy and mean pT of some species go into the summary. */
#include "module/workflow/decayed.h"

typedef struct {
    const pz_gas *gas;
    pz_yields yields;
    pz_sums *sums;
} state;

static bool is_wanted(const pz_settings *settings) {
    return pz_config_codes(settings, "yields")->given;
}

static pz_status begin(pz_task *task, pz_error *err) {
    state *own = pz_task_state(task);
    PZ_TRY(pz_task_gas(task, &own->gas, err));
    const pz_status status = pz_species_map_build(
        own->gas, pz_config_codes(pz_task_settings(task), "yields"), &own->yields.species, err);
    if (status != PZ_OK)
        pz_error_prefix(err, "yields");
    return status;
}

static pz_status prepare(pz_task *task, pz_error *err) {
    state *own = pz_task_state(task);
    if (own->sums)
        return PZ_OK;
    const pz_settings *settings = pz_task_settings(task);
    const pz_code_list *named = pz_config_codes(settings, "yields");
    PZ_TRY(pz_warn_of_decayed(task, "yields", named->codes, named->count, err));
    const pz_accumulator accumulator =
        pz_yields_accumulator(&own->yields, pz_task_surface(task), settings);
    PZ_TRY(pz_sums_create(&accumulator, pz_thread_count(settings), &own->sums, err));
    pz_task_accumulate(task, own->sums);
    return PZ_OK;
}

static void report(pz_summary *summary, const state *own) {
    const pz_species_map *species = &own->yields.species;
    pz_summary_line(summary, "yields", "%10s %14s %12s %12s   for |y| < %g", "pdg",
                    "count at any y", "dN/dy", "<pT>/GeV", own->yields.y_max);
    pz_summary_open(summary, "species", '[');
    for (size_t i = 0; i < species->count; i++) {
        const int32_t pdg = pz_gas_species(own->gas, species->indices[i])->pdg;
        const pz_sampled_yield yield = pz_yield_of(&own->yields, own->sums, i);
        pz_summary_open(summary, NULL, '{');
        pz_summary_integer(summary, "pdg", pdg);
        pz_summary_count(summary, "count", yield.count);
        pz_summary_real(summary, "dN_dy", yield.dN_dy);
        pz_summary_real(summary, "mean_pT", yield.mean_pT);
        pz_summary_close(summary, '}');
        pz_summary_line(summary, "", "%10d %14.0f %12.5g %12.4f", pdg, (double)yield.count,
                        yield.dN_dy, yield.mean_pT);
    }
    pz_summary_close(summary, ']');
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    (void)err;
    state *own = pz_task_state(task);
    if (complete)
        report(pz_task_summary(task), own);
    pz_sums_free(own->sums);
    pz_species_map_release(&own->yields.species);
    *own = (state){0};
    return PZ_OK;
}

const pz_stage_type pz_stage_yields = {.stage = {"yields", PZ_AFTERBURNER,
                                                 .state_size = sizeof(state), .begin = begin,
                                                 .prepare = prepare, .clear = clear},
                                       .is_implied = is_wanted,
                                       .shareable = true};
