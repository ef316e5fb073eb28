/* A process's alias table of cells is cut into equal stretches. Each stretch is a Poisson process
 * of its own, and its candidates in one event form a block, which has its own random stream. Blocks
 * can therefore be drawn in any order, on any thread. Each touches only a small part of the
 * surface, which also makes memory access faster. */
#include "core/sample/primaries.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"

#include <stdlib.h>

/* Fewer blocks than this do not repay starting another thread. */
enum { BLOCKS_PER_THREAD = 4 };

static uint64_t blocks_of(const pz_primary_sampler *sampler, int process) {
    return (uint64_t)ceil(sampler->candidates[process] / PZ_BLOCK_MEAN);
}

static uint64_t all_blocks(const pz_primary_sampler *sampler) {
    uint64_t blocks = 0;
    for (int p = 0; p < PZ_PROCESSES; p++)
        blocks += blocks_of(sampler, p);
    return blocks;
}

/* This is length * index / count, arranged so that it cannot overflow. */
static uint64_t stretch_start(const pz_process *process, uint64_t index, uint64_t count) {
    const uint64_t length = (uint64_t)process->cell_count << 32;
    return length / count * index + length % count * index / count;
}

pz_block pz_block_of(const pz_process *process, const pz_species_alias *species, uint64_t stretch,
                     uint64_t stretches, double mean, pz_rng *rng) {
    const uint64_t start = stretch_start(process, stretch, stretches);
    const uint64_t count = pz_rng_poisson(rng, mean);
    return (pz_block){process, species, start,
                      stretch_start(process, stretch + 1, stretches) - start,
                      count < PZ_BLOCK ? (int)count : PZ_BLOCK};
}

/* Blocks are numbered through all the processes in turn. The block's random numbers continue in
 * `lanes`, for pz_emit. */
static void select_block(const pz_primary_sampler *sampler, uint64_t event, uint64_t number,
                         pz_rng_lanes *lanes, pz_kept *kept) {
    int p = 0;
    uint64_t stretch = number;
    for (; stretch >= blocks_of(sampler, p); p++)
        stretch -= blocks_of(sampler, p);
    const pz_process *process = &sampler->processes[p];
    const uint64_t blocks = blocks_of(sampler, p);
    pz_rng rng = pz_rng_stream(pz_key_of(sampler, event), PZ_STREAM_HADRONS, number);
    const pz_block block = pz_block_of(process, &process->all, stretch, blocks,
                                       sampler->candidates[p] / (double)blocks, &rng);
    *lanes = pz_rng_lanes_from(&rng);
    PZ_ISA_CHOOSE(sampler->isa, pz_select)(sampler, &block, lanes, kept);
}

static bool passes(const pz_weight_check *check) {
    return !check->fault.function && !check->lacks_momentum && check->largest_weight <= 1.01F;
}

/* A broken bound would bias the result without any other sign. */
pz_status pz_check_bounds(const pz_weight_check *check, pz_error *err) {
    if (passes(check))
        return PZ_OK;
    if (check->lacks_momentum)
        return pz_fail(err, PZ_BAD_INPUT,
                       "mean_yields = linear asks cell %u for a hadron, but the clamp leaves it "
                       "almost no outgoing momentum",
                       (unsigned)check->fault_cell);
    if (check->fault.function)
        return pz_weight_fault_report(&check->fault, check->fault_cell, err);
    return pz_fail(err, PZ_FAILED,
                   "a cell's emission is %.3g times its bound; its stresses or chemical potentials "
                   "are beyond what can be sampled exactly",
                   check->largest_weight);
}

pz_status pz_append_kept(const pz_primary_sampler *sampler, pz_rng_lanes *lanes, pz_kept *kept,
                         pz_event *event, pz_error *err) {
    PZ_TRY(pz_check_bounds(&kept->check, err));
    if (kept->count == 0)
        return PZ_OK;
    PZ_TRY(pz_grow(&event->hadrons, &event->capacity, event->count + kept->count,
                   sizeof *event->hadrons, err));
    event->energy +=
        PZ_ISA_CHOOSE(sampler->isa, pz_emit)(sampler, lanes, kept, event->hadrons + event->count);
    event->count += kept->count;
    return PZ_OK;
}

