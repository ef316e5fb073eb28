/* The steps that the stages which make tables share. */
#ifndef PZ_WORKFLOW_TABLES_H
#define PZ_WORKFLOW_TABLES_H

#include "module/output/tables.h"
#include "module/workflow/internal.h"

/* How the warning of a failed validation starts. The run itself succeeds. */
#define PZ_DISAGREEMENT "the sampler and the integral disagree"

/* What the stages that make tables do before the surface is read: checks the species and the grids
 * for these PZ_SPECTRA_... options, and opens the folder that `setting` names. `*out` is NULL if it
 * names none. */
pz_status pz_tables_open(pz_task *task, const char *setting, unsigned options, pz_folder **out,
                         pz_error *err);

/* Shows the tables to the workflow's `on_tables`, and writes the drafts if there is a folder. */
pz_status pz_tables_write(pz_folder *folder, const pz_run *run, const pz_tables *tables,
                          pz_error *err);

/* If `complete`, commits the folder and names it in the summary under `setting`. Frees it. */
pz_status pz_tables_close(const pz_task *task, const char *setting, bool complete,
                          pz_folder **folder, pz_error *err);

/* Fails if the settings ask for what the continuous integral cannot describe. */
pz_status pz_refuse_decays(const pz_settings *settings, pz_error *err);

#endif
