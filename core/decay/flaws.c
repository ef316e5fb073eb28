#include "core/decay/flaws.h"

#include "core/decay/network.h"

#include <stdio.h>

#define FLAW(...) (snprintf(cause, PZ_FLAW_BYTES, __VA_ARGS__), true)

bool pz_channel_is_flawed(const pz_particle_table *table, const pz_channel *channel,
                          char cause[PZ_FLAW_BYTES]) {
    static const char *const charges[] = {"baryon number", "strangeness", "electric charge"};
    if (channel->flaw)
        return FLAW("%s", channel->flaw);
    if (channel->ratio < 0.0 || channel->ratio > 100.0) /* percentages are as good as shares */
        return FLAW("has a branching ratio %s", channel->ratio < 0.0 ? "below 0" : "above 100");
    const int count = pz_daughter_count(channel);
    if (count == 0)
        return FLAW("has no daughters");
    const pz_species *mother = pz_particles_find(table, channel->mother);
    int sums[3] = {0};
    for (int k = 0; k < count; k++) {
        const pz_species *daughter = pz_particles_find(table, channel->daughters[k]);
        if (!daughter)
            return FLAW("names the unknown daughter %d", channel->daughters[k]);
        if (count == 1 && daughter->mass != mother->mass)
            return FLAW("has a single daughter of another mass");
        for (int a = 0; a < 3; a++)
            sums[a] += pz_species_charge(daughter, a);
    }
    for (int a = 0; a < 3; a++)
        if (sums[a] != pz_species_charge(mother, a) && (a != 1 || mother->width >= PZ_STABLE_WIDTH))
            return FLAW("violates %s", charges[a]);
    return false;
}

void pz_flaws_add(pz_flaws *flaws, const pz_channel *channel, const char *cause) {
    const pz_species *mother = pz_particles_find(flaws->table, channel->mother);
    if (mother && pz_particle_traits_of(flaws->table, mother)->stability == PZ_MARKED_STABLE)
        return;
    for (size_t i = 0; i < flaws->count; i++)
        if (flaws->reported[i]->line == channel->line &&
            flaws->reported[i]->source == channel->source)
            return;
    if (flaws->count > PZ_MAX_FLAW_WARNINGS)
        return;
    flaws->reported[flaws->count++] = channel;
    if (flaws->count > PZ_MAX_FLAW_WARNINGS)
        pz_notify(flaws->listener, PZ_WARNING, "%s: dropping more decay channels, not listed here",
                  channel->source);
    else
        pz_notify(flaws->listener, PZ_WARNING, "%s:%zu: dropping a decay channel%s%s that %s",
                  channel->source, channel->line, mother ? " of " : "", mother ? mother->name : "",
                  cause);
}
