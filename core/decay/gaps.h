/* Products that a run with decays lacks, because their mothers are not sampled. */
#ifndef PZ_DECAY_GAPS_H
#define PZ_DECAY_GAPS_H

#include "core/base/settings.h"
#include "core/gas/gas.h"

/* Tells the listener if `species` leaves out resonances that feed one of its stable hadrons, and of
 * the loss at the edges of a boost-invariant surface's rapidity window. */
void pz_decay_report_gaps(const pz_gas *gas, bool boost_invariant, const pz_settings *settings);

#endif
