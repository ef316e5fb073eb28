/* The inside of the public sampler. */
#ifndef PZ_EVENT_SAMPLER_H
#define PZ_EVENT_SAMPLER_H

#include "core/event/step.h"

typedef struct {
    const pz_event_step *type;
    void *state;
} pz_chosen_step;

struct pz_sampler {
    pz_primary_sampler primary;
    pz_chosen_step steps[PZ_STEP_COUNT];
    int step_count;
    pz_conserved conserved;
    int threads;
    pz_listener listener;
};

#endif
