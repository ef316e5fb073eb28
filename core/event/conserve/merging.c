#include "core/event/conserve/merging.h"

#include "core/base/parallel.h"
#include "core/event/conserve/chain.h"
#include "core/event/conserve/thresholds.h"

#include <stdlib.h>

/* The bias from a chain's start falls by a factor e in about 0.75 / acceptance steps. */
static const double STEPS_TIMES_ACCEPTANCE = 8.0;

/* In a patch of more hadrons than the first number, one unit of charge hardly changes the
 * acceptance. In one of fewer than the second, a low acceptance means that it is too small. */
static const double MANY_HADRONS = 60.0, FEW_HADRONS = 5.0;

enum { PATCHES_PER_ROUND = 64 };

static void forget_cases(pz_surface_patch *patch) {
    for (int i = 0; i < patch->case_count; i++)
        free(patch->cases[i].canonical);
    free(patch->cases);
    pz_cell_subset_release(&patch->cells);
    patch->cells = (pz_cell_subset){0};
    free(patch->tuning.energies);
    patch->tuning = (pz_chain_tuning){0};
    patch->cases = NULL;
    patch->case_count = 0;
    patch->state = PZ_PATCH_NEW;
}

void pz_patch_release(pz_surface_patch *patch) {
    forget_cases(patch);
    free(patch->means);
}

static void absorb(const pz_patches *all, pz_surface_patch *patch, pz_surface_patch *next) {
    forget_cases(patch);
    patch->cut.end = next->cut.end;
    patch->cut.slab = next->cut.slab;
    memcpy(patch->stretch.to, next->stretch.to, sizeof next->stretch.to);
    patch->stretch.is_last = next->stretch.is_last;
    for (int i = 0; i < all->common.classes.count; i++)
        patch->means[i] += next->means[i];
    patch->plus += next->plus;
    patch->px += next->px;
    patch->py += next->py;
    patch->minus += next->minus;
    pz_patch_release(next);
}

/* This test is quick. A patch that passes it may still fail when it is tried. */
static bool is_too_small(const pz_patches *all, const pz_thresholds *thresholds,
                         const pz_surface_patch *patch) {
    if (patch->state != PZ_PATCH_NEW)
        return patch->state == PZ_PATCH_TOO_SMALL;
    pz_dealt_list dealt;
    if (!pz_list_dealt(&all->dealer, &patch->stretch, &dealt))
        return true;
    const double mass = all->with_momentum ? pz_patch_mass(patch) : INFINITY;
    for (int i = 0; i < dealt.count; i++)
        if (pz_threshold_of(thresholds, dealt.charges[i]) >= mass)
            return true;
    return false;
}

/* A patch joins the next one of its slab, or else the one before. Only a whole slab that is too
 * small joins another slab. */
static void merge_small(pz_patches *all, const pz_thresholds *thresholds) {
    pz_surface_patch *patches = all->patches;
    size_t kept = 0;
    for (size_t next = 0; next < all->count;) {
        pz_surface_patch patch = patches[next++];
        while (is_too_small(all, thresholds, &patch)) {
            const bool has_next = next < all->count;
            const bool ends_slab = !has_next || patches[next].cut.slab != patch.cut.slab;
            if (kept > 0 && ends_slab &&
                (!has_next || patches[kept - 1].cut.slab == patch.cut.slab)) {
                absorb(all, &patches[--kept], &patch);
                patch = patches[kept];
            } else if (has_next) {
                absorb(all, &patch, &patches[next++]);
            } else {
                patch.state = PZ_PATCH_TOO_SMALL;
                break;
            }
        }
        patches[kept++] = patch;
    }
    all->count = kept;
}

typedef struct {
    pz_markov_chain chain;
    pz_status status; /* of the first patch that has failed on this thread */
    size_t failed;
    pz_error error;
} worker_state;

typedef struct {
    pz_patches *all;
    const pz_cell_piece *pieces;
    const pz_settings *settings;
    size_t first; /* of the patches in this round */
    worker_state *workers;
} completion;

