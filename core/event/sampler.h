/* The inside of the public sampler. */
#ifndef PZ_EVENT_SAMPLER_H
#define PZ_EVENT_SAMPLER_H

#include "core/decay/decay.h"
#include "core/event/event.h"
#include "core/event/steps/conserve_charges.h"

struct pz_sampler {
    pz_primary_sampler primary;
    pz_conservation *conservation; /* NULL if that is off */
    pz_decayer *decayer;           /* likewise */
    int threads;
    pz_listener listener;
};

#endif
