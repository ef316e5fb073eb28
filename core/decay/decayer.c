#include "core/decay/decayer.h"

#include "core/decay/feed_down.h"

#include <math.h>
#include <stdlib.h>

static bool names(const pz_code_list *list, int32_t pdg) {
    for (size_t i = 0; i < list->count; i++)
        if (list->codes[i] == pdg || list->codes[i] == -pdg)
            return true;
    return false;
}

static pz_status check_rules(const pz_network *network, const pz_decay_rules *rules,
                             pz_error *err) {
    const pz_particle_table *table = network->table;
    if (rules->force.all && table->channel_count == 0)
        return pz_fail(err, PZ_BAD_INPUT, "cannot decay all species: %s has no decay channels",
                       table->source);
    for (size_t i = 0; i < rules->keep.count; i++)
        if (!pz_particles_find(table, rules->keep.codes[i]))
            return pz_fail(err, PZ_BAD_INPUT, "cannot keep %d: it is not in the hadron table",
                           rules->keep.codes[i]);
    for (size_t i = 0; i < rules->force.count; i++) {
        const int32_t pdg = rules->force.codes[i];
        const pz_species *particle = pz_particles_find(table, pdg);
        if (!particle)
            return pz_fail(err, PZ_BAD_INPUT, "cannot decay %d: it is not in the hadron table",
                           pdg);
        if (names(&rules->keep, pdg))
            return pz_fail(err, PZ_BAD_SETTING, "cannot both keep and decay %d", pdg);
        if (network->nodes[particle - table->particles].mode_count == 0)
            return pz_fail(err, PZ_BAD_INPUT, "cannot decay %d: %s has no channel for it", pdg,
                           table->source);
    }
    return PZ_OK;
}

/* To decay the K0S, the K0 must first become one. */
static bool turns_into_forced(const pz_network *network, const pz_decay_node *node,
                              const pz_decay_rules *rules) {
    for (const pz_mode *mode = node->modes; mode < node->modes + node->mode_count; mode++)
        if (mode->count == 1 &&
            names(&rules->force, network->table->particles[mode->daughters[0]].pdg))
            return true;
    return false;
}

static bool rules_decay(const pz_particle_table *table, const pz_species *particle,
                        bool has_channels, bool leads_to_forced, const pz_decay_rules *rules) {
    if (names(&rules->keep, particle->pdg))
        return false;
    if (names(&rules->force, particle->pdg) || leads_to_forced)
        return true;
    if (!rules->keep.all && has_channels && pz_feed_down_includes(rules->feed_down, particle->pdg))
        return true;
    return !rules->keep.all && (rules->force.all || !pz_is_stable(table, particle));
}

static bool should_decay(const pz_network *network, size_t index, const pz_decay_rules *rules) {
    const pz_decay_node *node = &network->nodes[index];
    return rules_decay(network->table, &network->table->particles[index], node->mode_count > 0,
                       turns_into_forced(network, node, rules), rules);
}

pz_decay_rules pz_decay_rules_of(const pz_settings *settings) {
    return (pz_decay_rules){settings->keep_stable, settings->force_decay, settings->widths,
                            settings->feed_down};
}

/* This reads the channels as the table lists them, which saves linking the network. */
bool pz_is_decayed(const pz_gas *gas, const pz_decay_rules *rules, int32_t pdg) {
    const pz_particle_table *table = gas->table;
    const pz_species *particle = table ? pz_particles_find(table, pdg) : NULL;
    bool has_channels = false, leads_to_forced = false;
    for (size_t i = 0; particle && i < table->channel_count; i++) {
        const pz_channel *channel = &table->channels[i];
        if (channel->mother != pdg)
            continue;
        const bool is_single = pz_daughter_count(channel) == 1;
        has_channels |= !is_single || channel->daughters[0] != pdg;
        leads_to_forced |= is_single && names(&rules->force, channel->daughters[0]);
    }
    return has_channels && rules_decay(table, particle, true, leads_to_forced, rules);
}

/* This counts the species that have some trouble, and remembers the worst of them. */
typedef struct {
    int count;
    double worst;
    const char *name;
} tally;

static void count_in(tally *t, const pz_species *particle, double size) {
    if (t->count++ == 0 || size > t->worst) {
        t->worst = size;
        t->name = particle->name;
    }
}

static double closed_share(const pz_decay_node *node, double mass) {
    double share = 0.0;
    for (const pz_mode *mode = node->modes; mode < node->modes + node->mode_count; mode++)
        share += mode->threshold < mass ? 0.0 : mode->ratio;
    return node->mode_count > 0 ? share : 1.0;
}

static bool can_occur(const pz_particle_table *table, const pz_species *particle) {
    if (!pz_particle_traits_of(table, particle)->product_only)
        return true;
    for (size_t i = 0; i < table->channel_count; i++)
        for (int k = 0; k < PZ_MAX_DAUGHTERS; k++)
            if (table->channels[i].daughters[k] == particle->pdg)
                return true;
    return false;
}

/* A species this heavy, in GeV, makes up some 1e-4 of the hadrons at freeze-out, or less. */
#define RARE_MASS 1.8

/* Leaving a resonance undecayed for a flaw would bias the yields, so that is an error unless it is
 * rare. Tables in wide use have such flaws in their charm. */
