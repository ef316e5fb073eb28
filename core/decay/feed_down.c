#include "core/decay/feed_down.h"

#include "core/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LIGHTEST_NUCLEUS = 1000010020, NEUTRAL_KAON = 311, K_SHORT = 310 };

/* These reach a detector: leptons, the photon, the charged pion and kaon, the K_L and nucleons. */
static const int32_t DETECTED[] = {11, 12, 13, 14, 16, 22, 211, 321, 130, 2212, 2112};
/* The K_S and these hyperons decay weakly, with c tau from 2.4 to 8.7 cm. */
static const int32_t WEAK[] = {K_SHORT, 3122, 3222, 3112, 3322, 3312, 3334};
/* The eta and the Sigma0 decay electromagnetically, and have hadrons among their daughters. */
static const int32_t ELECTROMAGNETIC[] = {221, 3212};

static bool holds(const int32_t *codes, size_t count, int32_t pdg) {
    for (size_t i = 0; i < count; i++)
        if (codes[i] == pdg || codes[i] == -pdg)
            return true;
    return false;
}

/* The K0 is on no list, so that both presets turn it into a K_S or a K_L. */
bool pz_feed_down_includes(int feed_down, int32_t pdg) {
    if (feed_down == PZ_FEED_DOWN_STRONG || holds(DETECTED, PZ_LENGTH(DETECTED), pdg) ||
        abs(pdg) >= LIGHTEST_NUCLEUS)
        return false;
    return feed_down == PZ_FEED_DOWN_WEAK || !holds(WEAK, PZ_LENGTH(WEAK), pdg);
}

static bool is_promised(int feed_down, int32_t pdg) {
    return holds(ELECTROMAGNETIC, PZ_LENGTH(ELECTROMAGNETIC), pdg) ||
           (feed_down == PZ_FEED_DOWN_WEAK &&
            (pdg == NEUTRAL_KAON || holds(WEAK, PZ_LENGTH(WEAK), pdg)));
}

void pz_feed_down_check(int feed_down, const pz_network *network, const pz_code_list *keep,
                        const pz_listener *listener) {
    if (feed_down == PZ_FEED_DOWN_STRONG || keep->all)
        return;
    const pz_particle_table *table = network->table;
    char codes[128] = "";
    for (size_t i = 0; i < table->count; i++) {
        const int32_t pdg = table->particles[i].pdg;
        const size_t length = strlen(codes);
        if (pdg > 0 && network->nodes[i].mode_count == 0 && is_promised(feed_down, pdg) &&
            !holds(keep->codes, keep->count, pdg))
            snprintf(codes + length, sizeof codes - length, "%s%d", length ? "," : "", pdg);
    }
    if (codes[0])
        pz_notify(listener, PZ_WARNING,
                  "feed_down = %s lacks the daughters of %s, for which %s has no decay channels; "
                  "use a table that has them, or name them in keep_stable",
                  feed_down == PZ_FEED_DOWN_WEAK ? "weak" : "alice", codes, table->source);
}
