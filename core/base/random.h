/* Random numbers. Every stream is named by the work that it serves, so that no result depends on
 * how the work is spread over threads, ranks or runs. */
#ifndef PZ_BASE_RANDOM_H
#define PZ_BASE_RANDOM_H

#include <stdint.h>

/* Each use has streams of its own: switching one on leaves the others' numbers alone. */
typedef enum {
    PZ_STREAM_HADRONS,
    PZ_STREAM_DECAYS,
    PZ_STREAM_CONSERVATION,
    PZ_STREAM_SIGMA
} pz_stream_use;

typedef struct {
    uint64_t seed, surface, event;
} pz_event_key;

/* Philox4x64-10 (Salmon et al., SC11), a counter-based generator. */
typedef struct {
    uint64_t key[2], counter[4], words[4];
    int left;
} pz_rng;

pz_rng pz_rng_stream(pz_event_key key, pz_stream_use use, uint64_t block);
void pz_rng_refill(pz_rng *rng);

static inline uint64_t pz_rng_word(pz_rng *rng) {
    if (rng->left == 0)
        pz_rng_refill(rng);
    return rng->words[--rng->left];
}

/* In the open interval (0, 1). */
static inline double pz_rng_uniform(pz_rng *rng) {
    return ((double)(int64_t)(pz_rng_word(rng) >> 12) + 0.5) * 0x1p-52;
}

/* For a mean of up to 2e9. */
uint64_t pz_rng_poisson(pz_rng *rng, double mean);

/* A seed from the operating system. */
uint64_t pz_fresh_seed(void);

#endif
