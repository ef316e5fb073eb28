/* Whole events. */
#ifndef PZ_EVENT_EVENT_H
#define PZ_EVENT_EVENT_H

#include <particlize/sampler.h>

/* Events of more candidates are drawn one at a time by all threads, to bound the memory. */
enum { PZ_LARGE_EVENT = 400000 };

/* The mean number of trial hadrons in an event, which measures its cost and bounds its size. */
double pz_sampler_candidates(const pz_sampler *sampler);

/* pz_sampler_draw on at most this many threads. */
pz_status pz_sampler_draw_on(const pz_sampler *sampler, int threads, uint64_t number,
                             pz_event *event, pz_error *err);

/* The same, but the hadrons follow those that `event` holds. Its `energy` then means nothing. */
pz_status pz_sampler_append(const pz_sampler *sampler, int threads, uint64_t number,
                            pz_event *event, pz_error *err);

#endif
