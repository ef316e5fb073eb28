/* The small numerical parts that the kernels rest on. */
#include "core/sample/alias.h"
#include "core/simd/math.h"
#include "core/simd/random_lanes.h"
#include "tests/support/sampling.h"

static void elementary_functions_match_the_c_library(void **state) {
    (void)state;
    for (int i = -870000; i <= 870000; i++) {
        const float x = 1e-4F * (float)i;
        assert_relative(pz_expf(x), exp((double)x), 3e-7);
    }
    assert_true(pz_expf(0.0F) == 1.0F && isnormal(pz_expf(-1e9F)) && isnormal(pz_expf(1e9F)));
    for (int i = -1000; i <= 1000; i++) {
        const float angle = (float)M_PI_2 * (float)i / 1000.0F, x = expf(0.002F * (float)i);
        assert_near(pz_sincos(angle).sine, sin((double)angle), 2e-7);
        assert_near(pz_sincos(angle).cosine, cos((double)angle), 6e-7);
        assert_near(pz_logf(x), log((double)x), 2e-7);
    }
}

/* The known-answer vector of Random123 for an all-zero key and counter. */
static void philox_gives_its_published_words(void **state) {
    (void)state;
    pz_rng rng = pz_rng_stream((pz_event_key){0}, PZ_STREAM_HADRONS, 0);
    assert_true(pz_rng_word(&rng) == 0x7e68b68aec7ba23bU);
    assert_true(pz_rng_word(&rng) == 0xd7e772cee186176bU);
}

/* What the reference implementation of xoshiro128++ gives from the state (1, 2, 3, 4). */
static void xoshiro_gives_its_published_words(void **state) {
    (void)state;
    static const uint32_t published[5] = {641, 1573767, 3222811527, 3517856514, 836907274};
    pz_rng_lanes lanes;
    for (int k = 0; k < 4 * PZ_RNG_LANES; k++)
        lanes.s[k % 4][k / 4] = 1 + k % 4;
    uint32_t words[5 * PZ_RNG_LANES];
    pz_rng_fill(&lanes, words, 5 * PZ_RNG_LANES);
    for (int i = 0; i < 5 * PZ_RNG_LANES; i++)
        assert_int_equal(words[i], published[i / PZ_RNG_LANES]);
}

static void alias_tables_hold_exactly_their_masses(void **state) {
    (void)state;
    enum { MOST = 200 };
    const uint64_t capacity = 1 << 20;
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = 1}, PZ_STREAM_HADRONS, 0);
    for (size_t count = 1; count <= MOST; count++) {
        double weight[MOST], total = 0.0;
        uint64_t mass[MOST], kept[MOST], held[MOST] = {0};
        uint32_t alias[MOST];
        for (size_t i = 0; i < count; i++)
            total += weight[i] =
                i % 5 == 1 ? 0.0 : exp(uniform_between(&rng, count % 2 ? -40 : -1, 0));
        pz_alias_round(weight, count, capacity, mass);
        memcpy(kept, mass, count * sizeof *mass);
        pz_alias_spread(kept, count, capacity, alias);
        for (size_t i = 0; i < count; i++) {
            held[i] += kept[i];
            held[alias[i]] += capacity - kept[i];
        }
        for (size_t i = 0; i < count; i++) {
            assert_int_equal(held[i], mass[i]);
            assert_true((mass[i] > 0) == (weight[i] > 0.0));
            assert_true((double)mass[i] >= weight[i] / total * (double)(count * (capacity - 1)));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(elementary_functions_match_the_c_library),
        cmocka_unit_test(philox_gives_its_published_words),
        cmocka_unit_test(xoshiro_gives_its_published_words),
        cmocka_unit_test(alias_tables_hold_exactly_their_masses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
