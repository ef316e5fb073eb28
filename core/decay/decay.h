/* Decays of sampled hadrons, in full chains down to stable particles. */
#ifndef PZ_DECAY_DECAY_H
#define PZ_DECAY_DECAY_H

#include "core/base/random.h"
#include "core/gas/gas.h"

#include <particlize/sampler.h>

/* By default a particle decays unless pz_is_stable says that it stays. A code on either list stands
 * for its antiparticle too, and counts for more than `all` on the other. */
typedef struct {
    pz_code_list keep, force;
    bool widths; /* draw every resonant daughter's mass, not only where the pole is out of reach */
    int feed_down; /* PZ_FEED_DOWN_... adds long-lived species; both lists count for more */
} pz_decay_rules;

typedef struct pz_decayer pz_decayer;

/* Reports the flaws of the table to the listener. Keeps no pointer to its arguments, and never
 * changes afterwards, so that threads can share it. */
pz_status pz_decayer_create(const pz_gas *gas, const pz_decay_rules *rules,
                            const pz_listener *listener, pz_decayer **out, pz_error *err);
void pz_decayer_free(pz_decayer *decayer);

/* Appends the final particles to `event`, and adds their energy to its sum. Primaries are hadrons
 * of the gas, on shell at any mass, and must not lie in `event`. One that is too light for all its
 * channels stays as it is. Products inherit `cell`. A call costs as much as some ten primaries. */
pz_status pz_decay(const pz_decayer *decayer, const pz_hadron *primaries, size_t count, pz_rng *rng,
                   pz_event *event, pz_error *err);

#endif
