/* Running a folder of iSS as it stands. */
#ifndef PZ_PIPELINES_ISS_H
#define PZ_PIPELINES_ISS_H

#include "module/pipelines/iss_samples.h"
#include "module/workflow/workflow.h"

typedef struct {
    const char *parameters; /* the path of that file */
    const char *home;    /* The folder that holds this path holds iSS_tables and gets the output. */
    const char *results; /* the folder of the hydro's files, as seen from there */
    const char *surface; /* the file's name in that folder */
    const pz_pairs *keys; /* those of the file, and then those of the command line */
} pz_iss_folder;

/* Fills an empty workflow, which `run` must outlive. `settings` become the overrides of its run:
 * those that were not given get the folder's values. */
pz_status pz_iss_plan(const pz_iss_folder *folder, pz_iss_run *run, pz_workflow *workflow,
                      pz_settings *settings, pz_error *err);

#endif
