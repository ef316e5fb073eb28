/* What became of each surface of a campaign, and the summary of them all. */
#ifndef PZ_WORKFLOW_CAMPAIGN_OUTCOMES_H
#define PZ_WORKFLOW_CAMPAIGN_OUTCOMES_H

#include "module/workflow/campaign/state.h"

typedef enum {
    PZ_SURFACE_MADE,
    PZ_SURFACE_KEPT,
    PZ_SURFACE_FAILED,
    PZ_SURFACE_FATES
} pz_surface_fate;

/* For the surface in hand. `text` is its error, or else the members of its summary. */
pz_status pz_outcomes_log(pz_campaign *c, pz_surface_fate fate, const char *text, pz_error *err);

/* Rank 0 collects the logs of all ranks, and writes the run's summary. */
pz_status pz_outcomes_report(pz_campaign *c, pz_error *err);

#endif
