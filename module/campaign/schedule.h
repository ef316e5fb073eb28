/* The schedule hands the next surface to whichever worker falls idle, on any rank.
 *
 * A process with one worker and no other ranks simply loops. Otherwise the workers run on threads
 * of their own, and the calling thread supervises them. It alone calls the listener and MPI, and it
 * sleeps in between. Rank 0 owns the list. Another rank asks it for surfaces when one of its
 * workers is idle, and sends its outcomes along. */
#ifndef PZ_CAMPAIGN_SCHEDULE_H
#define PZ_CAMPAIGN_SCHEDULE_H

#include "module/campaign/outcomes.h"
#include "module/campaign/workers.h"

/* Visits all surfaces. `outcomes` is NULL on ranks other than 0. */
pz_status pz_schedule_run(const pz_workers *workers, pz_outcomes *outcomes, pz_error *err);

#endif
