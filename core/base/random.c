#include "core/base/random.h"

#include <Random123/philox.h>
#include <gsl/gsl_randist.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

pz_rng pz_rng_stream(pz_event_key key, pz_stream_use use, uint64_t block) {
    return (pz_rng){.key = {key.seed, key.surface}, .counter = {0, block, use, key.event}};
}

void pz_rng_refill(pz_rng *rng) {
    philox4x64_key_t key;
    philox4x64_ctr_t counter;
    memcpy(key.v, rng->key, sizeof key.v);
    memcpy(counter.v, rng->counter, sizeof counter.v);
    const philox4x64_ctr_t words = philox4x64(counter, key);
    memcpy(rng->words, words.v, sizeof rng->words);
    rng->counter[0]++;
    rng->left = 4;
}

static unsigned long word_for_gsl(void *rng) {
    return pz_rng_word(rng) >> 32;
}

static double uniform_for_gsl(void *rng) {
    return pz_rng_uniform(rng);
}

uint64_t pz_rng_poisson(pz_rng *rng, double mean) {
    static const gsl_rng_type type = {.name = "particlize",
                                      .max = UINT32_MAX,
                                      .get = word_for_gsl,
                                      .get_double = uniform_for_gsl};
    const gsl_rng generator = {.type = &type, .state = rng};
    return mean > 0.0 ? gsl_ran_poisson(&generator, mean) : 0;
}

uint64_t pz_fresh_seed(void) {
    uint64_t seed;
    if (getentropy(&seed, sizeof seed) == 0)
        return seed;
    struct timespec now = {0};
    (void)timespec_get(&now, TIME_UTC);
    return ((uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec) ^ (uint64_t)getpid() << 40;
}
