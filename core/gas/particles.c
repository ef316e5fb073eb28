#include "core/gas/particles.h"

#include "core/base/memory.h"

#include <stdlib.h>
#include <string.h>

pz_status pz_particles_create(pz_particle_table **out, pz_error *err) {
    *out = calloc(1, sizeof **out);
    return *out ? PZ_OK : pz_out_of_memory(err);
}

void pz_particles_free(pz_particle_table *table) {
    if (!table)
        return;
    for (size_t i = 0; i < table->channel_count; i++)
        free(table->channels[i].flaw);
    for (size_t i = 0; i < table->source_count; i++)
        free(table->sources[i]);
    free(table->particles);
    free(table->traits);
    free(table->lowest_masses);
    free(table->channels);
    free(table->sources);
    free(table);
}

/* The slot that holds the code, or the empty one where it belongs. At most half are in use. */
static size_t slot_of(const pz_particle_table *table, int32_t pdg) {
    size_t slot = ((uint32_t)pdg * 2654435761U >> 16) % PZ_LENGTH(table->slots);
    while (table->slots[slot] != 0 && table->particles[table->slots[slot] - 1].pdg != pdg)
        slot = (slot + 1) % PZ_LENGTH(table->slots);
    return slot;
}

const pz_species *pz_particles_find(const pz_particle_table *table, int32_t pdg) {
    const size_t entry = table->slots[slot_of(table, pdg)];
    return entry != 0 ? &table->particles[entry - 1] : NULL;
}

pz_status pz_particles_add(pz_particle_table *table, const pz_species *particle, pz_error *err) {
    const size_t slot = slot_of(table, particle->pdg);
    if (table->slots[slot] != 0)
        return pz_fail(err, PZ_BAD_INPUT, "code %d is listed twice", particle->pdg);
    if (table->count == PZ_MAX_SPECIES)
        return pz_fail(err, PZ_BAD_INPUT, "a table may have at most %d species", PZ_MAX_SPECIES);
    PZ_TRY(pz_grow(&table->particles, &table->capacity, table->count + 1, sizeof *particle, err));
    PZ_TRY(pz_grow(&table->traits, &table->traits_capacity, table->count + 1, sizeof *table->traits,
                   err));
    table->traits[table->count] = (pz_particle_traits){0};
    table->particles[table->count++] = *particle;
    table->slots[slot] = table->count;
    return PZ_OK;
}

pz_status pz_particles_add_channel(pz_particle_table *table, const pz_channel *channel,
                                   pz_error *err) {
    pz_channel copy = *channel;
    if (table->channel_count == PZ_MAX_CHANNELS)
        return pz_fail(err, PZ_BAD_INPUT, "a table may have at most %d decay channels",
                       PZ_MAX_CHANNELS);
    PZ_TRY(pz_grow(&table->channels, &table->channel_capacity, table->channel_count + 1,
                   sizeof copy, err));
    if (!copy.source)
        copy.source = table->source;
    if (copy.flaw) {
        copy.flaw = strdup(copy.flaw);
        if (!copy.flaw)
            return pz_out_of_memory(err);
    }
    table->channels[table->channel_count++] = copy;
    return PZ_OK;
}

pz_status pz_particles_set_source(pz_particle_table *table, const char *source, pz_error *err) {
    PZ_TRY(pz_grow(&table->sources, &table->source_capacity, table->source_count + 1,
                   sizeof *table->sources, err));
    char *copy = strdup(source);
    if (!copy)
        return pz_out_of_memory(err);
    table->sources[table->source_count++] = copy;
    table->source = copy;
    return PZ_OK;
}
