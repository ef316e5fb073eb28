#include "core/event/conserve/chain.h"

#include "core/event/rapidity.h"
#include "core/simd/columns.h"

#include <stdlib.h>

enum {
    TUNING_PROPOSALS = 64,
    PILOT_STARTS = 20000,    /* proposals that a pilot run may try before one is possible */
    EVENT_STARTS = 20000000, /* and an event, after a pilot run has succeeded */
    BURN_IN_MOVES = 4,       /* The first moves come easily, and a pilot run does not count them. */
    PILOT_MOVES = 28,
    PILOT_ROUND = 48,
    MOST_TRIALS = PZ_BATCH / 2
};

/* One run of a chain. */
typedef struct {
    pz_markov_chain *chain;
    const pz_chain_task *task;
    const pz_chain_loops *loops;
    pz_patch_frame frame;
    double exp_rapidity; /* of the patch */

    bool has_state;
    double log_F; /* the sum over the state's hadrons */
    /* The weights of the present state after each of the next few Gibbs steps. They are independent
     * of one another, so they can fill a batch of the kernels, and are dropped after a move. */
    double log_weights[MOST_TRIALS];
    int weights_left;
    float normals[PZ_NORMALS];
    int normals_left;

    uint64_t steps, moves;
    double chances; /* the sum of the steps' probabilities to move */
} run;

static run start_run(pz_markov_chain *chain, const pz_chain_task *task) {
    const pz_surface_patch *patch = task->patch;
    const double M = pz_patch_mass(patch);
    const pz_patch_frame frame = {(float)M,
                                  (float)(sqrt(patch->plus * patch->minus) / M),
                                  {(float)(patch->px / M), (float)(patch->py / M), 0.0F},
                                  patch->tuning.theta};
    return (run){.chain = chain,
                 .task = task,
                 .loops = PZ_ISA_CHOOSE(task->common->sampler->isa, pz_chain_loops),
                 .frame = frame,
                 .exp_rapidity = sqrt(patch->plus / patch->minus)};
}

void pz_markov_chain_release(pz_markov_chain *chain) {
    pz_proposals_release(&chain->proposals);
    free(chain->present.cell);
    free(chain->trials.cell);
}

/* Draws proposals, and tells each hadron how its cell moves. */
static pz_status propose(run *r, uint64_t wanted, pz_error *err) {
    const pz_chain_task *task = r->task;
    const pz_patch_common *common = task->common;
    pz_proposals *proposals = &r->chain->proposals;
    PZ_TRY(
        pz_draw_proposals(common, task->patch, task->dealt, wanted, task->random, proposals, err));
    const pz_hadron_list list = proposals->list;
    const size_t count = proposals->start[proposals->count];
    const float to_patch = (float)(1.0 / r->exp_rapidity);
    for (size_t i = 0; i < count; i++) {
        const pz_cell_motion motion = common->motions[list.cell[i]];
        for (int a = 0; a < 3; a++)
            list.u[a][i] = motion.u[a];
        list.exp_eta[i] = motion.exp_eta * to_patch;
    }
    for (size_t i = 0; common->sampler->boost_invariant && i < count; i++)
        list.exp_eta[i] *=
            expf((float)(common->width * (pz_buffered_uniform(&task->random->quick) - 0.5)));
    return PZ_OK;
}

static pz_status find_log_F(const run *r, const pz_hadron_list *list, float *const p[3],
                            size_t count, float *log_F, pz_error *err) {
    const pz_patch_common *common = r->task->common;
    return pz_log_intensity(common->sampler, common->shares, &r->task->patch->cells,
                            pz_list_view(list, p), count, log_F, err);
}

static double sum_of(const float *terms, size_t count) {
    double sum = 0.0;
    for (size_t i = 0; i < count; i++)
        sum += terms[i];
    return sum;
}

/* Copies what stays the same when the momenta change. */
static void copy_identities(const pz_hadron_list *to, size_t at, const pz_hadron_list *from,
                            size_t first, size_t count) {
    memcpy(to->cell + at, from->cell + first, count * sizeof *to->cell);
    memcpy(to->slice + at, from->slice + first, count * sizeof *to->slice);
    memcpy(to->mass + at, from->mass + first, count * sizeof *to->mass);
}

