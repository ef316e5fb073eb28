/* The gas as the engine holds it. */
#ifndef PZ_GAS_GAS_H
#define PZ_GAS_GAS_H

#include "core/base/cache.h"
#include "core/base/settings.h"
#include "core/gas/particles.h"

#include <particlize/gas.h>

/* The masses that a species may have, in GeV. */
#define PZ_MIN_MASS 0.001
#define PZ_MAX_MASS 20.0

/* Below this width, in GeV, a particle outlives the collision: it decays weakly or by
 * electromagnetism, if at all, and has a sharp mass. SMASH draws the same line. */
#define PZ_STABLE_WIDTH 1e-5

struct pz_gas {
    pz_species *species;
    size_t count;
    size_t lightest;          /* the first of them, in a tie */
    double *lowest_masses;    /* of each species, if the gas has widths; else NULL */
    pz_particle_table *table; /* what it was loaded from, with the decays; else NULL */
    /* The tables that were computed from this gas, for all surfaces, models and threads. The fields
     * above must not change once one has been. */
    pz_cache *cache;
    size_t extra_owners; /* see pz_gas_share */
};

/* Adds an owner, who calls pz_gas_free like the first. The last of those calls frees the gas. */
pz_gas *pz_gas_share(const pz_gas *gas);

bool pz_gas_has_resonances(const pz_gas *gas);

/* False for photons and leptons, which tables list as decay products. Tables give private codes
 * below 100 both to hadrons and to tagged photons, so there the mass, spin and charges decide. */
bool pz_is_hadron(const pz_species *species);

/* Whether a particle of the table stays as it is, unless the user forces it to decay. */
bool pz_is_stable(const pz_particle_table *table, const pz_species *particle);

/* Warns if `emitted`, which stands for the whole gas if unset, has charm or bottom hadrons. */
void pz_gas_warn_of_heavy_flavour(const pz_gas *gas, const pz_code_list *emitted,
                                  const pz_listener *listener);

/* PZ_BAD_INPUT if a hadron's properties make no sense. The caller adds the place. */
pz_status pz_species_check(const pz_species *species, pz_error *err);

/* The paper's Theta: +1 for fermions, -1 for bosons. */
static inline int pz_species_sign(const pz_species *species) {
    return species->degeneracy % 2 == 0 ? 1 : -1;
}

/* B, S or Q for a = 0, 1, 2. */
static inline int pz_species_charge(const pz_species *species, int a) {
    return a == 0 ? species->baryon : a == 1 ? species->strangeness : species->charge;
}

/* The indices in the gas of the species on a list, in the list's order and without repeats; all
 * species if it says `all` or was not given. Fails on a code that the gas lacks. The caller frees
 * `*indices`. */
pz_status pz_gas_select(const pz_gas *gas, const pz_code_list *list, uint32_t **indices,
                        size_t *count, pz_error *err);

/* The gas of those species alone, with their widths but without their decays. */
pz_status pz_gas_part(const pz_gas *gas, const pz_code_list *list, pz_gas **out, pz_error *err);

#endif
