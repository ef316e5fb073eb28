/* The Markov chain that gives a patch exactly its four-momentum: the microcanonical ensemble.
 *
 * A cell emits F d^3p / E hadrons of a species (see sample/intensity.h). The chain samples that
 * Poisson process, conditioned on the patch's charges and on its four-momentum P. It works in the
 * patch's rest frame, where P = (M, 0).
 *
 * A state x consists of N >= 2 hadrons whose momenta k add up to P. Multiply their three-momenta by
 * s, which gives them energies E' with the sum W, and boost them by a four-velocity U. The result y
 * is an event without constraints on its momentum, and every such event comes from exactly one x, s
 * and U. With K = sum k^2 / E, the Jacobian of that map is
 *
 *     J = W^3 s^(3N - 3) K prod(E / E') / U^0.
 *
 * The chain extends the state by s and U, with any normalised density h(ln s, U | x). A canonical
 * draw y (see proposals.h) is then a proposal for all of x, s and U, and has the importance weight
 *
 *     w = h prod[F(k) / F(y)] / (J g),
 *
 * where g is the chance with which its numbers of hadrons were kept.
 *
 * Each step has two parts. A Gibbs step draws a new s and U for the present x from h. An
 * independence Metropolis-Hastings step then moves to a new proposal with the probability
 * min(1, w' / w). Both leave the wanted distribution exactly stationary, whatever F and h are. Here
 * h is the Gaussian that suits a gas at rest, and it affects only the acceptance.
 *
 * Every event starts a chain of its own, from the first proposal that can have the momentum P, and
 * takes a fixed number of steps. To count moves instead would bias the result. */
#ifndef PZ_EVENT_CONSERVE_CHAIN_H
#define PZ_EVENT_CONSERVE_CHAIN_H

#include "core/event/conserve/chain_kernel.h"

/* The memory of a chain, which serves one patch after another. Start with {0}. */
typedef struct {
    pz_proposals proposals;
    pz_hadron_list present; /* the hadrons of the state */
    pz_hadron_list trials;  /* copies of them, for several Gibbs steps at once */
    pz_chain_state state;
} pz_markov_chain;

void pz_markov_chain_release(pz_markov_chain *chain);

/* What a chain runs on. */
typedef struct {
    const pz_patch_common *common;
    const pz_surface_patch *patch;
    const pz_patch_case *dealt;
    pz_patch_random *random;
} pz_chain_task;

/* Estimates the tuning of a patch that has none yet, which the other functions need. Its `theta` is
 * 0 if the patch all but never emits. The caller frees `energies`. */
pz_status pz_chain_tune(pz_markov_chain *chain, const pz_chain_task *task, pz_chain_tuning *out,
                        pz_error *err);

/* Runs the chain for long enough to estimate its mean acceptance to about 20%. The estimate is 0 if
 * no proposal could have the patch's momentum. A chain that accepts less than PZ_LEAST_ACCEPTANCE
 * is given up early. */
#define PZ_LEAST_ACCEPTANCE 1e-3
pz_status pz_chain_pilot(pz_markov_chain *chain, const pz_chain_task *task, double *acceptance,
                         pz_error *err);

/* Runs the chain for the case's steps, and appends the hadrons to the event. They are boosted along
 * the beam by the rapidity of the slab's centre. The event's energy is left for the caller to sum.
 */
pz_status pz_chain_fill(pz_markov_chain *chain, const pz_chain_task *task, double centre,
                        pz_event *event, pz_error *err);

#endif
