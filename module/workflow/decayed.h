/* A species that is counted after the decays, but decays itself, gives a count of zero. */
#ifndef PZ_WORKFLOW_DECAYED_H
#define PZ_WORKFLOW_DECAYED_H

#include "module/workflow/task.h"

/* Warns of the first of these codes that the task's settings decay. `counter` is what names them,
 * such as "yields". */
pz_status pz_warn_of_decayed(pz_task *task, const char *counter, const int32_t *codes, size_t count,
                             pz_error *err);

#endif
