/* The surface, prepared for drawing primary hadrons. */
#ifndef PZ_SAMPLE_SAMPLER_H
#define PZ_SAMPLE_SAMPLER_H

#include "core/sample/momentum_envelope.h"
#include "core/sample/process.h"
#include "core/simd/isa.h"

#include <particlize/event.h>

/* Cells of the linear and of the modified form, so that a batch of candidates has one formula. */
enum { PZ_PROCESSES = 2 };

/* An event is held in memory, at 88 bytes a hadron. */
#define PZ_MAX_CANDIDATES 2e8

typedef struct {
    pz_cell_rows rows;
    pz_species_table species_table;
    pz_density_table densities;
    pz_momentum_envelope *envelopes;
    double envelope_area;
    pz_process processes[PZ_PROCESSES];
    double candidates[PZ_PROCESSES]; /* the means per event */

    bool boost_invariant;
    double window; /* the units of eta that a cell stands for */
    float y_max, spread_eta;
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
    return sampler->candidates[0] + sampler->candidates[1];
}

#endif