static size_t trial_count(size_t hadrons) {
    return hadrons < PZ_BATCH ? PZ_BATCH / hadrons : 1;
}

static pz_status move_to(run *r, size_t first, const pz_chain_state *state, double log_F,
                         pz_error *err) {
    pz_markov_chain *chain = r->chain;
    const pz_hadron_list *from = &chain->proposals.list;
    const size_t count = state->count, bytes = count * sizeof(float), trials = trial_count(count);
    const size_t room = count < PZ_BATCH ? PZ_BATCH : count;
    PZ_TRY(pz_list_reserve(&chain->present, room, err));
    PZ_TRY(pz_list_reserve(&chain->trials, room, err));
    copy_identities(&chain->present, 0, from, first, count);
    memcpy(chain->present.exp_eta, from->exp_eta + first, bytes);
    for (int a = 0; a < 3; a++) {
        memcpy(chain->present.u[a], from->u[a] + first, bytes);
        memcpy(chain->present.k[a], from->k[a] + first, bytes);
    }
    /* Hadrons at rest fill the batch, so that it can be used where it is. */
    for (size_t t = 0; t < trials; t++)
        copy_identities(&chain->trials, t * count, from, first, count);
    copy_identities(&chain->trials, trials * count, from, first, room - trials * count);
    chain->state = *state;
    r->has_state = true;
    r->log_F = log_F;
    r->weights_left = 0;
    return PZ_OK;
}

static pz_status take_gibbs_steps(run *r, pz_error *err) {
    pz_markov_chain *chain = r->chain;
    const pz_hadron_list *out = &chain->trials;
    const size_t count = chain->state.count, trials = trial_count(count);
    for (size_t t = 0; t < trials; t++) {
        if (r->normals_left == 0) {
            r->loops->normals(&r->task->random->quick.lanes, r->normals);
            r->normals_left = PZ_NORMALS;
        }
        r->normals_left -= 4;
        r->log_weights[t] = r->loops->release(&r->frame, &chain->present, &chain->state,
                                              r->normals + r->normals_left, out, t * count);
    }
    const size_t room = count < PZ_BATCH ? PZ_BATCH : count;
    for (int a = 0; a < 3; a++)
        memset(out->p[a] + trials * count, 0, (room - trials * count) * sizeof(float));
    PZ_TRY(find_log_F(r, out, out->p, room, out->log_F[0], err));
    for (size_t t = 0; t < trials; t++)
        r->log_weights[t] += r->log_F - sum_of(out->log_F[0] + t * count, count);
    r->weights_left = (int)trials;
    return PZ_OK;
}

/* Offers the chain a proposal, whose ln w still lacks the factors F. */
static pz_status offer(run *r, size_t first, const pz_chain_state *state, double log_weight,
                       pz_error *err) {
    const pz_hadron_list *list = &r->chain->proposals.list;
    r->steps += r->has_state;
    const double log_F =
        log_weight > -INFINITY ? sum_of(list->log_F[1] + first, state->count) : PZ_LOG_OF_ZERO;
    if (!(log_F > 0.5 * PZ_LOG_OF_ZERO))
        return PZ_OK;
    if (r->has_state) {
        if (r->weights_left == 0)
            PZ_TRY(take_gibbs_steps(r, err));
        log_weight += log_F - sum_of(list->log_F[0] + first, state->count);
        const double log_ratio = log_weight - r->log_weights[--r->weights_left];
        const double chance = log_ratio >= 0.0 ? 1.0 : log_ratio > -40.0 ? exp(log_ratio) : 0.0;
        r->chances += chance;
        if (pz_buffered_uniform(&r->task->random->quick) >= chance)
            return PZ_OK;
        r->moves++;
    }
    return move_to(r, first, state, log_F, err);
}

