/* Monte Carlo sampling of the Cooper-Frye formula. */
#ifndef PARTICLIZE_SAMPLER_H
#define PARTICLIZE_SAMPLER_H

#include "event.h"
#include "survey.h"

typedef struct pz_sampler pz_sampler;

/* Prepares the surface once, for any number of events. Besides the settings of
 * pz_surface_survey it reads `species`, `seed`, `surface_index`, `y_max`, `spread_xy`,
 * `spread_eta`, and those of decays and conservation. Keeps no pointer to its arguments. */
PZ_API pz_status pz_sampler_create(const pz_surface *surface, const pz_gas *gas,
                                   const pz_settings *settings, pz_sampler **out, pz_error *err);
PZ_API void pz_sampler_free(pz_sampler *sampler);

PZ_API const pz_survey *pz_sampler_survey(const pz_sampler *sampler);
/* The `seed` setting, or the one that was drawn for want of it. */
PZ_API uint64_t pz_sampler_seed(const pz_sampler *sampler);
/* Primary hadrons per event, estimated to about 0.5%, the same for every seed. Takes a few
 * milliseconds. */
PZ_API double pz_sampler_mean_hadrons(const pz_sampler *sampler);
/* The net B, S and Q of every event; NULL if `conserve = none`. */
PZ_API const int64_t *pz_sampler_net_charges(const pz_sampler *sampler);

/* The patches of local conservation. Events then have the PZ_COLUMN_INT64 column "patch", which
 * numbers them from 0. All but `patches` is 0 unless `conserve = all`. */
typedef struct pz_patch_summary {
    uint64_t patches;
    uint64_t steps;     /* of the longest Markov chain */
    double acceptance;  /* of the slowest one */
    double momentum[4]; /* E, px, py and pz of every event in the lab frame, GeV */
    uint64_t reserved[4];
} pz_patch_summary;

/* NULL without `conserve = all`, `patch_energy` or `patch_eta`. */
PZ_API const pz_patch_summary *pz_sampler_patches(const pz_sampler *sampler);

/* "avx512", "avx2" or "plain". The environment variable PARTICLIZE_ISA forces one. */
PZ_API const char *pz_sampler_instruction_set(const pz_sampler *sampler);
/* The most threads that it uses. */
PZ_API int pz_sampler_threads(const pz_sampler *sampler);

/* Draws one event, on several threads if it is large. It depends only on the surface, the gas, the
 * settings (`seed` and `surface_index` among them, `threads` not), the instruction set and
 * `number`. */
PZ_API pz_status pz_sampler_draw(const pz_sampler *sampler, uint64_t number, pz_event *event,
                                 pz_error *err);

/* Draws events first ... first + count - 1 on all threads, in memory that does not grow with
 * `count`. Each equals that of pz_sampler_draw. Reports to the progress callback that the settings
 * had when the sampler was created. */
PZ_API pz_status pz_sampler_stream(const pz_sampler *sampler, uint64_t first, uint64_t count,
                                   const pz_sink *sink, pz_error *err);

#endif
