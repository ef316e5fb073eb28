#include "module/hadrons/entries.h"

#include "core/base/base.h"
#include "core/gas/gas.h"
#include "module/hadrons/codes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PHOTON = 22, K0 = 311, K0_SHORT = 310, K0_LONG = 130 };

#define LIGHTEST_CHARM 1.8 /* GeV, just below the D meson */

void pz_species_name(pz_species *species, const char *start, const char *end) {
    char whole[2 * sizeof species->name] = "";
    snprintf(whole, sizeof whole, "%.*s%.*s", (int)sizeof species->name, start,
             (int)sizeof species->name - 1, end);
    size_t length = strnlen(whole, sizeof species->name - 1);
    while (length > 0 &&
           (whole[length] & 0xC0) == 0x80) /* The cut lies inside a UTF-8 character. */
        length--;
    memset(species->name, 0, sizeof species->name);
    memcpy(species->name, whole, length);
}

pz_species pz_antiparticle(const pz_species *particle) {
    pz_species anti = *particle;
    anti.pdg = -particle->pdg;
    anti.baryon = -particle->baryon;
    anti.strangeness = -particle->strangeness;
    anti.charge = -particle->charge;
    pz_species_name(&anti, "anti-", particle->name);
    return anti;
}

/* A private code may look like that of a charmed hadron, so the charges must fit it too. */
static bool has_heavy_code(const pz_species *particle) {
    pz_quantum_numbers numbers;
    return pz_decode(particle->pdg, &numbers) && numbers.heavy_flavour &&
           numbers.baryon == particle->baryon && numbers.charge == particle->charge &&
           numbers.strangeness == particle->strangeness;
}

pz_status pz_add_checked(pz_particle_table *table, const pz_species *particle,
                         pz_particle_traits traits, pz_error *err) {
    const bool hadron = pz_is_hadron(particle);
    if (hadron)
        PZ_TRY(pz_species_check(particle, err));
    else if (particle->mass < 0.0 || particle->width < 0.0)
        return pz_fail(err, PZ_BAD_INPUT, "particle %d has a negative mass or width",
                       particle->pdg);
    if (particle->pdg == INT32_MIN)
        return pz_fail(err, PZ_BAD_INPUT, "%d is not a PDG code", particle->pdg);
    traits.heavy_flavour = hadron && particle->mass > LIGHTEST_CHARM &&
                           (traits.heavy_flavour || has_heavy_code(particle));
    PZ_TRY(pz_particles_add(table, particle, err));
    table->traits[table->count - 1] = traits;
    return PZ_OK;
}

pz_status pz_add_product(pz_particle_table *table, const pz_species *particle, pz_error *err) {
    if (pz_particles_find(table, particle->pdg))
        return PZ_OK;
    PZ_TRY(pz_particles_add(table, particle, err));
    table->traits[table->count - 1].product_only = true;
    return PZ_OK;
}

/* Both are mixtures of the K0 and its antiparticle, and so have its mass. */
static pz_status add_mixed_kaon(pz_particle_table *table, int32_t pdg, pz_error *err) {
    const pz_species *kaon = pz_particles_find(table, K0);
    if (!kaon)
        return PZ_OK;
    pz_species mixed = {.pdg = pdg, .degeneracy = 1, .mass = kaon->mass};
    pz_species_name(&mixed, "K0", pdg == K0_SHORT ? "S" : "L");
    return pz_add_product(table, &mixed, err);
}

pz_status pz_add_implied_product(pz_particle_table *table, int32_t pdg, pz_error *err) {
    static const pz_species known[] = {
        {PHOTON, 2, 0, 0, 0, 0, 0, "gamma"},     {11, 2, 0, 0, -1, 0.000510998951, 0, "e"},
        {13, 2, 0, 0, -1, 0.105658375, 0, "mu"}, {15, 2, 0, 0, -1, 1.77693, 0, "tau"},
        {12, 2, 0, 0, 0, 0, 0, "nu(e)"},         {14, 2, 0, 0, 0, 0, 0, "nu(mu)"},
        {16, 2, 0, 0, 0, 0, 0, "nu(tau)"}};
    if (pz_particles_find(table, pdg))
        return PZ_OK;
    if (pdg == K0_SHORT || pdg == K0_LONG)
        return add_mixed_kaon(table, pdg, err);
    for (const pz_species *particle = known; particle < known + PZ_LENGTH(known); particle++) {
        if (pdg != particle->pdg && pdg != -particle->pdg)
            continue;
        PZ_TRY(pz_add_product(table, particle, err));
        const pz_species anti = pz_antiparticle(particle);
        return particle->pdg == PHOTON ? PZ_OK : pz_add_product(table, &anti, err);
    }
    return PZ_OK;
}

