/* How to drive a run. The program, campaigns, the JETSCAPE module and Python all go this way:
 *
 *     pz_run_open             reads the settings, and calls each stage's init
 *       pz_run_begin          opens the outputs
 *         pz_run_set_surface  makes a surface, and prepares the stages for it
 *           pz_run_sample     particlizes it
 *       pz_run_end            completes the outputs, or discards them
 *     pz_run_close            calls each stage's finish
 *
 * Each level may be repeated within the one above it. A campaign begins and ends for each surface,
 * which so has outputs of its own. JETSCAPE sets many surfaces in one output, and samples a surface
 * again when it reuses the hydro. The run keeps one gas, and with it the tables that depend only on
 * the gas and the settings.
 *
 * `err` must not be NULL. */
#ifndef PZ_WORKFLOW_RUN_H
#define PZ_WORKFLOW_RUN_H

#include "config/config.h"
#include "module/workflow/workflow.h"

#include <particlize/sampler.h>

typedef struct pz_run pz_run;

/* `overrides` is as for pz_workflow_run. Nothing is written yet. The workflow must outlive the run,
 * and receives its summary. */
pz_status pz_run_open(pz_workflow *workflow, const pz_settings *overrides, pz_run **out,
                      pz_error *err);

/* Call pz_run_end even if this fails. */
pz_status pz_run_begin(pz_run *run, pz_error *err);

/* The hydro stage makes the surface, unless `lent` is one. That stays the caller's, and must last
 * until the next surface is set or the outputs end. */
pz_status pz_run_set_surface(pz_run *run, const pz_surface *lent, pz_error *err);

/* Gets each event after the afterburners: in order, one at a time, from any thread. */
typedef pz_status pz_event_fn(void *context, const pz_event *event, pz_error *err);

/* Runs the particlization stage once. Events are numbered on from `first_event` through all the
 * calls since pz_run_begin. `also` may be NULL. */
pz_status pz_run_sample(pz_run *run, pz_event_fn *also, void *context, pz_error *err);

/* These two take the status of the work before them, keep its results only if that is PZ_OK, and
 * yield the first failure. Closing frees the run, and discards any outputs that have not ended. */
pz_status pz_run_end(pz_run *run, pz_status status, pz_error *err);
pz_status pz_run_close(pz_run *run, pz_status status, pz_error *err);

/* Begins, sets one surface, samples it once and ends. If `deltaf` is a list, it does so for each
 * model in turn, and makes the surface only once. The stages then see one model in the settings,
 * and outputs that are named after it. They report to the summary's list "models". The calls above
 * refuse such a list. */
pz_status pz_run_cycle(pz_run *run, const pz_surface *lent, pz_error *err);

/* A change to the settings takes effect with the next surface. */
pz_settings *pz_run_settings(const pz_run *run);
pz_status pz_run_set_number(pz_run *run, const char *name, uint64_t value, pz_error *err);

/* The gas is loaded on first use. */
pz_status pz_run_gas(pz_run *run, const pz_gas **gas, pz_error *err);

/* The surface that is set, and its sampler; NULL if there is none. */
const pz_surface *pz_run_surface(const pz_run *run);
const pz_sampler *pz_run_sampler(const pz_run *run);
/* The number of events that each pz_run_sample draws from that sampler. */
uint64_t pz_run_events_per_call(const pz_run *run);

typedef struct {
    uint64_t events, hadrons;
    double energy; /* GeV */
} pz_run_totals;

/* What has been sampled since pz_run_begin. */
pz_run_totals pz_run_tally(const pz_run *run);

/* Makes the stages report to another summary, and returns the one that they had. */
pz_summary *pz_run_swap_summary(pz_run *run, pz_summary *summary);

enum { PZ_HYDRO_TASK, PZ_PARTICLIZATION_TASK, PZ_FIRST_AFTERBURNER };

/* NULL past the last. */
pz_task *pz_run_task(pz_run *run, size_t index);

#endif
