/* Whole events. */
#ifndef PZ_SAMPLE_EVENT_H
#define PZ_SAMPLE_EVENT_H

#include "core/sample/sampler.h"

/* pz_sampler_draw on at most this many threads. */
pz_status pz_sampler_draw_on(const pz_sampler *sampler, int threads, uint64_t number,
                             pz_event *event, pz_error *err);

/* Adds the hadrons of `part`, which must have some, to the end of the event. */
pz_status pz_event_append(pz_event *event, const pz_event *part, pz_error *err);

#endif