/* Draws up to `wanted` proposals, and offers each of them. Returns their number in `*made`. */
static pz_status advance(run *r, uint64_t wanted, uint64_t *made, pz_error *err) {
    PZ_TRY(propose(r, wanted, err));
    const pz_proposals *proposals = &r->chain->proposals;
    const pz_hadron_list *list = &proposals->list;
    const size_t *start = proposals->start;
    pz_chain_state states[PZ_MAX_PROPOSALS];
    double log_weights[PZ_MAX_PROPOSALS];
    for (int j = 0; j < proposals->count; j++) {
        const size_t count = start[j + 1] - start[j];
        states[j] = (pz_chain_state){0};
        log_weights[j] = r->loops->constrain(&r->frame, list, start[j], count, &states[j]);
        const double log_chance = logf(proposals->chance[j]);
        log_weights[j] -= log_chance;
        states[j].log_rest -= log_chance;
        /* A user's weight must not be shown what an impossible proposal has left there. */
        for (int a = 0; !(log_weights[j] > -INFINITY) && a < 3; a++)
            memset(list->k_in_cell[a] + start[j], 0, count * sizeof(float));
    }
    PZ_TRY(find_log_F(r, list, list->p, start[proposals->count], list->log_F[0], err));
    PZ_TRY(find_log_F(r, list, list->k_in_cell, start[proposals->count], list->log_F[1], err));
    for (int j = 0; j < proposals->count; j++)
        PZ_TRY(offer(r, start[j], &states[j], log_weights[j], err));
    *made += (uint64_t)proposals->count;
    return PZ_OK;
}

typedef struct {
    double count, E, E2, p2_over_E;
} hadron_sums;

static void add_hadrons(const run *r, hadron_sums *of_class, hadron_sums *all) {
    const pz_proposals *proposals = &r->chain->proposals;
    const pz_hadron_list *list = &proposals->list;
    const size_t count = proposals->start[proposals->count];
    r->loops->to_frame(&r->frame, list, count);
    for (size_t i = 0; i < count; i++) {
        const pz_vec3 k = pz_vec(list->k[0][i], list->k[1][i], list->k[2][i]);
        const double p2 = pz_dot(k, k), E = sqrt(p2 + list->mass[i] * list->mass[i]);
        hadron_sums *own = &of_class[proposals->classes[i]];
        own->count++;
        own->E += E;
        all->count++;
        all->E2 += E * E;
        all->p2_over_E += p2 / E;
    }
}

pz_status pz_chain_tune(pz_markov_chain *chain, const pz_chain_task *task, pz_chain_tuning *out,
                        pz_error *err) {
    run r = start_run(chain, task);
    hadron_sums of_class[PZ_MAX_CLASSES] = {{0}}, all = {0};
    for (int made = 0; made < TUNING_PROPOSALS || (all.count < 500.0 && made < PILOT_STARTS);) {
        PZ_TRY(propose(&r, TUNING_PROPOSALS, err));
        made += chain->proposals.count;
        add_hadrons(&r, of_class, &all);
    }
    if (all.count == 0.0)
        return PZ_OK;
    const pz_charge_classes *classes = &task->common->classes;
    out->theta = all.p2_over_E / (3.0 * all.count);
    out->energies = calloc(classes->count, sizeof *out->energies);
    if (!out->energies)
        return pz_out_of_memory(err);
    double scatter = all.E2; /* of the energies about the means of their classes */
    for (int i = 0; i < classes->count; i++) {
        const hadron_sums own = of_class[i];
        out->energies[i] =
            (float)(own.count > 0.0 ? own.E / own.count : classes->lightest[i] + 2.0 * out->theta);
        scatter -= own.E * out->energies[i];
    }
    out->variance =
        fmax(task->patch->hadrons, 2.0) * fmax(scatter / all.count, out->theta * out->theta);
    return PZ_OK;
}

