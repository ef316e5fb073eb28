/* Uniform random numbers of 32 bits, which are made a batch at a time. They are several times
 * cheaper than those of the stream that seeds them, and a decay needs about five. */
#ifndef PZ_DECAY_BUFFERED_RNG_H
#define PZ_DECAY_BUFFERED_RNG_H

#include "core/simd/random_lanes.h"

enum { PZ_RNG_BUFFER = 8 * PZ_RNG_LANES };

/* Start with the lanes set and nothing left. */
typedef struct {
    pz_rng_lanes lanes;
    size_t left;
    uint32_t words[PZ_RNG_BUFFER];
} pz_buffered_rng;

void pz_buffered_rng_refill(pz_buffered_rng *random);

static inline uint32_t pz_buffered_word(pz_buffered_rng *random) {
    if (random->left == 0)
        pz_buffered_rng_refill(random);
    return random->words[--random->left];
}

/* Returns a number in the open interval (0, 1). */
static inline double pz_buffered_uniform(pz_buffered_rng *random) {
    return (pz_buffered_word(random) + 0.5) * 0x1p-32;
}

#endif
