/* The decay channels of a table, checked and linked: who decays to whom, and from which mass on. */
#ifndef PZ_DECAY_NETWORK_H
#define PZ_DECAY_NETWORK_H

#include "core/gas/gas.h"

typedef struct {
    double ratio;      /* a mother's sum to 1 */
    double cumulative; /* their sum up to and with this one */
    double threshold;  /* the sum of the daughters' lowest masses: it is open above this */
    double pole_sum;   /* the sum of their pole masses */
    int count;
    uint16_t daughters[PZ_MAX_DAUGHTERS]; /* indices in the table */
    uint32_t channel;                     /* likewise */
} pz_mode;

typedef struct {
    pz_mode *modes; /* the likeliest first */
    int mode_count;
    int dropped;        /* channels left out for a flaw */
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

/* Fills lowest[pz_gas_size(gas)] with the least mass that each species may be given, in GeV: 1 MeV
 * above the threshold of its lightest hadronic channel, with no daughter more than two widths below
 * its pole. An afterburner with the same table can then always decay it. A species with a sharp
 * mass gets its pole mass. */
pz_status pz_gas_lowest_masses(const pz_gas *gas, const pz_listener *listener, double *lowest,
                               pz_error *err);

#endif
