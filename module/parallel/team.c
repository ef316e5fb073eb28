#include "module/parallel/team.h"

#include "module/io/files.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { WORK_TAG = 1, FAILURE_TAG, DISMISSAL_TAG };

#define SPIN_TIME 0.002     /* s */
#define LONGEST_PAUSE 0.005 /* s */

pz_status pz_team_check(pz_team *team, pz_error *err) {
    int from = PZ_ANY_RANK, size;
    if (!team || team->link.rank > 0 || !team->link.probe(&from, FAILURE_TAG, &size))
        return PZ_OK;
    pz_error failure;
    team->link.take(from, FAILURE_TAG, (char *)&failure, sizeof failure);
    return pz_fail(err, failure.status, "%s (on rank %d)", failure.message, from);
}

/* A wait that goes on sleeps, which leaves the core to ranks that have work, for a small share of
 * the time waited. */
static pz_status idle(pz_team *team, double waited, pz_error *err) {
    if (waited < SPIN_TIME)
        sched_yield();
    else
        nanosleep(&(struct timespec){.tv_nsec = 1e9 * fmin(waited / 32, LONGEST_PAUSE)}, NULL);
    PZ_TRY(pz_team_check(team, err));
    return pz_progress(&team->listener, "waiting for other ranks", 0.0, err);
}

/* Sleeps only briefly, since a large message may move only while its sender asks after it. */
static pz_status finish_sending(pz_team *team, pz_error *err) {
    for (const double start = omp_get_wtime(); !team->link.is_sent();)
        PZ_TRY(idle(team, fmin(omp_get_wtime() - start, 2 * SPIN_TIME), err));
    return PZ_OK;
}

static pz_status post_outbox(pz_team *team, int to, pz_error *err) {
    if (team->outbox.size > INT_MAX)
        return pz_fail(err, PZ_FAILED, "a message between ranks would pass 2 GB");
    team->link.post(to, WORK_TAG, team->outbox.data, (int)team->outbox.size);
    return PZ_OK;
}

pz_status pz_team_send(pz_team *team, pz_bytes *bytes, pz_error *err) {
    PZ_TRY(finish_sending(team, err));
    const pz_bytes spare = team->outbox;
    team->outbox = *bytes;
    *bytes = (pz_bytes){.data = spare.data, .capacity = spare.capacity};
    return post_outbox(team, 0, err);
}

pz_status pz_team_receive(pz_team *team, int from, pz_bytes *bytes, pz_error *err) {
    int size;
    for (const double start = omp_get_wtime(); !team->link.probe(&from, WORK_TAG, &size);)
        PZ_TRY(idle(team, omp_get_wtime() - start, err));
    bytes->size = 0;
    PZ_TRY(pz_bytes_reserve(bytes, (size_t)size + 1, err));
    team->link.take(from, WORK_TAG, bytes->data, size);
    bytes->size = size;
    return PZ_OK;
}

pz_status pz_team_broadcast(pz_team *team, pz_bytes *bytes, pz_error *err) {
    if (!team)
        return PZ_OK;
    if (team->link.rank > 0)
        return pz_team_receive(team, 0, bytes, err);
    team->outbox.size = 0;
    PZ_TRY(pz_bytes_append(&team->outbox, bytes->data, bytes->size, err));
    for (int to = 1; to < team->link.size; to++) {
        PZ_TRY(post_outbox(team, to, err));
        PZ_TRY(finish_sending(team, err));
    }
    return PZ_OK;
}

pz_status pz_team_agree(pz_team *team, void *value, size_t size, pz_error *err) {
    pz_bytes bytes = {0};
    pz_status status = pz_bytes_append(&bytes, value, size, err);
    if (status == PZ_OK)
        status = pz_team_broadcast(team, &bytes, err);
    if (status == PZ_OK && bytes.size != size)
        status = pz_fail(err, PZ_FAILED, "the ranks are not running the same workflow");
    if (status == PZ_OK)
        memcpy(value, bytes.data, size);
    pz_bytes_release(&bytes);
    return status;
}

pz_status pz_team_muster(pz_team *team, pz_error *err) {
    pz_bytes nothing = {0};
    pz_status status = pz_team_rank(team) > 0 ? pz_team_send(team, &nothing, err) : PZ_OK;
    for (int from = 1; pz_team_rank(team) == 0 && from < pz_team_size(team) && status == PZ_OK;
         from++)
        status = pz_team_receive(team, from, &nothing, err);
    pz_bytes_release(&nothing);
    return status;
}

pz_status pz_team_settle(pz_team *team, pz_status status, pz_error *err) {
    if (!team)
        return status;
    if (status == PZ_OK)
        status = pz_team_muster(team, err);
    if (team->link.rank > 0) {
        team->listener = (pz_listener){0};
        (void)finish_sending(team, NULL);
        err->status = status;
        if (status != PZ_OK)
            team->link.post(0, FAILURE_TAG, (const char *)err, sizeof *err);
        (void)finish_sending(team, NULL);
    }
    team->is_settled = status == PZ_OK || team->link.rank > 0;
    return status;
}

void pz_team_dismiss(pz_team *team) {
    team->listener = (pz_listener){0};
    char nothing = 0;
    for (int to = 1; team->link.rank == 0 && to < team->link.size; to++) {
        team->link.post(to, DISMISSAL_TAG, &nothing, 0);
        (void)finish_sending(team, NULL);
    }
    if (team->link.rank == 0)
        return;
    int from = 0, size;
    for (const double start = omp_get_wtime(); !team->link.probe(&from, DISMISSAL_TAG, &size);)
        (void)idle(team, omp_get_wtime() - start, NULL);
    team->link.take(from, DISMISSAL_TAG, &nothing, 0);
}
