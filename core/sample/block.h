/* The vector kernels. They turn a block of candidates into hadrons in two steps. */
#ifndef PZ_SAMPLE_BLOCK_H
#define PZ_SAMPLE_BLOCK_H

#include "core/sample/sampler.h"
#include "core/simd/random_lanes.h"

/* The kernels work through a block in batches, whose columns stay in the first-level cache. */
enum { PZ_BLOCK = 2048, PZ_BATCH = 64 };

/* Up to PZ_BLOCK candidates from a stretch of a process's cell table, given in 2^-32 columns. */
typedef struct {
    const pz_process *process;
    const pz_species_alias *species;
    uint64_t start, length;
    int count;
} pz_block;

/* The candidates that were kept, with their momenta in the fluid's rest frame. */
typedef struct {
    int count;
    float largest_weight; /* above 1 only if a bound has failed */
    uint32_t cell[PZ_BLOCK], species[PZ_BLOCK];
    float p[3][PZ_BLOCK];
    float mass[PZ_BLOCK];
} pz_kept;

/* Draws the candidates, and keeps some. */
typedef void pz_select_fn(const pz_primary_sampler *sampler, const pz_block *block,
                          pz_rng_lanes *rng, pz_kept *kept);
PZ_ISA_DECLARE(pz_select_fn, pz_select);

/* Takes them to the lab frame, and returns their total energy. */
typedef double pz_emit_fn(const pz_primary_sampler *sampler, pz_rng_lanes *rng, pz_kept *kept,
                          pz_hadron *hadrons);
PZ_ISA_DECLARE(pz_emit_fn, pz_emit);

#endif
