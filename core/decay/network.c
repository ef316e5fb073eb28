#include "core/decay/network.h"

#include "core/decay/flaws.h"

#include <math.h>
#include <stdlib.h>

#define THRESHOLD_MARGIN 1e-3 /* GeV. At the threshold itself, the partial width is zero. */
#define TAIL_WIDTHS 2.0       /* how far below its pole a daughter's tail starts */
#define UNSETTLED (-1.0)      /* a lowest mass that is not known yet */

static size_t index_of(const pz_particle_table *table, int32_t pdg) {
    return pz_particles_find(table, pdg) - table->particles;
}

static void drop(pz_network *network, pz_flaws *flaws, const pz_channel *channel,
                 const char *cause) {
    if (pz_particles_find(network->table, channel->mother))
        network->nodes[index_of(network->table, channel->mother)].dropped++;
    pz_flaws_add(flaws, channel, cause);
}

static pz_mode mode_of(const pz_particle_table *table, size_t index) {
    const pz_channel *channel = &table->channels[index];
    pz_mode mode = {.ratio = channel->ratio, .count = pz_daughter_count(channel), .channel = index};
    for (int k = 0; k < mode.count; k++) {
        mode.daughters[k] = index_of(table, channel->daughters[k]);
        mode.pole_sum += table->particles[mode.daughters[k]].mass;
    }
    return mode;
}

static void add_sound_channels(pz_network *network, pz_flaws *flaws) {
    const pz_particle_table *table = network->table;
    for (size_t i = 0; i < table->channel_count; i++)
        if (pz_particles_find(table, table->channels[i].mother))
            network->nodes[index_of(table, table->channels[i].mother)].mode_count++;
    pz_mode *room = network->modes;
    for (pz_decay_node *node = network->nodes; node < network->nodes + table->count; node++) {
        const int count = node->mode_count;
        *node = (pz_decay_node){.modes = room, .lowest_mass = UNSETTLED};
        room += count;
    }
    for (size_t i = 0; i < table->channel_count; i++) {
        const pz_channel *channel = &table->channels[i];
        char cause[PZ_FLAW_BYTES];
        if (pz_channel_is_flawed(table, channel, cause)) {
            drop(network, flaws, channel, cause);
        } else if (channel->ratio > 0.0) {
            pz_decay_node *node = &network->nodes[index_of(table, channel->mother)];
            node->modes[node->mode_count++] = mode_of(table, i);
        }
    }
}

/* A link from a mother to a daughter. */
typedef struct {
    size_t mother, daughter;
    pz_mode *mode; /* NULL if there is no such link */
} edge;

static edge first_unsettled(const pz_network *network, size_t mother) {
    const pz_decay_node *node = &network->nodes[mother];
    for (pz_mode *mode = node->modes; mode < node->modes + node->mode_count; mode++)
        for (int k = 0; k < mode->count; k++)
            if (network->nodes[mode->daughters[k]].lowest_mass == UNSETTLED)
                return (edge){mother, mode->daughters[k], mode};
    return (edge){0};
}

static int by_falling_ratio(const void *first, const void *second) {
    const pz_mode *a = first, *b = second;
    if (a->ratio != b->ratio)
        return a->ratio > b->ratio ? -1 : 1;
    return (a->channel > b->channel) - (a->channel < b->channel);
}

static void normalise(pz_decay_node *node) {
    double sum = 0.0;
    for (int m = 0; m < node->mode_count; m++)
        sum += node->modes[m].ratio;
    for (int m = 0; m < node->mode_count; m++)
        node->modes[m].ratio /= sum;
    qsort(node->modes, node->mode_count, sizeof *node->modes, by_falling_ratio);
    double left = 1.0; /* from the end, so that the last is exactly 1 */
    for (int m = node->mode_count - 1; m >= 0; m--) {
        node->modes[m].cumulative = left;
        left -= node->modes[m].ratio;
    }
}

/* Radiative channels set the lowest mass only if no other is open at the pole: they are rare, and
 * would let a Delta be as light as a nucleon. Nor do the far tails of resonant daughters count, in
 * which SMASH finds no partial width. */
