/* The work on one surface of a campaign. */
#ifndef PZ_CAMPAIGN_WORKER_H
#define PZ_CAMPAIGN_WORKER_H

#include "module/campaign/state.h"

/* Call pz_worker_release even if this fails. The run stays the caller's. */
pz_status pz_worker_init(pz_worker *w, const pz_campaign *campaign, pz_run *run, pz_error *err);
void pz_worker_release(pz_worker *w);

/* Makes the surface at this position of the list unless it can be kept, and appends its outcome. A
 * surface that fails has an outcome too. A failure of this function ends the campaign. */
pz_status pz_worker_visit(pz_worker *w, size_t position, pz_bytes *outcomes, pz_error *err);

#endif
