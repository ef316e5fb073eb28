#include "module/parallel/ranks.h"

#include "module/io/files.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { WORK_TAG = 1, FAILURE_TAG, FINALISE_TAG, REQUEST_TAG };

#define SPIN_TIME 0.002     /* s */
#define LONGEST_PAUSE 0.005 /* s */

pz_status pz_ranks_check(pz_ranks *ranks, pz_error *err) {
    int from = PZ_ANY_RANK, size;
    if (!ranks || ranks->link.rank > 0 || !ranks->link.probe(&from, FAILURE_TAG, &size))
        return PZ_OK;
    pz_error failure;
    ranks->link.take(from, FAILURE_TAG, (char *)&failure, sizeof failure);
    return pz_fail(err, failure.status, "%s (on rank %d)", failure.message, from);
}

/* A wait that goes on sleeps, which leaves the core to ranks that have work, for a small share of
 * the time waited. */
static pz_status idle(pz_ranks *ranks, double waited, pz_error *err) {
    if (waited < SPIN_TIME)
        sched_yield();
    else
        nanosleep(&(struct timespec){.tv_nsec = 1e9 * fmin(waited / 32, LONGEST_PAUSE)}, NULL);
    PZ_TRY(pz_ranks_check(ranks, err));
    return pz_progress(&ranks->listener, "waiting for other ranks", 0.0, err);
}

/* Sleeps only briefly, since a large message may move only while its sender asks after it. */
static pz_status finish_sending(pz_ranks *ranks, pz_error *err) {
    for (const double start = omp_get_wtime(); !ranks->link.is_sent();)
        PZ_TRY(idle(ranks, fmin(omp_get_wtime() - start, 2 * SPIN_TIME), err));
    return PZ_OK;
}

static pz_status post_outbox(pz_ranks *ranks, int to, int tag, pz_error *err) {
    if (ranks->outbox.size > INT_MAX)
        return pz_fail(err, PZ_FAILED, "a message between ranks would pass 2 GB");
    ranks->link.post(to, tag, ranks->outbox.data, (int)ranks->outbox.size);
    return PZ_OK;
}

static pz_status send_to_first(pz_ranks *ranks, int tag, pz_bytes *bytes, pz_error *err) {
    PZ_TRY(finish_sending(ranks, err));
    const pz_bytes spare = ranks->outbox;
    ranks->outbox = *bytes;
    *bytes = (pz_bytes){.data = spare.data, .capacity = spare.capacity};
    return post_outbox(ranks, 0, tag, err);
}

pz_status pz_ranks_send(pz_ranks *ranks, pz_bytes *bytes, pz_error *err) {
    return send_to_first(ranks, WORK_TAG, bytes, err);
}

static pz_status take(pz_ranks *ranks, int from, int tag, int size, pz_bytes *bytes,
                      pz_error *err) {
    bytes->size = 0;
    PZ_TRY(pz_bytes_reserve(bytes, (size_t)size + 1, err));
    ranks->link.take(from, tag, bytes->data, size);
    bytes->size = size;
    return PZ_OK;
}

pz_status pz_ranks_receive(pz_ranks *ranks, int from, pz_bytes *bytes, pz_error *err) {
    int size;
    for (const double start = omp_get_wtime(); !ranks->link.probe(&from, WORK_TAG, &size);)
        PZ_TRY(idle(ranks, omp_get_wtime() - start, err));
    return take(ranks, from, WORK_TAG, size, bytes, err);
}

pz_status pz_ranks_request(pz_ranks *ranks, pz_bytes *request, void *answer, size_t size,
                           pz_error *err) {
    PZ_TRY(send_to_first(ranks, REQUEST_TAG, request, err));
    PZ_TRY(finish_sending(ranks, err));
    if (size == 0)
        return PZ_OK;
    PZ_TRY(pz_ranks_receive(ranks, 0, request, err));
    if (request->size != size)
        return pz_fail(err, PZ_FAILED, "the ranks are not running the same workflow");
    memcpy(answer, request->data, size);
    request->size = 0;
    return PZ_OK;
}

