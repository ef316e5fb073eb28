/* The files that a campaign writes for each of its surfaces. */
#ifndef PZ_CAMPAIGN_OUTPUTS_H
#define PZ_CAMPAIGN_OUTPUTS_H

#include "module/campaign/state.h"

/* Takes the patterns from the run's settings and stages. The first one places the restart records.
 */
pz_status pz_outputs_find(pz_worker *w, pz_error *err);
/* Fails unless every surface has an index and outputs that are not surfaces themselves. */
pz_status pz_outputs_check(const pz_worker *w, pz_error *err);
pz_path pz_outputs_name(const pz_worker *w, size_t output, size_t position);

/* The rest are about the surface in hand. */

/* Puts its names into the settings. */
pz_status pz_outputs_turn(const pz_worker *w, pz_error *err);
/* Removes the drafts that a killed run has left. */
void pz_outputs_sweep(const pz_worker *w);

/* Older outputs are never deleted, but must not be taken for this run's. Note them before the work,
 * and after a failure append to its message those that are still there. */
void pz_outputs_note_older(pz_worker *w);
pz_status pz_outputs_list_older(const pz_worker *w, pz_bytes *text, pz_error *err);

#endif
