/* Drawing an event's primary hadrons, which are those that leave the surface, block by block. */
#ifndef PZ_SAMPLE_PRIMARIES_H
#define PZ_SAMPLE_PRIMARIES_H

#include "core/sample/block.h"

/* The mean number of candidates in a block. A Poisson number of this mean exceeds PZ_BLOCK with a
 * probability of 1e-27. */
enum { PZ_BLOCK_MEAN = 1600 };

static inline pz_event_key pz_key_of(const pz_primary_sampler *sampler, uint64_t event) {
    return (pz_event_key){sampler->seed, sampler->surface_index, event};
}

/* Draws the Poisson number of candidates for one of `stretches` equal stretches of the cell table.
 */
pz_block pz_block_of(const pz_process *process, const pz_species_alias *species, uint64_t stretch,
                     uint64_t stretches, double mean, pz_rng *rng);

/* Fails if a bound has not held, or if a user's weight was not valid. */
pz_status pz_check_bounds(const pz_weight_check *check, pz_error *err);

/* Takes the kept candidates to the lab frame and appends them. It fails if a bound has not held. */
pz_status pz_append_kept(const pz_primary_sampler *sampler, pz_rng_lanes *lanes, pz_kept *kept,
                         pz_event *event, pz_error *err);

/* Appends the primaries of the event's number, on at most this many threads. */
pz_status pz_draw_primaries(const pz_primary_sampler *sampler, int threads, pz_event *event,
                            pz_error *err);

typedef struct {
    double hadrons;       /* an estimate of their mean number per event */
    float largest_weight; /* the largest keep probability met */
} pz_estimate;

/* Tries about this many candidates, from a stream that does not depend on the seed. */
pz_estimate pz_primary_trial(const pz_primary_sampler *sampler, uint64_t candidates);

#endif
