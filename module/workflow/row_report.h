/* Rows and their observables in a summary. */
#ifndef PZ_WORKFLOW_ROW_REPORT_H
#define PZ_WORKFLOW_ROW_REPORT_H

#include "core/analysis/analysis.h"
#include "module/workflow/workflow.h"

/* Hands finished rows to the workflow's caller, to the file `path` unless that is NULL, and to the
 * summary. If they are all of one surface, `observed` has the observables of each; else it is NULL.
 */
pz_status pz_deliver_rows(const pz_workflow *workflow, pz_summary *summary, const pz_rows *rows,
                          pz_combination *const *observed, const char *path, pz_error *err);

/* The list `classes` of the JSON. */
void pz_report_classes(pz_summary *summary, const pz_combination *classes);

#endif
