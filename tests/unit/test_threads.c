/* Loops on several threads, and what a host program may do around them. */
#include "core/base/parallel.h"
#include "tests/support/check.h"

#include <omp.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4, COUNT = 1000 };

static void visit_range(void *context, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        ((int *)context)[i]++;
}

static void a_pool_visits_each_index_once_in_every_loop(void **state) {
    (void)state;
    pz_pool *pool = pz_pool_create(THREADS);
    int visits[COUNT] = {0};
    for (size_t count = 0; count < COUNT; count++)
        pz_pool_for(pool, count, 1 + count % 7, visit_range, visits);
    pz_pool_free(pool);
    for (int i = 0; i < COUNT; i++)
        assert_int_equal(visits[i], COUNT - 1 - i);
}

typedef struct {
    pz_turns turns;
    size_t order[COUNT], count;
    atomic_int arrived;
    bool has_worked[THREADS];
} queue;

/* The first calls wait for one another, so each of them must have a thread of its own. */
static void join_queue(void *context, size_t index, int worker) {
    queue *q = context;
    q->has_worked[worker] = true;
    for (q->arrived++; q->arrived < THREADS;)
        usleep(100);
    pz_turn_wait(&q->turns, index);
    q->order[q->count++] = index;
    pz_turn_pass(&q->turns);
}

static void all_threads_work_and_take_turns_in_order(void **state) {
    (void)state;
    queue q = {.turns = PZ_TURNS_START};
    pz_parallel_for(THREADS, COUNT, join_queue, &q);
    pz_turns_release(&q.turns);
    assert_int_equal(q.count, COUNT);
    for (size_t i = 0; i < COUNT; i++)
        assert_int_equal(q.order[i], i);
    for (int i = 0; i < THREADS; i++)
        assert_true(q.has_worked[i]);
}

/* Integrates spectra and draws a large event, both on threads. Returns the event's energy. */
static double threaded_work(void) {
    pz_cell cells[300];
    for (int i = 0; i < 300; i++)
        cells[i] = (pz_cell){.tau = 10.0, .x = i, .dsigma = {50.0}, .T = 0.15};
    pz_settings *settings = NULL;
    pz_surface *surface = NULL;
    pz_gas *gas = NULL;
    pz_sampler *sampler = NULL;
    pz_spectra *spectra = NULL;
    pz_event event = {0};
    const bool works = pz_settings_create(&settings, NULL) == PZ_OK &&
                       pz_settings_set(settings, "threads", "3", NULL) == PZ_OK &&
                       pz_settings_set(settings, "seed", "1", NULL) == PZ_OK &&
                       pz_surface_create(cells, 300, settings, &surface, NULL) == PZ_OK &&
                       pz_gas_load(settings, &gas, NULL) == PZ_OK &&
                       pz_spectra_create(surface, gas, settings, 0, &spectra, NULL) == PZ_OK &&
                       pz_settings_set(settings, "decays", "on", NULL) == PZ_OK &&
                       pz_sampler_create(surface, gas, settings, &sampler, NULL) == PZ_OK &&
                       pz_sampler_draw(sampler, 0, &event, NULL) == PZ_OK;
    const double energy = works ? event.energy : NAN;
    pz_event_release(&event);
    pz_spectra_free(spectra);
    pz_sampler_free(sampler);
    pz_gas_free(gas);
    pz_surface_free(surface);
    pz_settings_free(settings);
    return energy;
}

static void a_child_of_fork_can_use_threads_again(void **state) {
    (void)state;
    const double energy = threaded_work();
    assert_true(energy > 0.0);
    const pid_t child = fork();
    if (child == 0) {
        alarm(120); /* A hang must fail the test. */
        _exit(threaded_work() == energy ? 0 : 1);
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static void the_hosts_openmp_settings_stay(void **state) {
    (void)state;
    omp_set_num_threads(7);
    assert_true(threaded_work() > 0.0);
    assert_int_equal(omp_get_max_threads(), 7);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pool_visits_each_index_once_in_every_loop),
        cmocka_unit_test(all_threads_work_and_take_turns_in_order),
        cmocka_unit_test(a_child_of_fork_can_use_threads_again),
        cmocka_unit_test(the_hosts_openmp_settings_stay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