pz_status pz_chain_pilot(pz_markov_chain *chain, const pz_chain_task *task, double *acceptance,
                         pz_error *err) {
    run r = start_run(chain, task);
    uint64_t made = 0;
    *acceptance = 0.0;
    while (!r.has_state && made < PILOT_STARTS)
        PZ_TRY(advance(&r, PILOT_ROUND / 2, &made, err));
    if (!r.has_state)
        return PZ_OK;
    while (r.moves < BURN_IN_MOVES && (double)r.steps * PZ_LEAST_ACCEPTANCE < 2.0)
        PZ_TRY(advance(&r, PILOT_ROUND / 2, &made, err));
    r.steps = r.moves = 0;
    r.chances = 0.0;
    while (r.chances < PILOT_MOVES && (double)r.steps * PZ_LEAST_ACCEPTANCE < r.chances + 3.0)
        PZ_TRY(advance(&r, PILOT_ROUND, &made, err));
    *acceptance = fmax(r.chances, 0.1) / (double)r.steps;
    return PZ_OK;
}

/* The chain holds the constraint in single precision. This removes the sum of the momenta, and then
 * scales them by Newton's method, so that it holds in double precision. */
static void polish(pz_hadron *hadrons, size_t count, double M) {
    double sum[3] = {0.0}, energy = 0.0;
    for (pz_hadron *h = hadrons; h < hadrons + count; h++) {
        energy += h->E = sqrt(h->mass * h->mass + h->px * h->px + h->py * h->py + h->pz * h->pz);
        sum[0] += h->px, sum[1] += h->py, sum[2] += h->pz;
    }
    for (pz_hadron *h = hadrons; h < hadrons + count; h++) {
        h->px -= sum[0] * h->E / energy;
        h->py -= sum[1] * h->E / energy;
        h->pz -= sum[2] * h->E / energy;
    }
    double factor = 1.0;
    for (int iteration = 0; iteration < 10; iteration++) {
        double missing = M, slope = 0.0;
        for (pz_hadron *h = hadrons; h < hadrons + count; h++) {
            h->px *= factor, h->py *= factor, h->pz *= factor;
            const double p2 = h->px * h->px + h->py * h->py + h->pz * h->pz;
            missing -= h->E = sqrt(h->mass * h->mass + p2);
            slope += p2 / h->E;
        }
        if (fabs(missing) < 1e-15 * M * sqrt((double)count))
            return;
        factor = 1.0 + missing / slope;
    }
}

static void take_to_lab(const run *r, double centre, pz_hadron *hadrons) {
    const pz_surface_patch *patch = r->task->patch;
    const pz_hadron_list *x = &r->chain->present;
    const size_t count = r->chain->state.count;
    const double M = pz_patch_mass(patch), mT = sqrt(patch->plus * patch->minus);
    const double factor = r->exp_rapidity * exp(centre);
    for (size_t i = 0; i < count; i++) {
        if (r->task->common->sampler->boost_invariant)
            pz_move_to_eta(&hadrons[i], factor * x->exp_eta[i]);
        hadrons[i].px = x->k[0][i];
        hadrons[i].py = x->k[1][i];
        hadrons[i].pz = x->k[2][i];
    }
    polish(hadrons, count, M);
    for (pz_hadron *h = hadrons; h < hadrons + count; h++) {
        const double boost = ((patch->px * h->px + patch->py * h->py) / (mT + M) + h->E) / M;
        h->px += boost * patch->px;
        h->py += boost * patch->py;
        pz_boost_momentum(h, factor);
    }
}

pz_status pz_chain_fill(pz_markov_chain *chain, const pz_chain_task *task, double centre,
                        pz_event *event, pz_error *err) {
    run r = start_run(chain, task);
    const uint64_t steps = task->dealt->steps;
    for (uint64_t made = 0; r.steps < steps;) {
        if (!r.has_state && made > EVENT_STARTS)
            return pz_fail(err, PZ_FAILED,
                           "conserve = all: a patch of %.3g GeV could not be filled; raise "
                           "patch_energy or patch_eta",
                           pz_patch_mass(task->patch));
        PZ_TRY(advance(&r, steps - r.steps + !r.has_state, &made, err));
    }
    /* The sampler gives the hadrons their positions and labels. Their momenta are then replaced. */
    const size_t first = event->count;
    PZ_TRY(pz_append_list(task->common->sampler, &chain->present, chain->state.count, task->random,
                          event, err));
    take_to_lab(&r, centre, event->hadrons + first);
    return PZ_OK;
}
