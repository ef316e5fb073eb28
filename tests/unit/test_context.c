/* The tables that a gas keeps for later surfaces, and the context that samples with them. */
#include "core/gas/gas.h"
#include "tests/support/sampling.h"

#include <pthread.h>

enum { SURFACES = 6, CELLS = 12 };

/* The surfaces differ in their ranges of T and mu, and share parts of them. */
static pz_surface *surface_number(int number) {
    pz_rng rng = pz_rng_stream((pz_event_key){.seed = number}, PZ_STREAM_HADRONS, 0);
    pz_cell cells[CELLS];
    for (int i = 0; i < CELLS; i++) {
        const double T = 0.14 + 0.002 * number + uniform_between(&rng, 0.0, 0.006);
        cells[i] = random_cell(&rng, T, number % 2 ? 0.1 * number : 0.0, 0.1);
        for (int k = 0; k < 4; k++)
            cells[i].dsigma[k] *= 100.0;
    }
    /* Pions close to condensation need envelopes of a larger area than any others. */
    cells[0].mu[2] = number == 3 ? 0.137 : cells[0].mu[2];
    pz_settings *settings = settings_with("boost_invariant", "off", NULL);
    pz_surface *surface;
    assert_ok(pz_surface_create(cells, CELLS, settings, &surface, &error));
    pz_settings_free(settings);
    return surface;
}

static pz_event first_event(pz_sampler *sampler) {
    pz_event event = {0};
    assert_ok(pz_sampler_draw(sampler, 0, &event, &error));
    assert_true(event.count > 20);
    pz_sampler_free(sampler);
    return event;
}

static bool same_hadrons(const pz_event *a, const pz_event *b) {
    return a->count == b->count && memcmp((const char *)a->hadrons, (const char *)b->hadrons,
                                          a->count * sizeof *a->hadrons) == 0;
}

static pz_gas *gas_for(const pz_settings *settings) {
    pz_gas *gas;
    assert_ok(pz_gas_load(settings, &gas, &error));
    return gas;
}

static pz_event event_of(const pz_surface *surface, const pz_gas *gas,
                         const pz_settings *settings) {
    pz_sampler *sampler;
    assert_ok(pz_sampler_create(surface, gas, settings, &sampler, &error));
    return first_event(sampler);
}

/* One gas serves every surface, model, list of species and instruction set in turn. */
static void a_surface_gives_the_same_hadrons_alone_as_after_others(void **state) {
    (void)state;
    static const char *const changes[][2] = {
        {"deltaf", "ptm"},       {"deltaf", "ptb"}, {"charges", "b"},
        {"conserve", "charges"}, {"decays", "on"},  {"species", "211,-211,113,3122,-3122"},
        {"keep_stable", "113"}};
    pz_settings *settings = settings_with("seed", "5", "threads", "1", NULL);
    pz_gas *used = gas_for(settings);
    for (int turn = 0; turn < 21; turn++) {
        if (turn % 3 == 0)
            assert_ok(
                pz_settings_set(settings, changes[turn / 3][0], changes[turn / 3][1], &error));
        if (turn == 6)
            assert_ok(pz_settings_set(settings, "deltaf", "ptm", &error));
        use_instruction_set(turn % 2);
        pz_surface *surface = surface_number((turn + 3 * (turn / 7)) % SURFACES);
        pz_gas *fresh = gas_for(settings);
        pz_event alone = event_of(surface, fresh, settings),
                 after = event_of(surface, used, settings);
        if (!same_hadrons(&alone, &after))
            fail_here("turn %d: the hadrons depend on the surfaces before", turn);
        pz_event_release(&alone);
        pz_event_release(&after);
        pz_gas_free(fresh);
        pz_surface_free(surface);
    }
    use_instruction_set(100);
    pz_gas_free(used);
    pz_settings_free(settings);
}

static void a_second_sampler_builds_no_table(void **state) {
    (void)state;
    pz_settings *settings = settings_with("deltaf", "ptb", "decays", "on", NULL);
    pz_gas *gas = gas_for(settings);
    pz_surface *surface = surface_number(0);
    uint64_t builds[2];
    for (int i = 0; i < 2; i++) {
        pz_event event = event_of(surface, gas, settings);
        pz_event_release(&event);
        builds[i] = pz_cache_usage_of(gas->cache).builds;
    }
    assert_true(builds[0] > 50);
    assert_int_equal(builds[1], builds[0]);
    pz_surface_free(surface);
    pz_gas_free(gas);
    pz_settings_free(settings);
}

