/* The prepared surface. */
#ifndef PZ_SAMPLE_SAMPLER_H
#define PZ_SAMPLE_SAMPLER_H

#include "core/decay/decay.h"
#include "core/sample/ladder.h"
#include "core/sample/process.h"
#include "core/simd/isa.h"

#include <particlize/sampler.h>

/* Cells of the linear and of the modified form, so that a batch of candidates has one formula. */
enum { PZ_PROCESSES = 2 };

/* An event is held in memory, at 88 bytes a hadron. */
#define PZ_MAX_CANDIDATES 2e8

typedef struct pz_conservation pz_conservation;

struct pz_sampler {
    pz_cell_rows rows;
    pz_menu menu;
    pz_density_table densities;
    pz_ladder *ladders;
    double ladder_area;
    pz_process processes[PZ_PROCESSES];
    double candidates[PZ_PROCESSES]; /* the means per event */

    pz_conservation *conservation; /* NULL if that is off */
    pz_decayer *decayer;           /* likewise */

    bool boost_invariant;
    double window; /* the units of eta that a cell stands for */
    float y_max, spread_eta;
    double spread_xy;
    uint64_t seed, surface_index;
    pz_isa isa;
    int threads;
    pz_listener listener;
    pz_survey survey;
};

static inline double pz_sampler_candidates(const pz_sampler *sampler) {
    return sampler->candidates[0] + sampler->candidates[1];
}

#endif
