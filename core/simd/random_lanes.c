#include "core/simd/random_lanes.h"

pz_rng_lanes pz_rng_lanes_from(pz_rng *rng) {
    pz_rng_lanes lanes;
    for (int i = 0; i < PZ_RNG_LANES; i++)
        for (int j = 0; j < 4; j += 2) {
            const uint64_t word = pz_rng_word(rng);
            lanes.s[j][i] = (uint32_t)word;
            lanes.s[j + 1][i] = (uint32_t)(word >> 32);
        }
    return lanes;
}
