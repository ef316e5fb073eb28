/* Whole events. */
#ifndef PZ_SAMPLE_EVENT_H
#define PZ_SAMPLE_EVENT_H

#include "core/sample/sampler.h"

/* Events of more candidates are drawn one at a time by all threads, to bound the memory. */
enum { PZ_LARGE_EVENT = 400000 };

/* pz_sampler_draw on at most this many threads. */
pz_status pz_sampler_draw_on(const pz_sampler *sampler, int threads, uint64_t number,
                             pz_event *event, pz_error *err);

/* The same, but the hadrons follow those that `event` holds. Its `energy` then means nothing. */
pz_status pz_sampler_append(const pz_sampler *sampler, int threads, uint64_t number,
                            pz_event *event, pz_error *err);

#endif