static pz_status check_chains_end(const pz_network *network, const pz_decay_rules *rules,
                                  const pz_listener *listener, pz_error *err) {
    const pz_particle_table *table = network->table;
    tally stuck = {0}, narrowed = {0}, forced = {0}, rare = {0};
    for (size_t i = 0; i < table->count; i++) {
        const pz_species *particle = &table->particles[i];
        const pz_decay_node *node = &network->nodes[i];
        const bool listed = node->mode_count > 0 || !pz_is_stable(table, particle);
        if (!listed || !should_decay(network, i, rules) ||
            (node->mode_count == 0 && !can_occur(table, particle)))
            continue;
        if (node->dropped > 0 && table->traits[i].stability == PZ_MARKED_STABLE)
            count_in(&forced, particle, node->dropped);
        if (node->mode_count == 0 && node->dropped > 0 && particle->mass > RARE_MASS) {
            count_in(&rare, particle, 1.0);
            continue;
        }
        if (node->mode_count == 0 && node->dropped > 0)
            return pz_fail(err, PZ_BAD_INPUT,
                           "%s: every decay channel of %s (%d) is flawed; mend one, or keep the "
                           "species from decaying",
                           table->source, particle->name, particle->pdg);
        const double share = closed_share(node, particle->mass);
        if (share > 0.0)
            count_in(share > 1.0 - 1e-9 ? &stuck : &narrowed, particle, share);
    }
    if (rare.count > 0)
        pz_notify(listener, PZ_WARNING,
                  "%s: %d heavy species, such as %s, have only flawed channels, and do not decay",
                  table->source, rare.count, rare.name);
    if (forced.count > 0)
        pz_notify(listener, PZ_WARNING,
                  "%s: %d species in force_decay, such as %s, have flawed channels, whose share "
                  "goes to the others",
                  table->source, forced.count, forced.name);
    if (stuck.count > 0)
        pz_notify(listener, PZ_WARNING,
                  "%s: %d species, such as %s, have no open channel at their pole mass, and do "
                  "not decay there",
                  table->source, stuck.count, stuck.name);
    if (narrowed.count > 0)
        pz_notify(listener, PZ_NOTE,
                  "%s: %d species have channels that their pole mass cannot open, whose share (up "
                  "to %.0f%%, for %s) goes to the others",
                  table->source, narrowed.count, 100.0 * narrowed.worst, narrowed.name);
    return PZ_OK;
}

static pz_decaying prepare(const pz_network *network, size_t index, const pz_decay_rules *rules) {
    const pz_species *particle = &network->table->particles[index];
    const pz_decay_node *node = &network->nodes[index];
    pz_decaying prepared = {.modes = node->modes,
                            .mode_count = node->mode_count,
                            .decays = node->mode_count > 0 && should_decay(network, index, rules),
                            .species = PZ_NOT_IN_GAS,
                            .pdg = particle->pdg,
                            .charge = particle->charge,
                            .lifetime = particle->width > 0.0 ? PZ_HBARC / particle->width : 0.0,
                            .shape = {particle->mass, particle->width, node->lowest_mass}};
    for (int m = 0; m < node->mode_count; m++)
        prepared.all_open = fmax(prepared.all_open, node->modes[m].threshold);
    for (int part = 0, m = 0; part < PZ_GUIDE_SIZE && prepared.decays; part++) {
        while (node->modes[m].cumulative * PZ_GUIDE_SIZE < part)
            m++;
        prepared.guide[part] = m;
    }
    return prepared;
}

static pz_status fill(pz_decayer *decayer, const pz_gas *gas, pz_network *network,
                      const pz_decay_rules *rules, const pz_listener *listener, pz_error *err) {
    PZ_TRY(check_rules(network, rules, err));
    PZ_TRY(check_chains_end(network, rules, listener, err));
    pz_feed_down_check(rules->feed_down, network, &rules->keep, listener);
    const pz_particle_table *table = network->table;
    decayer->particles = calloc(table->count, sizeof *decayer->particles);
    decayer->of_species = calloc(gas->count, sizeof *decayer->of_species);
    if (!decayer->particles || !decayer->of_species)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < table->count; i++)
        decayer->particles[i] = prepare(network, i, rules);
    for (size_t i = 0; i < gas->count; i++) {
        decayer->of_species[i] = pz_particles_find(table, gas->species[i].pdg) - table->particles;
        decayer->particles[decayer->of_species[i]].species = i;
    }
    for (size_t i = 0; i < table->count; i++)
        decayer->particles[i].label =
            decayer->particles[i].decays ? i : decayer->particles[i].species;
    decayer->widths = rules->widths;
    decayer->modes = network->modes;
    network->modes = NULL;
    return PZ_OK;
}

pz_status pz_decayer_create(const pz_gas *gas, const pz_decay_rules *rules,
                            const pz_listener *listener, pz_decayer **out, pz_error *err) {
    *out = NULL;
    pz_decayer *decayer = calloc(1, sizeof *decayer);
    if (!decayer)
        return pz_out_of_memory(err);
    pz_network network;
    pz_status status = pz_network_link(gas, listener, &network, err);
    if (status == PZ_OK)
        status = fill(decayer, gas, &network, rules, listener, err);
    pz_network_release(&network);
    if (status == PZ_OK)
        *out = decayer;
    else
        pz_decayer_free(decayer);
    return status;
}

void pz_decayer_free(pz_decayer *decayer) {
    if (!decayer)
        return;
    free(decayer->particles);
    free(decayer->of_species);
    free(decayer->modes);
    free(decayer);
}
