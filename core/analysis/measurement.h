/* The sums over the events of one surface. Events are added in their order, so the sums are the
 * same to the last bit on any number of threads or processes. */
#ifndef PZ_ANALYSIS_MEASUREMENT_H
#define PZ_ANALYSIS_MEASUREMENT_H

#include "core/analysis/sum_kernel.h"

/* Event k also goes to the block k mod PZ_EVENT_BLOCKS, and the blocks give the errors. */
enum { PZ_EVENT_BLOCKS = 64 };

struct pz_measurement {
    pz_event_filter filter;
    pz_sum_fn *sum_event;
    uint64_t events;
    /* Each of these has an entry for each selection, and `blocks` has them for each block. */
    pz_selection_sums *total, *scratch, *blocks;
};

#endif
