/* The decay channels of a table, checked and linked. A mode is a channel that has passed the
 * checks, with its daughters looked up and its threshold known. */
#ifndef PZ_DECAY_NETWORK_H
#define PZ_DECAY_NETWORK_H

#include "core/decay/decay.h"

typedef struct {
    double ratio;      /* the ratios of one mother sum to 1 */
    double cumulative; /* the sum of the ratios up to and including this one */
    double threshold;  /* the sum of the daughters' lowest masses: it is open above this */
    double pole_sum;   /* the sum of their pole masses */
    int count;
    uint16_t daughters[PZ_MAX_DAUGHTERS]; /* indices in the table */
    uint32_t channel;                     /* the index of the channel in the table */
} pz_mode;

typedef struct {
    pz_mode *modes; /* the likeliest first */
    int mode_count;
    int dropped;        /* the number of channels that were left out for a flaw */
    double lowest_mass; /* the pole mass, unless it is a resonance with an open channel */
} pz_decay_node;

typedef struct {
    const pz_particle_table *table;
    pz_decay_node *nodes; /* one for each of its particles */
    pz_mode *modes;
} pz_network;

/* Drops each flawed channel, with a warning that names its line. Fails if the table has unstable
 * particles but no channels. The network points into the gas. Release it even after a failure. */
pz_status pz_network_link(const pz_gas *gas, const pz_listener *listener, pz_network *network,
                          pz_error *err);
void pz_network_release(pz_network *network);

#endif