typedef struct {
    const pz_context *context;
    pz_surface *surface;
    uint64_t index;
    pz_sampler *sampler;
} job;

static void *create_sampler(void *argument) {
    job *j = argument;
    (void)pz_sampler_create_in(j->context, j->surface, j->index, &j->sampler, NULL);
    return NULL;
}

/* The second pass has a cache so small that it forgets tables while other threads use them. */
static void threads_share_a_context(void **state) {
    (void)state;
    for (int pass = 0; pass < 2; pass++) {
        pz_settings *settings = settings_with("decays", "on", "threads", "1", NULL);
        pz_gas *gas = gas_for(settings);
        if (pass == 1) {
            pz_cache_free(gas->cache);
            gas->cache = pz_cache_create(20000);
        }
        pz_context *context;
        assert_ok(pz_context_create(gas, settings, &context, &error));
        pz_gas_free(gas);
        assert_ok(pz_settings_set(settings, "decays", "off", &error));

        job jobs[SURFACES];
        pthread_t threads[SURFACES];
        for (int i = 0; i < SURFACES; i++) {
            jobs[i] = (job){context, surface_number(i / 2), i, NULL};
            assert_int_equal(pthread_create(&threads[i], NULL, create_sampler, &jobs[i]), 0);
        }
        for (int i = 0; i < SURFACES; i++)
            pthread_join(threads[i], NULL);
        pz_context_free(context);

        assert_non_null(jobs[0].sampler);
        assert_ok(pz_settings_set(settings, "decays", "on", &error));
        settings->seed = (pz_seed){true, pz_sampler_seed(jobs[0].sampler)};
        gas = gas_for(settings);
        for (int i = 0; i < SURFACES; i++) {
            assert_non_null(jobs[i].sampler);
            settings->surface_index = i;
            pz_event shared = first_event(jobs[i].sampler),
                     alone = event_of(jobs[i].surface, gas, settings);
            assert_true(same_hadrons(&shared, &alone));
            pz_event_release(&shared);
            pz_event_release(&alone);
            pz_surface_free(jobs[i].surface);
        }
        pz_gas_free(gas);
        pz_settings_free(settings);
    }
}

/* A table of 1000 bytes that all hold its number. Negative numbers fail. */
static pz_status build_bytes(const void *input, void *table, pz_error *err) {
    const int number = *(const int *)input;
    char *bytes = *(char **)table = malloc(1000);
    if (!bytes || number < 0)
        return pz_fail(err, PZ_BAD_INPUT, "no table %d", number);
    memset(bytes, number % 100, 1000);
    return PZ_OK;
}

static void release_bytes(void *table) {
    free(*(char **)table);
}

static size_t count_bytes(const void *table) {
    (void)table;
    return 1000;
}

static pz_status hold_bytes(pz_cache *cache, int number, char *const **table) {
    static const pz_table_type type = {sizeof(char *), build_bytes, release_bytes, count_bytes};
    const pz_table_request request = {&type, &number, sizeof number, &number};
    return pz_cache_hold(cache, &request, (void *)table, &error);
}

static void the_cache_keeps_to_its_budget(void **state) {
    (void)state;
    pz_cache *cache = pz_cache_create(1000000);
    char *const *first, *const *table;
    assert_ok(hold_bytes(cache, 7, &first));
    size_t most = 0;
    for (int number = 0; number < 10000; number++) {
        assert_ok(hold_bytes(cache, number, &table));
        assert_int_equal((*table)[999], number % 100);
        pz_cache_drop((const void *)table);
        const size_t bytes = pz_cache_usage_of(cache).bytes;
        most = bytes > most ? bytes : most;
    }
    assert_in_range(most, 990000, 1000000);
    assert_int_equal(pz_cache_usage_of(cache).builds, 10000);
    for (int i = 0; i < 2; i++)
        assert_fails(hold_bytes(cache, -1, &table), PZ_BAD_INPUT, "no table -1");
    pz_cache_free(cache);
    assert_int_equal((*first)[0], 7);
    pz_cache_drop((const void *)first);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_surface_gives_the_same_hadrons_alone_as_after_others),
        cmocka_unit_test(a_second_sampler_builds_no_table),
        cmocka_unit_test(threads_share_a_context),
        cmocka_unit_test(the_cache_keeps_to_its_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