static pz_status draw_serially(const pz_primary_sampler *sampler, uint64_t blocks, pz_event *event,
                               pz_error *err) {
    for (uint64_t block = 0; block < blocks; block++) {
        pz_kept kept;
        pz_rng_lanes lanes;
        select_block(sampler, event->number, block, &lanes, &kept);
        PZ_TRY(pz_append_kept(sampler, &lanes, &kept, event, err));
    }
    return PZ_OK;
}

typedef struct {
    const pz_primary_sampler *sampler;
    pz_event *event;
    double *energies;      /* GeV, for each block */
    pz_weight_check check; /* of the first block that fails it */
    pz_turns turns;
} parallel_draw;

/* Blocks reserve their places in the event in order, so that the hadrons' order does not depend on
 * the threads. They then write there at the same time. */
static void draw_block(void *context, size_t block, int worker) {
    (void)worker;
    parallel_draw *d = context;
    pz_kept kept;
    pz_rng_lanes lanes;
    select_block(d->sampler, d->event->number, block, &lanes, &kept);
    pz_turn_wait(&d->turns, block);
    pz_hadron *place = d->event->hadrons + d->event->count;
    d->event->count += kept.count;
    if (passes(&d->check))
        d->check = kept.check;
    pz_turn_pass(&d->turns);
    d->energies[block] = PZ_ISA_CHOOSE(d->sampler->isa, pz_emit)(d->sampler, &lanes, &kept, place);
}

static pz_status draw_in_parallel(const pz_primary_sampler *sampler, uint64_t blocks, int threads,
                                  pz_event *event, pz_error *err) {
    PZ_TRY(pz_grow(&event->hadrons, &event->capacity, event->count + blocks * PZ_BLOCK,
                   sizeof *event->hadrons, err));
    double *energies = calloc(blocks, sizeof *energies);
    if (!energies)
        return pz_out_of_memory(err);
    parallel_draw d = {
        .sampler = sampler, .event = event, .energies = energies, .turns = PZ_TURNS_START};
    pz_parallel_for(threads, blocks, draw_block, &d);
    pz_turns_release(&d.turns);
    for (uint64_t block = 0; block < blocks; block++)
        event->energy += energies[block];
    free(energies);
    return pz_check_bounds(&d.check, err);
}

pz_status pz_draw_primaries(const pz_primary_sampler *sampler, int threads, pz_event *event,
                            pz_error *err) {
    const uint64_t blocks = all_blocks(sampler);
    if (blocks / BLOCKS_PER_THREAD < (uint64_t)threads)
        threads = (int)(blocks / BLOCKS_PER_THREAD);
    return threads > 1 ? draw_in_parallel(sampler, blocks, threads, event, err)
                       : draw_serially(sampler, blocks, event, err);
}

pz_estimate pz_primary_trial(const pz_primary_sampler *sampler, uint64_t candidates) {
    pz_estimate trial = {0};
    pz_rng rng = pz_rng_stream((pz_event_key){0}, PZ_STREAM_HADRONS, 0);
    pz_rng_lanes lanes = pz_rng_lanes_from(&rng);
    for (int p = 0; p < PZ_PROCESSES; p++) {
        if (sampler->candidates[p] == 0.0)
            continue;
        const pz_process *process = &sampler->processes[p];
        const pz_block everywhere = {process, &process->all, 0, stretch_start(process, 1, 1),
                                     PZ_BLOCK};
        const double share = sampler->candidates[p] / pz_primary_candidates(sampler);
        const uint64_t blocks = 1 + (uint64_t)(share * (double)candidates / PZ_BLOCK);
        for (uint64_t block = 0; block < blocks; block++) {
            pz_kept kept;
            PZ_ISA_CHOOSE(sampler->isa, pz_select)(sampler, &everywhere, &lanes, &kept);
            trial.hadrons += sampler->candidates[p] * kept.count / (double)(blocks * PZ_BLOCK);
            trial.largest_weight = fmaxf(trial.largest_weight, kept.check.largest_weight);
        }
    }
    return trial;
}
