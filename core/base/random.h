/* Random numbers. Every stream is named by the work that it serves, so that no result depends on
 * how the work is spread over threads, ranks or runs. */
#ifndef PZ_BASE_RANDOM_H
#define PZ_BASE_RANDOM_H

#include "core/base/isa.h"

/* Each use has streams of its own: switching one on leaves the others' numbers alone. */
typedef enum { PZ_STREAM_HADRONS, PZ_STREAM_DECAYS, PZ_STREAM_CONSERVATION } pz_stream_use;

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

/* For vector kernels: parallel copies of xoshiro128++ (Blackman and Vigna, ACM TOMS 47, 36), seeded
 * from a Philox stream. It needs no multiplication, which is what makes Philox slow in vectors. */
enum { PZ_RNG_LANES = 16 };
typedef struct {
    uint32_t s[4][PZ_RNG_LANES];
} pz_rng_lanes;

pz_rng_lanes pz_rng_lanes_from(pz_rng *rng);

/* `count` is a multiple of PZ_RNG_LANES. Left to itself, GCC vectorises only some of the lanes. */
static inline void pz_rng_fill(pz_rng_lanes *restrict lanes, uint32_t *restrict words, int count) {
    typedef uint32_t vector __attribute__((vector_size(PZ_VECTOR_BYTES), aligned(4), may_alias));
    enum { WIDTH = sizeof(vector) / sizeof(uint32_t) };
    for (int lane = 0; lane < PZ_RNG_LANES; lane += WIDTH) {
        vector *s[4];
        for (int j = 0; j < 4; j++)
            s[j] = (vector *)&lanes->s[j][lane];
        vector a = *s[0], b = *s[1], c = *s[2], d = *s[3];
        for (int at = lane; at < count; at += PZ_RNG_LANES) {
            const vector sum = a + d, carried = b << 9;
            *(vector *)&words[at] = (sum << 7 | sum >> 25) + a;
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= carried;
            d = d << 11 | d >> 21;
        }
        *s[0] = a, *s[1] = b, *s[2] = c, *s[3] = d;
    }
}

#endif
