/* The two vector kernels, which turn a block of candidates into hadrons. */
#ifndef PZ_SAMPLE_BLOCK_H
#define PZ_SAMPLE_BLOCK_H

#include "core/sample/sampler.h"
#include "core/simd/random_lanes.h"

/* The most candidates that a block can hold. It is a multiple of PZ_BATCH. */
enum { PZ_BLOCK = 2048 };

/* A request for `count` candidates from a stretch, or range of columns, of a process's alias table
 * of cells. The start and length of the stretch are in units of 2^-32 columns. */
typedef struct {
    const pz_process *process;
    const pz_species_alias *species;
    uint64_t start, length;
    int count;
} pz_block;

/* This record shows whether the upper bounds held for all the candidates of a block. */
typedef struct {
    float largest_weight;  /* the largest keep probability, which passes 1 only if a bound fails */
    pz_weight_fault fault; /* of a user's weight */
    bool lacks_momentum;   /* with linear yields, a hadron found no momentum */
    uint32_t fault_cell;   /* where either happened */
} pz_weight_check;

/* The candidates that were kept, with their momenta in the fluid's rest frame. */
typedef struct {
    int count;
    pz_weight_check check;
    uint32_t cell[PZ_BLOCK], species[PZ_BLOCK]; /* `species` indexes the species table's slices */
    float p[3][PZ_BLOCK];
    float mass[PZ_BLOCK];
} pz_kept;

/* Draws the candidates, and keeps some. */
typedef void pz_select_fn(const pz_primary_sampler *sampler, const pz_block *block,
                          pz_rng_lanes *rng, pz_kept *kept);
PZ_ISA_DECLARE(pz_select_fn, pz_select);

/* Takes the kept ones to the lab frame, and returns their total energy in GeV. */
typedef double pz_emit_fn(const pz_primary_sampler *sampler, pz_rng_lanes *rng, pz_kept *kept,
                          pz_hadron *hadrons);
PZ_ISA_DECLARE(pz_emit_fn, pz_emit);

#endif