pz_status pz_ranks_take_request(pz_ranks *ranks, int *from, pz_bytes *request, pz_error *err) {
    int size;
    *from = PZ_ANY_RANK;
    return ranks->link.probe(from, REQUEST_TAG, &size)
               ? take(ranks, *from, REQUEST_TAG, size, request, err)
               : PZ_OK;
}

pz_status pz_ranks_answer(pz_ranks *ranks, int to, const void *answer, size_t size, pz_error *err) {
    PZ_TRY(finish_sending(ranks, err));
    ranks->outbox.size = 0;
    PZ_TRY(pz_bytes_append(&ranks->outbox, answer, size, err));
    PZ_TRY(post_outbox(ranks, to, WORK_TAG, err));
    return finish_sending(ranks, err);
}

pz_status pz_ranks_broadcast_bytes(pz_ranks *ranks, pz_bytes *bytes, pz_error *err) {
    if (!ranks)
        return PZ_OK;
    if (ranks->link.rank > 0)
        return pz_ranks_receive(ranks, 0, bytes, err);
    ranks->outbox.size = 0;
    PZ_TRY(pz_bytes_append(&ranks->outbox, bytes->data, bytes->size, err));
    for (int to = 1; to < ranks->link.size; to++) {
        PZ_TRY(post_outbox(ranks, to, WORK_TAG, err));
        PZ_TRY(finish_sending(ranks, err));
    }
    return PZ_OK;
}

pz_status pz_ranks_broadcast(pz_ranks *ranks, void *value, size_t size, pz_error *err) {
    pz_bytes bytes = {0};
    pz_status status = pz_bytes_append(&bytes, value, size, err);
    if (status == PZ_OK)
        status = pz_ranks_broadcast_bytes(ranks, &bytes, err);
    if (status == PZ_OK && bytes.size != size)
        status = pz_fail(err, PZ_FAILED, "the ranks are not running the same workflow");
    if (status == PZ_OK)
        memcpy(value, bytes.data, size);
    pz_bytes_release(&bytes);
    return status;
}

pz_status pz_ranks_barrier(pz_ranks *ranks, pz_error *err) {
    pz_bytes nothing = {0};
    pz_status status = pz_own_rank(ranks) > 0 ? pz_ranks_send(ranks, &nothing, err) : PZ_OK;
    for (int from = 1; pz_own_rank(ranks) == 0 && from < pz_rank_count(ranks) && status == PZ_OK;
         from++)
        status = pz_ranks_receive(ranks, from, &nothing, err);
    pz_bytes_release(&nothing);
    return status;
}

pz_status pz_ranks_reduce_status(pz_ranks *ranks, pz_status status, pz_error *err) {
    if (!ranks)
        return status;
    if (status == PZ_OK)
        status = pz_ranks_barrier(ranks, err);
    if (ranks->link.rank > 0) {
        ranks->listener = (pz_listener){0};
        (void)finish_sending(ranks, NULL);
        err->status = status;
        if (status != PZ_OK)
            ranks->link.post(0, FAILURE_TAG, (const char *)err, sizeof *err);
        (void)finish_sending(ranks, NULL);
    }
    ranks->have_ended = status == PZ_OK || ranks->link.rank > 0;
    return status;
}

void pz_ranks_finalise(pz_ranks *ranks) {
    ranks->listener = (pz_listener){0};
    char nothing = 0;
    for (int to = 1; ranks->link.rank == 0 && to < ranks->link.size; to++) {
        ranks->link.post(to, FINALISE_TAG, &nothing, 0);
        (void)finish_sending(ranks, NULL);
    }
    if (ranks->link.rank == 0)
        return;
    int from = 0, size;
    for (const double start = omp_get_wtime(); !ranks->link.probe(&from, FINALISE_TAG, &size);)
        (void)idle(ranks, omp_get_wtime() - start, NULL);
    ranks->link.take(from, FINALISE_TAG, &nothing, 0);
}
