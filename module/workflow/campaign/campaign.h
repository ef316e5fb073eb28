/* A run over many surfaces. Each has its own index and outputs, and fails on its own. Ranks take
 * the surfaces in turn, and rank 0 sums up. */
#ifndef PZ_WORKFLOW_CAMPAIGN_CAMPAIGN_H
#define PZ_WORKFLOW_CAMPAIGN_CAMPAIGN_H

#include "module/workflow/internal.h"

pz_status pz_run_campaign(pz_run *run, pz_error *err);

#endif
