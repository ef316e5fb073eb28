/* Streaming events to a sink: drawn and encoded on all threads, accepted in order.
 *
 * A task is a run of events. A thread that finishes one out of turn leaves it for whoever finishes
 * the earlier one, and takes the next, so a slow thread holds nobody up until the buffers run out.
 */
#include "core/base/parallel.h"
#include "core/event/sampler.h"

#include <pthread.h>
#include <stdlib.h>

enum { TASK_CANDIDATES = 12000, TASK_EVENTS = 256, TASKS_PER_WORKER = 2 };

typedef struct {
    enum { FREE, DRAWING, DRAWN } state;
    uint64_t from, count; /* its events, numbered from the stream's first */
    pz_event events[TASK_EVENTS];
    size_t end[TASK_EVENTS]; /* of each event's bytes */
    pz_bytes bytes;
    pz_status status;
    pz_error error;
} task;

typedef struct {
    const pz_sampler *sampler;
    const pz_sink *sink;
    uint64_t first, count, task_events;
    int threads_per_event, task_count;
    task *tasks;
    pz_error *err;

    pthread_mutex_t lock; /* guards what follows, and the tasks' states */
    pthread_cond_t freed;
    uint64_t handed_out, accepted;
    bool accepting;
    pz_status status;
} stream;

static pz_status draw(const stream *s, int worker, task *t) {
    t->bytes.size = 0;
    for (uint64_t i = 0; i < t->count; i++) {
        PZ_TRY(pz_sampler_draw_on(s->sampler, s->threads_per_event, s->first + t->from + i,
                                  &t->events[i], &t->error));
        if (s->sink->encode)
            PZ_TRY(s->sink->encode(s->sink->context, worker, &t->events[i], &t->bytes, &t->error));
        t->end[i] = t->bytes.size;
    }
    return PZ_OK;
}

static pz_status deliver(const stream *s, task *t) {
    for (uint64_t i = 0; s->sink->accept && i < t->count; i++) {
        const size_t start = i == 0 ? 0 : t->end[i - 1];
        PZ_TRY(s->sink->accept(s->sink->context, &t->events[i],
                               t->bytes.data ? t->bytes.data + start : "", t->end[i] - start,
                               &t->error));
    }
    return pz_progress(&s->sampler->listener, "sampling",
                       (double)(t->from + t->count) / (double)s->count, &t->error);
}

/* The functions below are called with the lock held. */

/* NULL when there is no more to do. A worker prefers its own buffers, which are in its cache. */
static task *take_task(stream *s, int worker) {
    while (s->status == PZ_OK && s->handed_out < s->count) {
        for (int i = 0; i < s->task_count; i++) {
            task *t = &s->tasks[(worker * TASKS_PER_WORKER + i) % s->task_count];
            if (t->state != FREE)
                continue;
            t->state = DRAWING;
            t->from = s->handed_out;
            t->count = s->count - t->from < s->task_events ? s->count - t->from : s->task_events;
            s->handed_out += t->count;
            return t;
        }
        pthread_cond_wait(&s->freed, &s->lock);
    }
    return NULL;
}

static task *next_in_order(const stream *s) {
    for (int i = 0; s->status == PZ_OK && i < s->task_count; i++)
        if (s->tasks[i].state == DRAWN && s->tasks[i].from == s->accepted)
            return &s->tasks[i];
    return NULL;
}

static void deliver_in_order(stream *s) {
    if (s->accepting)
        return;
    s->accepting = true;
    for (task *t; (t = next_in_order(s));) {
        pthread_mutex_unlock(&s->lock);
        const pz_status status = t->status == PZ_OK ? deliver(s, t) : t->status;
        if (status != PZ_OK)
            pz_error_set(s->err, status, "%s", t->error.message);
        pthread_mutex_lock(&s->lock);
        s->status = status;
        s->accepted += t->count;
        t->state = FREE;
        pthread_cond_broadcast(&s->freed);
    }
    s->accepting = false;
}

static void work(void *context, size_t index, int worker) {
    (void)index;
    stream *s = context;
    pthread_mutex_lock(&s->lock);
    for (task *t; (t = take_task(s, worker));) {
        pthread_mutex_unlock(&s->lock);
        t->status = draw(s, worker, t);
        pthread_mutex_lock(&s->lock);
        t->state = DRAWN;
        deliver_in_order(s);
    }
    pthread_mutex_unlock(&s->lock);
}

pz_status pz_sampler_stream(const pz_sampler *sampler, uint64_t first, uint64_t count,
                            const pz_sink *sink, pz_error *err) {
    if (count == 0)
        return PZ_OK;
    if (first + (count - 1) < first)
        return pz_fail(err, PZ_BAD_SETTING, "first_event + events passes the last event number");
    const double candidates = pz_sampler_candidates(sampler);
    const uint64_t task_events =
        (uint64_t)fmin(1.0 + TASK_CANDIDATES / (candidates + 1.0), TASK_EVENTS);
    const uint64_t tasks = candidates > PZ_LARGE_EVENT ? 1 : 1 + (count - 1) / task_events;
    const int workers = tasks < (uint64_t)sampler->threads ? (int)tasks : sampler->threads;

    stream s = {.sampler = sampler,
                .sink = sink,
                .first = first,
                .count = count,
                .task_events = task_events,
                .threads_per_event = workers == 1 ? sampler->threads : 1,
                .task_count = TASKS_PER_WORKER * workers,
                .err = err,
                .lock = PTHREAD_MUTEX_INITIALIZER,
                .freed = PTHREAD_COND_INITIALIZER};
    s.tasks = calloc(s.task_count, sizeof *s.tasks);
    if (!s.tasks)
        return pz_out_of_memory(err);
    pz_parallel_for(workers, workers, work, &s);

    for (int i = 0; i < s.task_count; i++) {
        for (int j = 0; j < TASK_EVENTS; j++)
            pz_event_release(&s.tasks[i].events[j]);
        pz_bytes_release(&s.tasks[i].bytes);
    }
    free(s.tasks);
    pthread_cond_destroy(&s.freed);
    pthread_mutex_destroy(&s.lock);
    return s.status;
}
