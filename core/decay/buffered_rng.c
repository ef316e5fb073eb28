#include "core/decay/buffered_rng.h"

void pz_buffered_rng_refill(pz_buffered_rng *random) {
    pz_rng_fill(&random->lanes, random->words, PZ_RNG_BUFFER);
    random->left = PZ_RNG_BUFFER;
}
