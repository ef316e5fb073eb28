/* Uniform numbers of 32 bits, made a batch at a time: several times cheaper than the stream that
 * seeds them, and a decay needs about five. */
#ifndef PZ_DECAY_DICE_H
#define PZ_DECAY_DICE_H

#include "core/simd/random_lanes.h"

enum { PZ_DICE_BATCH = 8 * PZ_RNG_LANES };

/* Start with the lanes set and nothing left. */
typedef struct {
    pz_rng_lanes lanes;
    size_t left;
    uint32_t words[PZ_DICE_BATCH];
} pz_dice;

void pz_dice_refill(pz_dice *dice);

/* In the open interval (0, 1). */
static inline double pz_roll(pz_dice *dice) {
    if (dice->left == 0)
        pz_dice_refill(dice);
    return (dice->words[--dice->left] + 0.5) * 0x1p-32;
}

#endif
