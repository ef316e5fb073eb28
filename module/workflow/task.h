/* What the library's own stages can reach, beyond particlize/workflow.h. */
#ifndef PZ_WORKFLOW_TASK_H
#define PZ_WORKFLOW_TASK_H

#include "core/observe/observe.h"
#include "module/workflow/run.h"

pz_run *pz_task_run(const pz_task *task);
pz_summary *pz_task_summary(const pz_task *task);

/* Whether this rank only helps rank 0 with the surface, and so must write nothing. Its stages are
 * cleared as if they had failed. */
bool pz_task_assists(const pz_task *task);

/* An afterburner calls this in its prepare. Until its clear, the run then adds every event to the
 * sums, on all threads. The clear of rank 0 finds in them the events of all ranks. */
void pz_task_accumulate(pz_task *task, pz_sums *sums);

/* Hands over a surface's share of an output that spans all surfaces. It comes back through the
 * stage's gather: at once, or in a campaign after the last surface. */
pz_status pz_task_keep(pz_task *task, const void *data, size_t size, pz_error *err);

/* No output may replace this file. */
pz_status pz_task_protect(pz_task *task, const char *path, pz_error *err);

/* Fails if the gas cannot be loaded, or lacks one of the `species`. */
pz_status pz_task_check_species(pz_task *task, pz_error *err);

/* Fails on an element that the task has not asked for; if `misspelt_only`, just on a near miss. */
pz_status pz_task_check_unread(pz_task *task, bool misspelt_only, pz_error *err);

/* Calls one of a stage's functions, and puts the stage's place in front of its failure. */
pz_status pz_task_call(pz_task *task, pz_status (*function)(pz_task *, pz_error *), pz_error *err);

#endif