/* The pilot runs have random numbers that do not depend on the seed. */
static pz_status time_chains(const completion *c, pz_surface_patch *patch, pz_markov_chain *chain,
                             pz_error *err) {
    pz_patch_random random = {
        .rng = pz_rng_stream((pz_event_key){0}, PZ_STREAM_CONSERVATION, 1 + patch->cut.first)};
    random.quick.lanes = pz_rng_lanes_from(&random.rng);
    pz_chain_task task = {&c->all->common, patch, patch->cases, &random};
    PZ_TRY(pz_chain_tune(chain, &task, &patch->tuning, err));
    for (pz_patch_case *dealt = patch->cases; dealt < patch->cases + patch->case_count; dealt++) {
        task.dealt = dealt;
        dealt->acceptance = patch->cases->acceptance;
        if (patch->tuning.theta > 0.0 && (dealt == patch->cases || patch->hadrons < MANY_HADRONS))
            PZ_TRY(pz_chain_pilot(chain, &task, &dealt->acceptance, err));
        const bool is_slow = dealt->acceptance < PZ_LEAST_ACCEPTANCE;
        if (dealt->acceptance == 0.0 || (is_slow && patch->hadrons < FEW_HADRONS)) {
            patch->state = PZ_PATCH_TOO_SMALL;
            return PZ_OK;
        }
        dealt->steps = c->settings->patch_steps;
        if (is_slow && dealt->steps == 0)
            return pz_fail(
                err, PZ_BAD_INPUT,
                "conserve = all: the Markov chain of a patch of %.4g GeV accepts less "
                "than %g%% of its steps; choose smaller patches with patch_energy (10 to "
                "25 is usual) or patch_eta, check net_b, net_s and net_q, or insist by setting "
                "patch_steps",
                pz_patch_mass(patch), 100.0 * PZ_LEAST_ACCEPTANCE);
        if (dealt->steps == 0)
            dealt->steps = (uint64_t)ceil(STEPS_TIMES_ACCEPTANCE / dealt->acceptance);
    }
    return PZ_OK;
}

static pz_status complete(const completion *c, pz_surface_patch *patch, pz_markov_chain *chain,
                          pz_error *err) {
    const pz_patch_common *common = &c->all->common;
    PZ_TRY(pz_cell_subset_build(common->shares, c->pieces + patch->cut.first,
                                patch->cut.end - patch->cut.first, &patch->cells, err));
    patch->hadrons = 0.0;
    for (int i = 0; i < common->classes.count; i++) {
        const pz_subset subset = {&patch->cells, &common->classes.species[i]};
        if (pz_subset_candidates(common->sampler, subset) == 0.0)
            patch->means[i] = 0.0;
        patch->hadrons += patch->means[i];
    }
    pz_dealt_list dealt;
    pz_list_dealt(&c->all->dealer, &patch->stretch, &dealt);
    patch->cases = calloc(dealt.count + 1, sizeof *patch->cases);
    if (!patch->cases)
        return pz_out_of_memory(err);
    patch->state = PZ_PATCH_READY;
    while (patch->state == PZ_PATCH_READY && patch->case_count < dealt.count) {
        pz_patch_case *own = &patch->cases[patch->case_count];
        memcpy(own->charges, dealt.charges[patch->case_count++], sizeof own->charges);
        PZ_TRY(pz_canonical_create(&common->classes, patch->means, own->charges, &own->canonical,
                                   err));
        if (!own->canonical)
            patch->state = PZ_PATCH_TOO_SMALL;
    }
    return c->all->with_momentum && patch->state == PZ_PATCH_READY
               ? time_chains(c, patch, chain, err)
               : PZ_OK;
}

static void complete_one(void *context, size_t index, int worker) {
    const completion *c = context;
    worker_state *w = &c->workers[worker];
    pz_surface_patch *patch = &c->all->patches[c->first + index];
    if (w->status != PZ_OK || patch->state != PZ_PATCH_NEW)
        return;
    w->status = complete(c, patch, &w->chain, &w->error);
    w->failed = index;
}

/* The rounds let the listener hear of progress, and stop the work. */
static pz_status complete_new(completion *c, int threads, pz_error *err) {
    for (c->first = 0; c->first < c->all->count;) {
        const size_t left = c->all->count - c->first, round = (size_t)threads * PATCHES_PER_ROUND;
        const size_t count = left < round ? left : round;
        pz_parallel_for(count < (size_t)threads ? (int)count : threads, count, complete_one, c);
        const worker_state *worst = NULL;
        for (const worker_state *w = c->workers; w < c->workers + threads; w++)
            if (w->status != PZ_OK && (!worst || w->failed < worst->failed))
                worst = w;
        if (worst)
            return pz_fail(err, worst->status, "%s", worst->error.message);
        c->first += count;
        PZ_TRY(pz_progress(&c->settings->listener, "preparing the patches",
                           (double)c->first / (double)c->all->count, err));
    }
    return PZ_OK;
}

static bool is_settled(const pz_patches *all) {
    bool ready = true;
    for (size_t i = 0; i < all->count; i++)
        ready &= all->patches[i].state == PZ_PATCH_READY;
    return ready || all->count == 1;
}

pz_status pz_patches_complete(pz_patches *patches, const pz_cell_piece *pieces, const double *means,
                              const pz_settings *settings, pz_error *err) {
    const int threads = pz_thread_count(settings);
    completion c = {patches, pieces, settings, 0, calloc(threads, sizeof *c.workers)};
    if (!c.workers)
        return pz_out_of_memory(err);
    pz_thresholds thresholds;
    pz_thresholds_find(&patches->common.classes, means, patches->with_momentum ? 2 : 0,
                       &thresholds);
    pz_status status;
    do {
        merge_small(patches, &thresholds);
        status = complete_new(&c, threads, err);
    } while (status == PZ_OK && !is_settled(patches));
    for (int i = 0; i < threads; i++)
        pz_markov_chain_release(&c.workers[i].chain);
    free(c.workers);
    return status;
}
