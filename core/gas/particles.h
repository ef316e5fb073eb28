/* This is a hadron table as its source gives it. Besides the gas, it holds the photons, leptons and
 * excluded hadrons that decays produce, and the decay channels. The channels are not checked yet,
 * because their flaws matter only to a run that uses them. */
#ifndef PZ_GAS_PARTICLES_H
#define PZ_GAS_PARTICLES_H

#include "core/base/error.h"

#include <particlize/gas.h>

enum { PZ_MAX_DAUGHTERS = 5, PZ_MAX_CHANNELS = 1 << 18 };

typedef struct {
    int32_t mother;
    double ratio;                        /* the ratios of one mother need not sum to 1 */
    int32_t daughters[PZ_MAX_DAUGHTERS]; /* padded with zeros */
    const char *source;                  /* the table's `source` when the channel was added */
    size_t line;                         /* in `source`; 0 if that is no file */
    char *flaw;                          /* what the reader found wrong with it, or NULL */
} pz_channel;

/* Most tables leave it to a particle's width whether it decays. Thermal-FIST's have a flag. */
typedef enum { PZ_STABLE_IF_NARROW, PZ_MARKED_STABLE, PZ_MARKED_UNSTABLE } pz_stability;

/* What a table says of a particle beyond the public pz_species. */
typedef struct {
    pz_stability stability;
    bool product_only;  /* decays may produce it, but it is not part of the gas */
    bool heavy_flavour; /* it holds a charm or bottom quark */
} pz_particle_traits;

typedef struct {
    pz_species *particles;
    pz_particle_traits *traits; /* of each particle */
    size_t count, capacity, traits_capacity;
    double *lowest_masses; /* of each particle, if the source states them; else NULL */
    pz_channel *channels;
    size_t channel_count, channel_capacity;
    const char *source; /* where the channels come from: the last of `sources` */
    char **sources;
    size_t source_count, source_capacity;
    pz_error unread;                    /* why they could not be read, if its status says so */
    uint16_t slots[2 * PZ_MAX_SPECIES]; /* hashed by code: 1 + the index, or 0 */
} pz_particle_table;

pz_status pz_particles_create(pz_particle_table **out, pz_error *err);
void pz_particles_free(pz_particle_table *table);

/* Fails if the table has the code already. The caller adds the file and line. */
pz_status pz_particles_add(pz_particle_table *table, const pz_species *particle, pz_error *err);
/* Copies the channel and its flaw. A channel that names no source gets the table's. */
pz_status pz_particles_add_channel(pz_particle_table *table, const pz_channel *channel,
                                   pz_error *err);
pz_status pz_particles_set_source(pz_particle_table *table, const char *source, pz_error *err);

/* Returns NULL if the code is not in the table. */
const pz_species *pz_particles_find(const pz_particle_table *table, int32_t pdg);

/* `particle` must point into the table. A new particle's traits are all zero. */
static inline pz_particle_traits *pz_particle_traits_of(const pz_particle_table *table,
                                                        const pz_species *particle) {
    return &table->traits[particle - table->particles];
}

static inline int pz_daughter_count(const pz_channel *channel) {
    int count = 0;
    while (count < PZ_MAX_DAUGHTERS && channel->daughters[count] != 0)
        count++;
    return count;
}

#endif
