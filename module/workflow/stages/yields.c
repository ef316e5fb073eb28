/* The setting `yields`: count, dN/dy and mean pT of some species. Each event is summed on its own
 * and the events are added in order, so that the result does not depend on the threads. */
#include "core/gas/gas.h"
#include "module/workflow/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* dN/dy and mean pT of a 3+1D surface are those within this rapidity of 0. */
#define MIDRAPIDITY 0.5

typedef struct {
    uint64_t count, central; /* everywhere, and in the rapidity window */
    double pT;               /* GeV, summed in the window */
} sums;

typedef struct {
    uint32_t *species; /* the indices in the gas of those wanted */
    size_t count;
    uint32_t *slots; /* for each species of the gas: 1 + its place among them, or 0 */
    sums *totals;
} yields;

static bool is_wanted(const pz_settings *settings) {
    return pz_config_codes(settings, "yields")->given;
}

static pz_status begin(pz_task *task, pz_error *err) {
    yields *own = task->state;
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    const pz_status status = pz_gas_select(gas, pz_config_codes(pz_task_settings(task), "yields"),
                                           &own->species, &own->count, err);
    if (status != PZ_OK) {
        pz_error_prefix(err, "yields");
        return status;
    }
    own->slots = calloc(pz_gas_size(gas), sizeof *own->slots);
    own->totals = calloc(own->count, sizeof *own->totals);
    if (!own->slots || !own->totals)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < own->count; i++)
        own->slots[own->species[i]] = i + 1;
    return PZ_OK;
}

/* Appends padding that aligns the sums, then the sums. */
static pz_status encode(const pz_task *task, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    (void)worker;
    const yields *own = task->state;
    const size_t offset = _Alignof(sums) - bytes->size % _Alignof(sums);
    const size_t size = offset + (own->count + 1) * sizeof(sums);
    PZ_TRY(pz_bytes_reserve(bytes, size, err));
    char *start = memset(bytes->data + bytes->size, 0, size);
    bytes->size += size;

    sums *slots = (sums *)(start + offset); /* the first takes the unwanted, to spare a branch */
    const bool invariant = pz_surface_is_boost_invariant(pz_task_surface(task));
    const double v_max = invariant ? INFINITY : tanh(MIDRAPIDITY);
    for (size_t i = 0; i < event->count; i++) {
        const pz_hadron *hadron = &event->hadrons[i];
        sums *slot = &slots[hadron->species == PZ_NOT_IN_GAS ? 0 : own->slots[hadron->species]];
        const bool central = fabs(hadron->pz) < v_max * hadron->E;
        slot->count++;
        slot->central += central;
        slot->pT += central * sqrt(hadron->px * hadron->px + hadron->py * hadron->py);
    }
    return PZ_OK;
}

static pz_status exec(pz_task *task, pz_error *err) {
    (void)err;
    const yields *own = task->state;
    const char *wanted = task->encoded + task->encoded_size - own->count * sizeof(sums);
    for (size_t i = 0; i < own->count; i++) {
        sums part;
        memcpy(&part, wanted + i * sizeof part, sizeof part);
        own->totals[i].count += part.count;
        own->totals[i].central += part.central;
        own->totals[i].pT += part.pT;
    }
    return PZ_OK;
}

static void report(const pz_run *run, const yields *own) {
    pz_summary *summary = run->summary;
    const double y_max =
        pz_surface_is_boost_invariant(run->surface) ? run->settings->y_max : MIDRAPIDITY;
    pz_summary_line(summary, "yields", "%10s %14s %12s %12s   for |y| < %g", "pdg",
                    "count at any y", "dN/dy", "<pT>/GeV", y_max);
    pz_summary_open(summary, "species", '[');
    for (size_t i = 0; i < own->count; i++) {
        const sums *total = &own->totals[i];
        const int32_t pdg = pz_gas_species(run->gas, own->species[i])->pdg;
        const double dN_dy = total->central / (2.0 * y_max * run->tally.events);
        const double mean_pT = total->central > 0 ? total->pT / total->central : NAN;
        pz_summary_open(summary, NULL, '{');
        pz_summary_integer(summary, "pdg", pdg);
        pz_summary_count(summary, "count", total->count);
        pz_summary_real(summary, "dN_dy", dN_dy);
        pz_summary_real(summary, "mean_pT", mean_pT);
        pz_summary_close(summary, '}');
        pz_summary_line(summary, "", "%10d %14.0f %12.5g %12.4f", pdg, (double)total->count, dN_dy,
                        mean_pT);
    }
    pz_summary_close(summary, ']');
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    (void)err;
    yields *own = task->state;
    if (complete)
        report(task->run, own);
    free(own->species);
    free(own->slots);
    free(own->totals);
    *own = (yields){0};
    return PZ_OK;
}

const pz_stage_type pz_stage_yields = {.stage = {"yields", PZ_AFTERBURNER,
                                                 .state_size = sizeof(yields), .begin = begin,
                                                 .exec = exec, .clear = clear, .encode = encode},
                                       .is_implied = is_wanted,
                                       .shareable = true};
