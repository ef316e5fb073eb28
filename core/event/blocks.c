#include "core/event/blocks.h"

#include "core/base/error.h"
#include "core/base/parallel.h"

#include <stdlib.h>

/* Fewer blocks than this do not repay starting another thread. */
enum { FEWEST_PARALLEL_BLOCKS = 4 };

typedef struct {
    pz_block_fn *make;
    const void *context;
    pz_event *event;
    pz_event *parts; /* one for each thread */
    pz_error *err;
    pz_status status;
    pz_turns turns;
} parallel_blocks;

static void make_and_append(void *context, size_t block, int worker) {
    parallel_blocks *job = context;
    pz_event part = job->parts[worker];
    pz_event_clear(&part);
    pz_error failure;
    const pz_status own = job->make(job->context, block, &part, &failure);
    job->parts[worker] = part;
    pz_turn_wait(&job->turns, block);
    if (job->status == PZ_OK)
        job->status = own == PZ_OK ? pz_event_append(job->event, &part, job->err)
                                   : pz_fail(job->err, own, "%s", failure.message);
    pz_turn_pass(&job->turns);
}

static pz_status append_in_parallel(parallel_blocks *job, size_t blocks, int threads) {
    job->parts = calloc(threads, sizeof *job->parts);
    if (!job->parts)
        return pz_out_of_memory(job->err);
    pz_parallel_for(threads, blocks, make_and_append, job);
    pz_turns_release(&job->turns);
    for (int i = 0; i < threads; i++)
        pz_event_release(&job->parts[i]);
    free(job->parts);
    return job->status;
}

pz_status pz_append_blocks(pz_block_fn *make, const void *context, size_t blocks, int threads,
                           pz_event *event, pz_error *err) {
    if (threads > 1 && blocks >= FEWEST_PARALLEL_BLOCKS) {
        parallel_blocks job = {make, context, event, NULL, err, PZ_OK, PZ_TURNS_START};
        return append_in_parallel(&job, blocks, threads);
    }
    /* The energy is summed by blocks, so that it rounds as it does on several threads. */
    double energy = event->energy;
    for (size_t block = 0; block < blocks; block++) {
        event->energy = 0.0;
        PZ_TRY(make(context, block, event, err));
        energy += event->energy;
    }
    event->energy = energy;
    return PZ_OK;
}
