/* Resonance decays, in full chains down to stable particles. This is the one header that module/
 * includes.
 *
 * The channels of the hadron table are first checked, and linked into a network of mothers and
 * daughters. A flawed channel is dropped with a warning. Each hadron then decays by Monte Carlo:
 *
 * 1. It picks a channel by the branching ratios, among those that are open at its mass.
 * 2. It flies for a proper time that is drawn from its lifetime, hbar over its width.
 * 3. Daughters that are resonances get Breit-Wigner masses, weighted by the phase space that they
 *    leave. Without `widths` they keep their pole masses, unless the mother is too light for those.
 * 4. The momenta are drawn flat in Lorentz-invariant phase space, without a matrix element, so
 *    four-momentum is conserved to rounding. Daughters that are unstable then decay in turn.
 *
 * The files, from the bottom up:
 *
 *     flaws.c          what can be wrong with a channel
 *     network.c        the linked channels, and the least mass of each resonance
 *     feed_down.c      the presets for which long-lived particles decay
 *     decayer.c        which particles decay, and their tables of channels
 *     phase_space.c    the daughters' masses and momenta, from the numbers of buffered_rng.c
 *     decay.c          the chains of decays
 *     gaps.c           warnings about products whose mothers are not sampled */
#ifndef PZ_DECAY_DECAY_H
#define PZ_DECAY_DECAY_H

#include "core/base/random.h"
#include "core/gas/gas.h"

#include <particlize/sampler.h>

/* By default a particle decays unless pz_is_stable says that it stays. A code on either list stands
 * for its antiparticle too, and counts for more than `all` on the other. */
typedef struct {
    pz_code_list keep, force;
    bool widths; /* draw every resonant daughter's mass, not only where the pole is out of reach */
    int feed_down; /* PZ_FEED_DOWN_... adds long-lived species; both lists count for more */
} pz_decay_rules;

pz_decay_rules pz_decay_rules_of(const pz_settings *settings);

/* Tells whether the table has channels for this particle, and the rules make it decay. */
bool pz_is_decayed(const pz_gas *gas, const pz_decay_rules *rules, int32_t pdg);

/* Warns of rules that the settings give without `decays`, since that is most likely a mistake. */
void pz_warn_of_idle_rules(const pz_settings *settings);

typedef struct pz_decayer pz_decayer;

/* Reports the flaws of the table to the listener. The decayer keeps no pointer to the arguments,
 * and never changes afterwards, so threads can share it. */
pz_status pz_decayer_create(const pz_gas *gas, const pz_decay_rules *rules,
                            const pz_listener *listener, pz_decayer **out, pz_error *err);
void pz_decayer_free(pz_decayer *decayer);

/* Appends the final particles to `event`, and adds their energy to its sum. Primaries are hadrons
 * of the gas, on shell at any mass, and must not lie in `event`. One that is too light for all its
 * channels stays as it is. Products inherit `cell`. A call costs as much as some ten primaries. */
pz_status pz_decay(const pz_decayer *decayer, const pz_hadron *primaries, size_t count, pz_rng *rng,
                   pz_event *event, pz_error *err);

/* Fills lowest[pz_gas_size(gas)] with the least mass that each species may be given, in GeV: 1 MeV
 * above the threshold of its lightest hadronic channel, with no daughter more than two widths below
 * its pole. An afterburner with the same table can then always decay it. A species with a sharp
 * mass gets its pole mass. */
pz_status pz_gas_lowest_masses(const pz_gas *gas, const pz_listener *listener, double *lowest,
                               pz_error *err);

/* Warns if `species` leaves out resonances that feed one of its stable hadrons. On a
 * boost-invariant surface it also tells of the loss at the edges of the rapidity window. */
void pz_decay_report_gaps(const pz_gas *gas, bool boost_invariant, const pz_settings *settings);

#endif
