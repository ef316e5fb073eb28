/* The presets of the setting `feed_down`: which long-lived particles decay, besides the resonances.
 *
 * They go by PDG codes, because many tables give every long-lived particle a width of zero. */
#ifndef PZ_DECAY_FEED_DOWN_H
#define PZ_DECAY_FEED_DOWN_H

#include "core/decay/network.h"

/* Whether the preset makes this particle decay, if the table has channels for it. */
bool pz_feed_down_includes(int feed_down, int32_t pdg);

/* Warns if the table has no channel for a particle whose daughters the preset promises, unless
 * `keep` holds that particle back anyway. */
void pz_feed_down_check(int feed_down, const pz_network *network, const pz_code_list *keep,
                        const pz_listener *listener);

#endif
