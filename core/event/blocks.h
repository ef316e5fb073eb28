/* Making an event's hadrons in blocks, which the threads of one event can share. */
#ifndef PZ_EVENT_BLOCKS_H
#define PZ_EVENT_BLOCKS_H

#include "core/event/columns.h"

/* Appends the hadrons of one block to `out`, and adds their energy to its sum. */
typedef pz_status pz_block_fn(const void *context, size_t block, pz_event *out, pz_error *err);

/* Appends all blocks in their order. The result does not depend on the number of threads. */
pz_status pz_append_blocks(pz_block_fn *make, const void *context, size_t blocks, int threads,
                           pz_event *event, pz_error *err);

#endif
