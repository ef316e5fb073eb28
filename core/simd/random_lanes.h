/* Random numbers for vector kernels: parallel copies of xoshiro128++ (Blackman and Vigna, ACM TOMS
 * 47, 36), seeded from a Philox stream. It needs no multiplication, which is what makes Philox slow
 * in vectors. */
#ifndef PZ_SIMD_RANDOM_LANES_H
#define PZ_SIMD_RANDOM_LANES_H

#include "core/base/random.h"
#include "core/simd/isa.h"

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
