#include "core/base/parallel.h"

#include <omp.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>

/* Waking a thread takes longer than most waits last, so a thread first offers its core this many
 * times before it sleeps. If another job wants the core it gets it at once. */
enum { YIELDS = 64 };

/* The kernels keep their batches on the stack, and macOS and musl give a thread little of it. */
enum { STACK_BYTES = 8 << 20 };

typedef struct {
    size_t count, chunk;
    pz_range_fn *range; /* Either this or `index` is set. */
    pz_index_fn *index;
    void *context;
    atomic_size_t next;
} loop;

typedef struct {
    pz_pool *pool;
    pthread_t thread;
} member;

struct pz_pool {
    int capacity, started; /* These count the threads besides the caller. */
    pthread_mutex_t lock;  /* It guards changes to what follows. */
    pthread_cond_t opened, left;
    loop *open;             /* It is NULL once all the work is handed out. */
    atomic_size_t openings; /* The number of loops so far, and one more when the pool closes. */
    atomic_size_t busy;     /* The threads that are in the loop, besides the caller. */
    bool is_closing;
    member members[];
};

static void take_work(loop *l, int worker) {
    for (size_t first; (first = atomic_fetch_add(&l->next, l->chunk)) < l->count;) {
        if (l->index)
            l->index(l->context, first, worker);
        else
            l->range(l->context, first, l->count - first < l->chunk ? l->count : first + l->chunk);
    }
}

/* Returns, with the lock held, once `counter` equals `value`, or if not `equal` differs from it. */
static void await(const atomic_size_t *counter, size_t value, bool equal, pthread_cond_t *changed,
                  pthread_mutex_t *lock) {
    for (int i = 0; i < YIELDS && (*counter == value) != equal; i++)
        sched_yield();
    pthread_mutex_lock(lock);
    while ((*counter == value) != equal)
        pthread_cond_wait(changed, lock);
}

/* With OMP_PROC_BIND, OpenMP ties the caller to one core, and new threads would inherit that. */
static void spread_over_places(void) {
#ifdef __linux__
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int ids[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE)
            return;
        omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < count; i++)
            CPU_SET(ids[i], &cores);
    }
    if (CPU_COUNT(&cores) > 0)
        (void)sched_setaffinity(0, sizeof cores, &cores);
#endif
}

static void *serve(void *argument) {
    const member *self = argument;
    pz_pool *pool = self->pool;
    spread_over_places();
    for (size_t seen = 0;;) {
        await(&pool->openings, seen, false, &pool->opened, &pool->lock);
        seen = pool->openings;
        loop *l = pool->open;
        const bool is_closing = pool->is_closing;
        pool->busy += l != NULL;
        pthread_mutex_unlock(&pool->lock);
        if (is_closing)
            return NULL;
        if (!l)
            continue;
        take_work(l, (int)(self - pool->members) + 1);
        pthread_mutex_lock(&pool->lock);
        if (--pool->busy == 0)
            pthread_cond_signal(&pool->left);
        pthread_mutex_unlock(&pool->lock);
    }
}

static void start_threads(pz_pool *pool, size_t wanted) {
    pthread_attr_t attributes;
    if ((size_t)pool->started >= wanted || pthread_attr_init(&attributes) != 0)
        return;
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
    while (pool->started < pool->capacity && (size_t)pool->started < wanted) {
        member *m = &pool->members[pool->started];
        m->pool = pool;
        if (pthread_create(&m->thread, &attributes, serve, m) == 0)
            pool->started++;
        else
            pool->capacity = pool->started;
    }
    pthread_attr_destroy(&attributes);
}

static void open_loop(pz_pool *pool, loop *l) {
    pthread_mutex_lock(&pool->lock);
    pool->open = l;
    pool->openings++;
    pthread_cond_broadcast(&pool->opened);
    pthread_mutex_unlock(&pool->lock);
}

/* The caller waits only for the threads that have joined, and not for one that has no core. */
static void close_loop(pz_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->open = NULL;
    pthread_mutex_unlock(&pool->lock);
    await(&pool->busy, 0, true, &pool->left, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

static void run(pz_pool *pool, loop *l) {
    open_loop(pool, l);
    start_threads(pool, (l->count - 1) / l->chunk);
    take_work(l, 0);
    close_loop(pool);
}

pz_pool *pz_pool_create(int threads) {
    /* Within a host's parallel region the cores are taken, and OpenMP would not nest either. */
    if (threads <= 1 || omp_in_parallel())
        return NULL;
    pz_pool *pool = calloc(1, sizeof *pool + (threads - 1) * sizeof(member));
    if (pool)
        *pool = (pz_pool){.capacity = threads - 1,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .opened = PTHREAD_COND_INITIALIZER,
                          .left = PTHREAD_COND_INITIALIZER};
    return pool;
}

void pz_pool_free(pz_pool *pool) {
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->is_closing = true;
    pool->openings++;
    pthread_cond_broadcast(&pool->opened);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 0; i < pool->started; i++)
        pthread_join(pool->members[i].thread, NULL);
    pthread_cond_destroy(&pool->opened);
    pthread_cond_destroy(&pool->left);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

void pz_pool_for(pz_pool *pool, size_t count, size_t chunk, pz_range_fn *body, void *context) {
    loop l = {.count = count, .chunk = chunk, .range = body, .context = context};
    if (pool && count > chunk)
        run(pool, &l);
    else if (count > 0)
        body(context, 0, count);
}

void pz_parallel_for(int threads, size_t count, pz_index_fn *body, void *context) {
    loop l = {.count = count, .chunk = 1, .index = body, .context = context};
    pz_pool *pool = count > 1 ? pz_pool_create(threads) : NULL;
    if (pool)
        run(pool, &l);
    else
        take_work(&l, 0);
    pz_pool_free(pool);
}

bool pz_parallel_supervised(int threads, pz_index_fn *body, void (*supervise)(void *context),
                            void *context) {
    loop l = {.count = (size_t)threads, .chunk = 1, .index = body, .context = context};
    pz_pool *pool = pz_pool_create(threads + 1);
    if (!pool)
        return false;
    open_loop(pool, &l);
    start_threads(pool, l.count);
    const bool has_started = pool->started > 0;
    if (has_started) {
        supervise(context);
        take_work(&l, 0);
    }
    close_loop(pool);
    pz_pool_free(pool);
    return has_started;
}

void pz_turn_wait(pz_turns *turns, size_t index) {
    await(&turns->next, index, true, &turns->passed, &turns->lock);
    pthread_mutex_unlock(&turns->lock);
}

void pz_turn_pass(pz_turns *turns) {
    pthread_mutex_lock(&turns->lock);
    turns->next++;
    pthread_cond_broadcast(&turns->passed);
    pthread_mutex_unlock(&turns->lock);
}

void pz_turns_release(pz_turns *turns) {
    pthread_cond_destroy(&turns->passed);
    pthread_mutex_destroy(&turns->lock);
}
