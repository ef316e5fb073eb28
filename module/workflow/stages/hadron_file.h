/* What the stages that write hadrons share. */
#ifndef PZ_WORKFLOW_HADRON_FILE_H
#define PZ_WORKFLOW_HADRON_FILE_H

#include "module/output/writer.h"
#include "module/workflow/internal.h"

/* A writer whose header records the run. On a rank that only assists, it opens no file. */
pz_status pz_task_open_writer(pz_task *task, const pz_settings *settings, pz_writer **out,
                              pz_error *err);

void pz_report_omitted(pz_summary *summary, uint64_t events);

#endif
