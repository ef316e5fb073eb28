/* Monte Carlo sampling of the Cooper-Frye formula. */
#ifndef PARTICLIZE_SAMPLER_H
#define PARTICLIZE_SAMPLER_H

#include "survey.h"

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

typedef struct pz_sampler pz_sampler;

/* Prepares the surface once, for any number of events. The sampler keeps no pointer to its
 * arguments, so they may be freed. */
PZ_API pz_status pz_sampler_create(const pz_surface *surface, const pz_gas *gas,
                                   const pz_settings *settings, pz_sampler **out, pz_error *err);
PZ_API void pz_sampler_free(pz_sampler *sampler);

PZ_API const pz_survey *pz_sampler_survey(const pz_sampler *sampler);
/* The `seed` setting, or the one that was drawn for want of it. */
PZ_API uint64_t pz_sampler_seed(const pz_sampler *sampler);
/* Primary hadrons per event, estimated to about 0.5%, the same for every seed. Takes a few
 * milliseconds. */
PZ_API double pz_sampler_mean_hadrons(const pz_sampler *sampler);
/* The net B, S and Q of every event; NULL unless `conserve = charges`. */
PZ_API const int64_t *pz_sampler_totals(const pz_sampler *sampler);
/* "avx512", "avx2" or "plain". The environment variable PARTICLIZE_ISA forces one. */
PZ_API const char *pz_sampler_instruction_set(const pz_sampler *sampler);
/* The most threads that it uses. */
PZ_API int pz_sampler_threads(const pz_sampler *sampler);

/* Draws one event, on several threads if it is large. It depends only on the surface, the gas, the
 * settings (`seed` and `surface_index` among them, `threads` not), the instruction set and
 * `number`. */
PZ_API pz_status pz_sampler_draw(const pz_sampler *sampler, uint64_t number, pz_event *event,
                                 pz_error *err);

/* A growing array of bytes. For one of your own, start with {0} and end with free(data). */
typedef struct pz_bytes {
    char *data;
    size_t size, capacity;
} pz_bytes;

/* Makes room for `extra` more bytes at data + size. The caller adds what it writes to `size`. */
PZ_API pz_status pz_bytes_reserve(pz_bytes *bytes, size_t extra, pz_error *err);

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

/* Draws events first ... first + count - 1 on all threads, in memory that does not grow with
 * `count`. Each equals that of pz_sampler_draw. Reports to the progress callback that the settings
 * had when the sampler was created. */
PZ_API pz_status pz_sampler_stream(const pz_sampler *sampler, uint64_t first, uint64_t count,
                                   const pz_sink *sink, pz_error *err);

#endif
