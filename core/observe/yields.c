#include "core/observe/yields.h"

#include <math.h>

#define MIDRAPIDITY 0.5

/* The reals are the number of events, and then these for each slot of the map. Slot 0 takes the
 * unwanted species, which spares a branch. */
enum { EVERYWHERE, IN_WINDOW, PT_IN_WINDOW, SLOT_SIZE };

static pz_status add(const void *state, const pz_event *event, uint64_t *counts, double *reals,
                     pz_error *err) {
    (void)counts, (void)err;
    const pz_yields yields = *(const pz_yields *)state;
    reals[0] = 1.0;
    for (size_t i = 0; i < event->count; i++) {
        const pz_hadron *h = &event->hadrons[i];
        double *slot = reals + 1 + (size_t)SLOT_SIZE * pz_slot_of(&yields.species, h);
        const double inside = fabs(h->pz) < yields.v_max * h->E;
        slot[EVERYWHERE] += 1.0;
        slot[IN_WINDOW] += inside;
        slot[PT_IN_WINDOW] += inside * sqrt(h->px * h->px + h->py * h->py);
    }
    return PZ_OK;
}

pz_accumulator pz_yields_accumulator(pz_yields *yields, const pz_surface *surface,
                                     const pz_settings *settings) {
    const bool invariant = pz_surface_is_boost_invariant(surface);
    yields->y_max = invariant ? settings->y_max : MIDRAPIDITY;
    yields->v_max = invariant ? INFINITY : tanh(MIDRAPIDITY);
    return (pz_accumulator){.name = "yields",
                            .state = yields,
                            .reals = 1 + SLOT_SIZE * (1 + yields->species.count),
                            .add = add};
}

pz_sampled_yield pz_yield_of(const pz_yields *yields, const pz_sums *sums, size_t place) {
    const double *reals = pz_sums_reals(sums), *slot = reals + 1 + SLOT_SIZE * (1 + place);
    return (pz_sampled_yield){(uint64_t)slot[EVERYWHERE],
                              slot[IN_WINDOW] / (2.0 * yields->y_max * reals[0]),
                              slot[IN_WINDOW] > 0.0 ? slot[PT_IN_WINDOW] / slot[IN_WINDOW] : NAN};
}
