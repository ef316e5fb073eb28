/* Rank 0 collects the outcomes in any order. It sums them up in the order of the list, so that the
 * summary does not depend on who made which surface. */
#ifndef PZ_CAMPAIGN_OUTCOMES_H
#define PZ_CAMPAIGN_OUTCOMES_H

#include "module/campaign/state.h"

typedef struct {
    const pz_campaign *campaign;
    pz_journal *journal;
    struct pz_collected *surfaces; /* by position */
    pz_bytes store;                /* holds their texts and yields */
    size_t counts[PZ_SURFACE_FATES];
    double start, next_note; /* s */
} pz_outcomes;

/* Call pz_outcomes_release even if this fails. */
pz_status pz_outcomes_init(pz_outcomes *o, const pz_campaign *campaign, pz_journal *journal,
                           pz_error *err);
void pz_outcomes_release(pz_outcomes *o);

/* Takes any number of outcomes, one after another. It warns of failures, and from time to time
 * notes how long the campaign will still take. */
pz_status pz_outcomes_collect(pz_outcomes *o, const char *outcomes, size_t size, pz_error *err);

size_t pz_outcomes_missing(const pz_outcomes *o);
/* Returns the share of this run's work that is done. Surfaces that were kept are no work. */
double pz_outcomes_progress(const pz_outcomes *o);

/* Writes the run's summary, and gives the rows to the stage that gathers them. */
pz_status pz_outcomes_report(const pz_outcomes *o, const pz_worker *w, pz_error *err);

#endif
