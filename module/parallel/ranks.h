/* Several processes that run one workflow. The program supplies the transport, so the library
 * knows nothing of MPI.
 *
 * Rank 0 writes the outputs and the summary. The others send it their work, or their failure, which
 * whatever rank 0 is waiting for then returns as its own. */
#ifndef PZ_PARALLEL_RANKS_H
#define PZ_PARALLEL_RANKS_H

#include "core/base/base.h"

#include <particlize/sampler.h>

enum { PZ_ANY_RANK = -1 };

/* Called from the thread that runs the workflow. A failure of the transport ends all the ranks. */
typedef struct {
    int rank, size;
    int local_rank, local_size; /* among the ranks on this machine, as for the choice of a GPU */
    /* Starts a message. The data stay untouched, and no other is posted, until is_sent. */
    void (*post)(int to, int tag, const char *data, int size);
    bool (*is_sent)(void);
    /* Whether a message has come. `*from` may be PZ_ANY_RANK, and becomes the sender. */
    bool (*probe)(int *from, int tag, int *size);
    void (*take)(int from, int tag, char *data, int size);
} pz_transport;

typedef struct {
    pz_transport link;
    pz_listener listener; /* may cancel a wait */
    pz_bytes outbox;
    bool have_ended; /* every rank has come to its end, so none needs to be stopped */
} pz_ranks;

/* Sends the bytes to rank 0 while the caller goes on, and leaves `bytes` empty for reuse. */
pz_status pz_ranks_send(pz_ranks *ranks, pz_bytes *bytes, pz_error *err);
/* Replaces `bytes` by the next message of a rank. */
pz_status pz_ranks_receive(pz_ranks *ranks, int from, pz_bytes *bytes, pz_error *err);

/* Sends a request to rank 0, and waits for an answer of `size` bytes unless that is 0. It leaves
 * `request` empty. */
pz_status pz_ranks_request(pz_ranks *ranks, pz_bytes *request, void *answer, size_t size,
                           pz_error *err);
/* Takes a request without waiting. `*from` becomes its sender, or PZ_ANY_RANK if there is none. */
pz_status pz_ranks_take_request(pz_ranks *ranks, int *from, pz_bytes *request, pz_error *err);
pz_status pz_ranks_answer(pz_ranks *ranks, int to, const void *answer, size_t size, pz_error *err);

/* In the rest, `ranks` may be NULL, for a process on its own. */

static inline int pz_own_rank(const pz_ranks *ranks) {
    return ranks ? ranks->link.rank : 0;
}

static inline int pz_rank_count(const pz_ranks *ranks) {
    return ranks ? ranks->link.size : 1;
}

/* Gives every rank what rank 0 has. */
pz_status pz_ranks_broadcast_bytes(pz_ranks *ranks, pz_bytes *bytes, pz_error *err);
pz_status pz_ranks_broadcast(pz_ranks *ranks, void *value, size_t size, pz_error *err);

/* On rank 0, fails if another rank has. Does not wait. */
pz_status pz_ranks_check(pz_ranks *ranks, pz_error *err);
/* Rank 0 waits until every other rank has come this far. */
pz_status pz_ranks_barrier(pz_ranks *ranks, pz_error *err);
/* The last call, with the status of this rank's run. Yields that of all ranks, on rank 0. */
pz_status pz_ranks_reduce_status(pz_ranks *ranks, pz_status status, pz_error *err);

/* After all work: the other ranks wait here until rank 0 lets them go, or ends them. */
void pz_ranks_finalise(pz_ranks *ranks);

#endif
