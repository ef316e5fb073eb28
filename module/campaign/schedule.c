#include "module/campaign/schedule.h"

#include "core/base/base.h"
#include "module/campaign/worker.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define NOBODY SIZE_MAX

/* ns. MPI cannot wake the supervisor, so rank 0 looks for requests often. */
enum { PAUSE_WITH_RANKS = 1000000, PAUSE = 50000000 };
/* A request costs about a millisecond, so a rank gets several surfaces for each idle worker while
 * plenty remain (guided self-scheduling). */
enum { MOST_AT_ONCE = 16, PARTS_OF_A_SHARE = 32 };

typedef struct {
    const pz_campaign *campaign;
    const pz_workers *workers;
    pz_outcomes *collector;
    bool is_supervised;
    int dismissed_ranks;   /* These have been told that no surface is left. */
    atomic_size_t speaker; /* The notes of the surface at this position stand for all. */
    atomic_bool is_stopped;

    pthread_mutex_t lock; /* It guards what follows. */
    pthread_cond_t has_work, has_news;
    size_t next, end; /* This process may take these positions. */
    bool is_closed;   /* It will get no further ones. */
    int busy;
    bool is_news;
    pz_bytes outcomes;
    pz_bytes notices; /* Each is a byte for its level, and a text with its NUL. */
    pz_error failure;
} schedule;

/* This is the context of a worker's listener. */
typedef struct {
    schedule *schedule;
    const pz_worker *worker;
} source;

/* From here to `work`, the caller holds the lock. */

static void wake_supervisor(schedule *s) {
    s->is_news = true;
    pthread_cond_signal(&s->has_news);
}

static void stop(schedule *s, pz_status status, const pz_error *failure) {
    if (!s->is_stopped)
        pz_error_set(&s->failure, status, "%s", failure->message);
    s->is_stopped = s->is_closed = true;
    s->next = s->end;
    pthread_cond_broadcast(&s->has_work);
}

static bool take_position(schedule *s, size_t *position) {
    while (s->next == s->end && !s->is_closed)
        pthread_cond_wait(&s->has_work, &s->lock);
    if (s->next == s->end)
        return false;
    *position = s->next++;
    s->busy++;
    return true;
}

static void work(void *context, size_t index, int thread) {
    (void)thread;
    schedule *s = context;
    pz_worker *w = pz_worker_at(s->workers, (int)index);
    pz_bytes outcome = {0};
    pthread_mutex_lock(&s->lock);
    for (size_t position; take_position(s, &position); outcome.size = 0) {
        pthread_mutex_unlock(&s->lock);
        pz_error failure;
        pz_status status = pz_worker_visit(w, position, &outcome, &failure);
        pthread_mutex_lock(&s->lock);
        if (status == PZ_OK)
            status = pz_bytes_append(&s->outcomes, outcome.data, outcome.size, &failure);
        if (status != PZ_OK)
            stop(s, status, &failure);
        s->busy--;
        wake_supervisor(s);
    }
    pthread_mutex_unlock(&s->lock);
    pz_bytes_release(&outcome);
}

static bool speaks_for_all(schedule *s, size_t position) {
    size_t speaker = NOBODY;
    return s->collector &&
           (atomic_compare_exchange_strong(&s->speaker, &speaker, position) || speaker == position);
}

static void on_notice(void *context, pz_notice_level level, const char *message) {
    const source *from = context;
    schedule *s = from->schedule;
    const char *name = from->worker->run->surface_name;
    if (level == PZ_NOTE && !speaks_for_all(s, from->worker->position))
        return;
    if (!s->is_supervised) {
        pz_notify(&s->campaign->run->listener, level, "%s: %s", name, message);
        return;
    }
    pthread_mutex_lock(&s->lock);
    pz_error failure;
    const pz_status status =
        pz_bytes_print(&s->notices, &failure, "%c%s: %s%c", (int)level, name, message, 0);
    if (status != PZ_OK)
        stop(s, status, &failure);
    wake_supervisor(s);
    pthread_mutex_unlock(&s->lock);
}

static pz_status show_progress(const schedule *s, pz_error *err) {
    return pz_progress(&s->campaign->run->listener, "working through the surfaces",
                       s->collector ? pz_outcomes_progress(s->collector) : 0.0, err);
}

