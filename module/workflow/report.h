/* The parts of a summary that several stages share. */
#ifndef PZ_WORKFLOW_REPORT_H
#define PZ_WORKFLOW_REPORT_H

#include "core/chemistry/chemistry.h"
#include "module/workflow/run.h"

void pz_report_surface(pz_summary *summary, const pz_surface *surface);
void pz_report_gas(pz_summary *summary, const pz_gas *gas, const pz_settings *settings);
void pz_report_matter(pz_summary *summary, const pz_matter *matter);
void pz_report_survey(pz_summary *summary, const pz_survey *survey, const pz_settings *settings);

/* KEY_cells and KEY_volume_share, and a line unless `label` is NULL. */
void pz_report_share(pz_summary *summary, const char *key, const char *label, pz_share part,
                     pz_share all);

/* The events took `seconds` to prepare, sample and write. */
void pz_report_events(pz_summary *summary, const pz_run_totals *tally, uint64_t seed,
                      double seconds);

#endif
