/* The net B, S and Q of a conserving event, as the settings ask for them. */
#ifndef PZ_EVENT_CONSERVE_TOTALS_H
#define PZ_EVENT_CONSERVE_TOTALS_H

#include "core/event/step.h"

typedef struct {
    pz_total named[3]; /* `surface` has been replaced by its number */
    double carried[3]; /* by the fluid through the surface, within the rapidity window */
} pz_wanted_totals;

pz_status pz_wanted_totals_of(const pz_prepared *prepared, pz_wanted_totals *out, pz_error *err);

/* Records the totals that every event will have, and tells the listener. It warns if one that the
 * user did not choose is far from what the surface carries. */
void pz_announce_totals(const pz_prepared *prepared, const pz_wanted_totals *wanted,
                        const int64_t totals[3]);

#endif
