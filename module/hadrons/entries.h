/* All readers of hadron tables add their particles and decay channels through these functions. */
#ifndef PZ_HADRONS_ENTRIES_H
#define PZ_HADRONS_ENTRIES_H

#include "core/base/base.h"
#include "core/gas/gas.h"

/* Joins the two texts, and cuts them between characters if they do not fit. */
void pz_species_name(pz_species *species, const char *start, const char *end);

/* Negates the code and the charges, and puts "anti-" before the name. */
pz_species pz_antiparticle(const pz_species *particle);

/* Checks a particle and adds it. A hadron counts as heavy flavour if the traits or its code say so,
 * and its mass agrees. The caller adds the file and line to a failure. */
pz_status pz_add_checked(pz_particle_table *table, const pz_species *particle,
                         pz_particle_traits traits, pz_error *err);

/* Adds a particle that decays may produce but that is not in the gas, unless its code is taken. */
pz_status pz_add_product(pz_particle_table *table, const pz_species *particle, pz_error *err);

/* Tables may name the photon, the leptons, the K0S and the K0L in decays without giving them a row.
 * If the code is one of those and the table lacks it, this adds it, with its antiparticle. */
pz_status pz_add_implied_product(pz_particle_table *table, int32_t pdg, pz_error *err);

/* Completes the channels of a table that lists daughters by code. It adds the implied products, and
 * a photon to each channel whose only daughter is lighter than the mother and has its charges. */
pz_status pz_complete_channels(pz_particle_table *table, const pz_listener *listener,
                               pz_error *err);

/* Counts the rows that have some oddity, so that one warning can name the first of them. */
typedef struct {
    size_t count, line;
    int32_t pdg;
} pz_oddity;

void pz_oddity_add(pz_oddity *oddity, size_t line, int32_t pdg);

/* Warns of species whose program would give them other statistics than their spin does here. */
void pz_warn_of_statistics(const pz_oddity *oddity, const char *file, const pz_listener *listener);

/* Warns of species that announce another number of channels than follows them. */
void pz_warn_of_channel_counts(const pz_oddity *oddity, const char *file,
                               const pz_listener *listener);

/* Gives each antiparticle that has no channels the conjugates of its particle's. */
pz_status pz_add_conjugate_channels(pz_particle_table *table, pz_error *err);

#endif
