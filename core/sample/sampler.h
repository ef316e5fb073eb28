/* The surface, prepared for drawing primary hadrons. */
#ifndef PZ_SAMPLE_SAMPLER_H
#define PZ_SAMPLE_SAMPLER_H

#include "core/sample/momentum_envelope.h"
#include "core/sample/process.h"
#include "core/simd/isa.h"

#include <particlize/event.h>

/* The cells of each form make up a process of their own, so that all the candidates in a batch
 * share one formula. The process of a form that does not occur is empty, and costs nothing. */
enum { PZ_PROCESSES = PZ_FORM_COUNT };

/* An event is held in memory, at 88 bytes a hadron. */
#define PZ_MAX_CANDIDATES 2e8

typedef struct {
    pz_cell_rows rows;
    pz_linear_yields linear;
    pz_species_table species_table;
    pz_density_table densities;
    pz_momentum_envelope *envelopes;
    double envelope_area;
    pz_weight_function weight; /* a copy of the model's, if it has one */
    pz_process processes[PZ_PROCESSES];
    double candidates[PZ_PROCESSES]; /* the mean number of each process in an event */

    bool antiparticles_differ; /* from particles, through mu or diffusion */
    bool boost_invariant;
    double window; /* the range of rapidity that a cell stands for: 2 y_max, or 1 in 3+1D */
    float y_max;   /* is 0 if a later step chooses the rapidities; see event/rapidity.h */
    float spread_eta;
    double spread_xy;
    uint64_t seed, surface_index;
    pz_isa isa;
    pz_survey survey;
} pz_primary_sampler;

/* Release the sampler even if this fails. */
pz_status pz_primary_sampler_build(pz_primary_sampler *sampler, const pz_surface *surface,
                                   const pz_gas *gas, const pz_settings *settings, pz_error *err);
void pz_primary_sampler_release(pz_primary_sampler *sampler);

static inline double pz_primary_candidates(const pz_primary_sampler *sampler) {
    double sum = 0.0;
    for (int p = 0; p < PZ_PROCESSES; p++)
        sum += sampler->candidates[p];
    return sum;
}

#endif