static void settle(pz_network *network, size_t index) {
    pz_decay_node *node = &network->nodes[index];
    const pz_species *particles = network->table->particles;
    double lightest = INFINITY, lightest_hadronic = INFINITY;
    for (pz_mode *mode = node->modes; mode < node->modes + node->mode_count; mode++) {
        bool hadronic = true;
        double onset = 0.0;
        for (int k = 0; k < mode->count; k++) {
            const pz_species *daughter = &particles[mode->daughters[k]];
            const double lowest = network->nodes[mode->daughters[k]].lowest_mass;
            mode->threshold += lowest;
            onset += fmax(lowest, daughter->mass - TAIL_WIDTHS * daughter->width);
            hadronic = hadronic && pz_is_hadron(daughter);
        }
        lightest = fmin(lightest, onset);
        if (hadronic)
            lightest_hadronic = fmin(lightest_hadronic, onset);
        if (mode->count == 1) /* a change of identity, as of the K0 to the K0S, needs no energy */
            mode->threshold = 0.0;
    }
    const double pole = particles[index].mass;
    const double threshold = lightest_hadronic < pole ? lightest_hadronic : lightest;
    const bool sharp = particles[index].width < PZ_STABLE_WIDTH;
    node->lowest_mass = sharp ? pole : fmin(pole, threshold + THRESHOLD_MARGIN);
    normalise(node);
}

/* The lowest mass of `start` waits for that of a daughter, and so do all the particles that it
 * waits for. Following them therefore leads into a loop. The likely mistake in that loop is the
 * link that gains the most mass. */
static void break_loop(pz_network *network, size_t start, pz_flaws *flaws) {
    const pz_species *particles = network->table->particles;
    for (size_t step = 0; step < network->table->count; step++)
        start = first_unsettled(network, start).daughter;
    edge worst = first_unsettled(network, start);
    for (edge e = worst; e.daughter != start;) {
        e = first_unsettled(network, e.daughter);
        if (particles[e.daughter].mass - particles[e.mother].mass >
            particles[worst.daughter].mass - particles[worst.mother].mass)
            worst = e;
    }
    if (!worst.mode)
        return;
    drop(network, flaws, &network->table->channels[worst.mode->channel],
         "starts a chain that loops back to it");
    pz_decay_node *node = &network->nodes[worst.mother];
    *worst.mode = node->modes[--node->mode_count];
}

/* Daughters are settled before their mothers. */
static void settle_all(pz_network *network, pz_flaws *flaws) {
    const size_t count = network->table->count;
    for (size_t settled = 0; settled < count;) {
        const size_t before = settled;
        size_t waiting = 0;
        for (size_t i = 0; i < count; i++) {
            if (network->nodes[i].lowest_mass != UNSETTLED)
                continue;
            if (first_unsettled(network, i).mode) {
                waiting = i;
            } else {
                settle(network, i);
                settled++;
            }
        }
        if (settled == before)
            break_loop(network, waiting, flaws);
    }
}

static pz_status check_has_channels(const pz_particle_table *table, pz_error *err) {
    if (!table)
        return pz_fail(err, PZ_BAD_SETTING,
                       "a gas made from an array has no decay channels; load it from a table");
    if (table->unread.status != PZ_OK)
        return pz_fail(err, table->unread.status, "%s", table->unread.message);
    for (size_t i = 0; i < table->count && table->channel_count == 0; i++)
        if (!pz_is_stable(table, &table->particles[i]))
            return pz_fail(err, PZ_BAD_INPUT, "%s has no decay channels, not even for %s (%d)",
                           table->source, table->particles[i].name, table->particles[i].pdg);
    return PZ_OK;
}

pz_status pz_network_link(const pz_gas *gas, const pz_listener *listener, pz_network *network,
                          pz_error *err) {
    *network = (pz_network){.table = gas->table};
    PZ_TRY(check_has_channels(gas->table, err));
    network->nodes = calloc(gas->table->count, sizeof *network->nodes);
    network->modes = calloc(gas->table->channel_count + 1, sizeof *network->modes);
    if (!network->nodes || !network->modes)
        return pz_out_of_memory(err);
    pz_flaws flaws = {.table = gas->table, .listener = listener};
    add_sound_channels(network, &flaws);
    settle_all(network, &flaws);
    return PZ_OK;
}

void pz_network_release(pz_network *network) {
    free(network->nodes);
    free(network->modes);
}

pz_status pz_gas_lowest_masses(const pz_gas *gas, const pz_listener *listener, double *lowest,
                               pz_error *err) {
    const double *stated = gas->table ? gas->table->lowest_masses : NULL;
    pz_network network = {0};
    const pz_status status = stated ? PZ_OK : pz_network_link(gas, listener, &network, err);
    for (size_t i = 0; i < gas->count && status == PZ_OK; i++) {
        const size_t index = index_of(gas->table, gas->species[i].pdg);
        lowest[i] = stated ? stated[index] : network.nodes[index].lowest_mass;
    }
    pz_network_release(&network);
    return status;
}