static bool on_progress(void *context, const char *task, double done) {
    (void)task, (void)done;
    const schedule *s = ((const source *)context)->schedule;
    return s->is_supervised ? !s->is_stopped : show_progress(s, NULL) == PZ_OK;
}

static pz_status loop_alone(schedule *s, pz_error *err) {
    pz_status status = PZ_OK;
    for (; s->next < s->end && status == PZ_OK; s->outcomes.size = 0) {
        status = show_progress(s, err);
        if (status == PZ_OK)
            status = pz_worker_visit(s->workers->first, s->next++, &s->outcomes, err);
        if (status == PZ_OK)
            status = pz_outcomes_collect(s->collector, s->outcomes.data, s->outcomes.size, err);
    }
    return status;
}

/* A request is some outcomes, and then the number of idle workers. Unless that is 0, the answer is
 * a range of positions, which is empty if none is left. */
static pz_status answer(schedule *s, int rank, pz_bytes *request, pz_error *err) {
    uint64_t idle;
    request->size -= sizeof idle;
    memcpy(&idle, request->data + request->size, sizeof idle);
    if (idle > 0) {
        pthread_mutex_lock(&s->lock);
        const size_t left = s->end - s->next;
        const size_t part = left / pz_rank_count(s->campaign->ranks) / PARTS_OF_A_SHARE / idle;
        const size_t count = idle * (part < 1 ? 1 : part < MOST_AT_ONCE ? part : MOST_AT_ONCE);
        const uint64_t range[] = {s->next, s->next + (count < left ? count : left)};
        s->next = range[1];
        pthread_mutex_unlock(&s->lock);
        s->dismissed_ranks += left == 0;
        PZ_TRY(pz_ranks_answer(s->campaign->ranks, rank, range, sizeof range, err));
    }
    return pz_outcomes_collect(s->collector, request->data, request->size, err);
}

static pz_status serve_ranks(schedule *s, pz_error *err) {
    pz_ranks *ranks = s->campaign->ranks;
    pz_bytes request = {0};
    pz_status status = pz_ranks_check(ranks, err);
    for (int i = 1, from = 0; i < pz_rank_count(ranks) && from != PZ_ANY_RANK && status == PZ_OK;
         i++) {
        status = pz_ranks_take_request(ranks, &from, &request, err);
        if (status == PZ_OK && from != PZ_ANY_RANK)
            status = answer(s, from, &request, err);
    }
    pz_bytes_release(&request);
    return status;
}

/* Sends the outcomes to rank 0, and empties them. */
static pz_status ask(schedule *s, pz_bytes *outcomes, uint64_t idle, pz_error *err) {
    PZ_TRY(pz_bytes_append(outcomes, &idle, sizeof idle, err));
    uint64_t range[2];
    PZ_TRY(pz_ranks_request(s->campaign->ranks, outcomes, range, idle > 0 ? sizeof range : 0, err));
    if (idle == 0)
        return PZ_OK;
    pthread_mutex_lock(&s->lock);
    if (!s->is_stopped) {
        s->next = range[0];
        s->end = range[1];
        s->is_closed = s->is_news = s->next == s->end;
    }
    pthread_cond_broadcast(&s->has_work);
    pthread_mutex_unlock(&s->lock);
    return PZ_OK;
}

/* The supervisor takes these out of the schedule, so that it need not hold the lock. */
typedef struct {
    pz_bytes outcomes, notices;
    int idle;        /* So many workers wait for positions. */
    bool is_closed;  /* as in the schedule */
    bool have_ended; /* No worker will have another outcome. */
} news;

static void swap(pz_bytes *a, pz_bytes *b) {
    const pz_bytes first = *a;
    *a = *b;
    *b = first;
}