static bool lacks_photon(const pz_particle_table *table, const pz_channel *channel) {
    const pz_species *mother = pz_particles_find(table, channel->mother);
    const pz_species *daughter = pz_particles_find(table, channel->daughters[0]);
    return pz_daughter_count(channel) == 1 && mother && daughter && daughter->mass < mother->mass &&
           daughter->baryon == mother->baryon && daughter->strangeness == mother->strangeness &&
           daughter->charge == mother->charge;
}

pz_status pz_complete_channels(pz_particle_table *table, const pz_listener *listener,
                               pz_error *err) {
    const pz_channel *first = NULL;
    size_t radiative = 0;
    for (size_t i = 0; i < table->channel_count; i++) {
        pz_channel *channel = &table->channels[i];
        if (lacks_photon(table, channel)) {
            channel->daughters[1] = PHOTON;
            first = first ? first : channel;
            radiative++;
        }
        for (int k = 0; k < pz_daughter_count(channel); k++)
            PZ_TRY(pz_add_implied_product(table, channel->daughters[k], err));
    }
    if (first)
        pz_notify(listener, PZ_NOTE,
                  "%s:%zu: adding a photon to a decay channel with one daughter (%zu in all)",
                  first->source, first->line, radiative);
    return PZ_OK;
}

void pz_oddity_add(pz_oddity *oddity, size_t line, int32_t pdg) {
    if (oddity->count++ == 0) {
        oddity->line = line;
        oddity->pdg = pdg;
    }
}

void pz_warn_of_statistics(const pz_oddity *oddity, const char *file, const pz_listener *listener) {
    if (oddity->count > 0)
        pz_notify(
            listener, PZ_WARNING,
            "%s:%zu: the table implies other statistics for %d than its degeneracy does (%zu "
            "species in all); here an even degeneracy makes a fermion, and an odd one a boson",
            file, oddity->line, oddity->pdg, oddity->count);
}

void pz_warn_of_channel_counts(const pz_oddity *oddity, const char *file,
                               const pz_listener *listener) {
    if (oddity->count > 0)
        pz_notify(listener, PZ_WARNING,
                  "%s:%zu: %d has another number of decay channels than it says (%zu species in "
                  "all); those that are there count, so check that the file is whole",
                  file, oddity->line, oddity->pdg, oddity->count);
}

static pz_channel conjugate(const pz_particle_table *table, pz_channel channel) {
    channel.mother = -channel.mother;
    for (int k = 0; k < PZ_MAX_DAUGHTERS; k++)
        if (channel.daughters[k] != PHOTON && pz_particles_find(table, -channel.daughters[k]))
            channel.daughters[k] = -channel.daughters[k];
    return channel;
}

pz_status pz_add_conjugate_channels(pz_particle_table *table, pz_error *err) {
    bool *has_own = calloc(table->count + 1, sizeof *has_own);
    if (!has_own)
        return pz_out_of_memory(err);
    const size_t listed = table->channel_count;
    for (size_t i = 0; i < listed; i++) {
        const pz_species *mother = pz_particles_find(table, table->channels[i].mother);
        if (mother)
            has_own[mother - table->particles] = true;
    }
    pz_status status = PZ_OK;
    for (size_t i = 0; i < listed && status == PZ_OK; i++) {
        const pz_species *anti = pz_particles_find(table, -table->channels[i].mother);
        if (anti && !has_own[anti - table->particles]) {
            const pz_channel channel = conjugate(table, table->channels[i]);
            status = pz_particles_add_channel(table, &channel, err);
        }
    }
    free(has_own);
    return status;
}
