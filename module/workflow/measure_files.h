/* `measure` without a surface: the setting `hadron_file` names files of final hadrons. */
#ifndef PZ_WORKFLOW_MEASURE_FILES_H
#define PZ_WORKFLOW_MEASURE_FILES_H

#include "module/workflow/workflow.h"

/* Makes a row of each file. The workflow needs no stages, and receives the summary. */
pz_status pz_measure_files(pz_workflow *workflow, const pz_settings *settings, pz_error *err);

#endif