static void await_news(schedule *s, news *n) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += s->campaign->ranks && s->collector ? PAUSE_WITH_RANKS : PAUSE;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_mutex_lock(&s->lock);
    const bool is_empty = s->next == s->end;
    if (!s->is_news && !(is_empty && !s->is_closed && s->busy < s->workers->count))
        pthread_cond_timedwait(&s->has_news, &s->lock, &until);
    s->is_news = false;
    n->is_closed = s->is_closed;
    n->idle = s->next == s->end && !s->is_closed ? s->workers->count - s->busy : 0;
    n->have_ended = s->next == s->end && s->is_closed && s->busy == 0;
    n->outcomes.size = n->notices.size = 0;
    swap(&n->notices, &s->notices);
    if (n->is_closed || n->idle > 0) /* Otherwise they wait for the next request. */
        swap(&n->outcomes, &s->outcomes);
    pthread_mutex_unlock(&s->lock);
}

/* Rank 0 collects even after a stop, so that the journal has every surface that was finished. */
static pz_status pass_on(schedule *s, news *n, pz_error *err) {
    for (size_t at = 0; at < n->notices.size; at += strlen(n->notices.data + at + 1) + 2)
        pz_notify(&s->campaign->run->listener, (pz_notice_level)n->notices.data[at], "%s",
                  n->notices.data + at + 1);
    if (s->collector)
        PZ_TRY(pz_outcomes_collect(s->collector, n->outcomes.data, n->outcomes.size, err));
    if (s->is_stopped)
        return PZ_OK;
    PZ_TRY(show_progress(s, err));
    if (s->collector)
        return serve_ranks(s, err);
    return n->idle > 0 || n->outcomes.size > 0 ? ask(s, &n->outcomes, (uint64_t)n->idle, err)
                                               : PZ_OK;
}

static bool awaits_ranks(const schedule *s) {
    return s->collector && !s->is_stopped &&
           (pz_outcomes_missing(s->collector) > 0 ||
            s->dismissed_ranks < pz_rank_count(s->campaign->ranks) - 1);
}

static void supervise(void *context) {
    schedule *s = context;
    news n = {0};
    while (!n.have_ended || awaits_ranks(s)) {
        await_news(s, &n);
        pz_error failure;
        const pz_status status = pass_on(s, &n, &failure);
        if (status != PZ_OK) {
            pthread_mutex_lock(&s->lock);
            stop(s, status, &failure);
            pthread_mutex_unlock(&s->lock);
        }
    }
    pz_bytes_release(&n.outcomes);
    pz_bytes_release(&n.notices);
}

static pz_status visit_all(schedule *s, pz_error *err) {
    s->is_supervised = s->workers->count > 1 || s->campaign->ranks;
    if (s->is_supervised && pz_parallel_supervised(s->workers->count, work, supervise, s))
        return s->is_stopped ? pz_fail(err, s->failure.status, "%s", s->failure.message) : PZ_OK;
    s->is_supervised = false;
    return s->campaign->ranks ? pz_fail(err, PZ_FAILED, "cannot start a thread")
                              : loop_alone(s, err);
}

pz_status pz_schedule_run(const pz_workers *workers, pz_outcomes *outcomes, pz_error *err) {
    const pz_campaign *c = workers->first->campaign;
    source *sources = calloc((size_t)workers->count, sizeof *sources);
    if (!sources)
        return pz_out_of_memory(err);
    schedule s = {.campaign = c,
                  .workers = workers,
                  .collector = outcomes,
                  .speaker = NOBODY,
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .has_work = PTHREAD_COND_INITIALIZER,
                  .has_news = PTHREAD_COND_INITIALIZER,
                  .end = outcomes ? c->surfaces.paths.count : 0,
                  .is_closed = outcomes != NULL};
    const pz_listener before = c->run->settings->listener;
    for (int i = 0; i < workers->count; i++) {
        const pz_worker *w = pz_worker_at(workers, i);
        sources[i] = (source){&s, w};
        w->run->settings->listener =
            (pz_listener){on_notice, &sources[i], on_progress, &sources[i]};
    }
    const pz_status status = visit_all(&s, err);
    for (int i = 0; i < workers->count; i++)
        pz_worker_at(workers, i)->run->settings->listener = i == 0 ? before : (pz_listener){0};
    free(sources);
    pz_bytes_release(&s.outcomes);
    pz_bytes_release(&s.notices);
    pthread_cond_destroy(&s.has_work);
    pthread_cond_destroy(&s.has_news);
    pthread_mutex_destroy(&s.lock);
    return status;
}
