/* What can be wrong with one decay channel, and telling the user of it. */
#ifndef PZ_DECAY_FLAWS_H
#define PZ_DECAY_FLAWS_H

#include "core/gas/gas.h"

enum { PZ_FLAW_BYTES = 128, PZ_MAX_FLAW_WARNINGS = 20 };

/* Tells whether the channel is flawed. If it is, `cause` completes the sentence "The channel ...".
 * Only a particle that is too narrow to decay strongly may change strangeness. */
bool pz_channel_is_flawed(const pz_particle_table *table, const pz_channel *channel,
                          char cause[PZ_FLAW_BYTES]);

typedef struct {
    const pz_particle_table *table;
    const pz_listener *listener;
    size_t count;
    const pz_channel *reported[PZ_MAX_FLAW_WARNINGS + 1];
} pz_flaws;

/* Warns that the channel is dropped. Isospin and conjugation turn one line of a table into several
 * channels, so it warns once for each line, and only of the first few lines. It passes over a
 * mother that the table marks as stable, whose channels matter only if the user forces it to decay.
 */
void pz_flaws_add(pz_flaws *flaws, const pz_channel *channel, const char *cause);

#endif
