/* Hadrons, events, and the sinks that receive them. */
#ifndef PARTICLIZE_EVENT_H
#define PARTICLIZE_EVENT_H

#include "base.h"

/* The `species` of a decay product that is not in the gas, such as a photon. */
#define PZ_NOT_IN_GAS UINT32_MAX

/* Cartesian lab frame. */
typedef struct pz_hadron {
    double t, x, y, z;    /* fm */
    double mass;          /* GeV */
    double E, px, py, pz; /* GeV, on shell to double precision */
    int32_t pdg, charge;
    uint32_t species; /* index in the gas */
    uint32_t cell;    /* index in the surface */
} pz_hadron;

/* Start with `pz_event event = {0}`. Drawing reuses its memory; pz_event_release frees it. */
typedef struct pz_event {
    uint64_t number;
    size_t count;
    pz_hadron *hadrons;
    double energy; /* the sum over the hadrons, GeV */
    size_t capacity;
    uint64_t reserved[3];
} pz_event;

/* Leaves the event empty, and fit to be drawn into again. */
PZ_API void pz_event_release(pz_event *event);

/* Where streamed events go. Either function may be NULL, and a failure of either ends the stream.
 * What they are handed is valid only during the call. */
typedef struct pz_sink {
    void *context;
    /* The parallel step, such as formatting or binning. Calls overlap and come in any order, but
     * never two with the same `worker`, which is below pz_sampler_threads. Appends to `bytes`. */
    pz_status (*encode)(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err);
    /* The serial step: one call at a time, in the order of events, from any thread. It gets the
     * bytes that `encode` appended for this event. */
    pz_status (*accept)(void *context, const pz_event *event, const char *bytes, size_t size,
                        pz_error *err);
} pz_sink;

#endif
