#include "core/gas/gas.h"

#include <stdlib.h>

enum { MAX_DEGENERACY = 1000, MAX_CHARGE = 10, CACHE_BYTES = 64 << 20 };

bool pz_is_hadron(const pz_species *species) {
    const long long code = llabs((long long)species->pdg);
    if (code == 0 || code >= 100 || species->baryon != 0 || species->strangeness != 0)
        return true;
    /* Under a lepton's or the photon's code, only a boson as heavy as a pion is a hadron. */
    if (code == 22 || (code >= 11 && code <= 18))
        return species->mass > 0.12 && species->degeneracy % 2 == 1;
    return species->mass != 0.0;
}

bool pz_is_stable(const pz_particle_table *table, const pz_species *particle) {
    const pz_stability stability = pz_particle_traits_of(table, particle)->stability;
    return stability == PZ_STABLE_IF_NARROW ? particle->width < PZ_STABLE_WIDTH
                                            : stability == PZ_MARKED_STABLE;
}

static bool is_emitted(const pz_code_list *emitted, int32_t pdg) {
    for (size_t i = 0; i < emitted->count; i++)
        if (emitted->codes[i] == pdg)
            return true;
    return emitted->all || !emitted->given;
}

void pz_gas_warn_of_heavy_flavour(const pz_gas *gas, const pz_code_list *emitted,
                                  const pz_listener *listener) {
    size_t count = 0;
    const char *example = NULL;
    for (const pz_species *s = gas->species; gas->table && s < gas->species + gas->count; s++)
        if (pz_particle_traits_of(gas->table, pz_particles_find(gas->table, s->pdg))
                ->heavy_flavour &&
            is_emitted(emitted, s->pdg) && count++ == 0)
            example = s->name;
    if (count > 0)
        pz_notify(listener, PZ_WARNING,
                  "%zu species with charm or bottom, such as %s, are emitted as if heavy quarks "
                  "were in chemical equilibrium; %s, as iSS and smash-hadron-sampler do",
                  count, example,
                  emitted->count > 0 ? "leave them out of the list"
                                     : "heavy_flavour = off leaves them out");
}

pz_status pz_species_check(const pz_species *species, pz_error *err) {
    const int pdg = species->pdg;
    if (pdg == 0)
        return pz_fail(err, PZ_BAD_INPUT, "0 is not a PDG code");
    if (!(species->mass >= PZ_MIN_MASS && species->mass <= PZ_MAX_MASS))
        return pz_fail(err, PZ_BAD_INPUT, "hadron %d has mass %g, must lie between %g and %g GeV",
                       pdg, species->mass, PZ_MIN_MASS, PZ_MAX_MASS);
    if (!(species->width >= 0.0 && species->width <= PZ_MAX_MASS))
        return pz_fail(err, PZ_BAD_INPUT, "hadron %d has width %g, must lie between 0 and %g GeV",
                       pdg, species->width, PZ_MAX_MASS);
    if (species->degeneracy < 1 || species->degeneracy > MAX_DEGENERACY)
        return pz_fail(err, PZ_BAD_INPUT, "hadron %d has degeneracy %d, must lie between 1 and %d",
                       pdg, species->degeneracy, MAX_DEGENERACY);
    for (int a = 0; a < 3; a++) {
        const int charge = pz_species_charge(species, a);
        if (charge < -MAX_CHARGE || charge > MAX_CHARGE)
            return pz_fail(err, PZ_BAD_INPUT, "hadron %d has %c = %d, must lie within +-%d", pdg,
                           "BSQ"[a], charge, MAX_CHARGE);
    }
    return PZ_OK;
}

static pz_status add_hadrons(pz_gas *gas, const pz_species *species, size_t count, pz_error *err) {
    for (size_t i = 0; i < count; i++) {
        if (!pz_is_hadron(&species[i]))
            continue;
        PZ_TRY(pz_species_check(&species[i], err));
        if (pz_gas_find(gas, species[i].pdg))
            return pz_fail(err, PZ_BAD_INPUT, "hadron %d is listed twice", species[i].pdg);
        pz_species *added = &gas->species[gas->count];
        *added = species[i];
        added->name[sizeof added->name - 1] = '\0';
        if (added->mass < gas->species[gas->lightest].mass)
            gas->lightest = gas->count;
        gas->count++;
    }
    return gas->count > 0 ? PZ_OK : pz_fail(err, PZ_BAD_INPUT, "the gas has no hadrons");
}

pz_status pz_gas_create(const pz_species *species, size_t count, pz_gas **out, pz_error *err) {
    *out = NULL;
    if (count > PZ_MAX_SPECIES)
        return pz_fail(err, PZ_BAD_INPUT, "a gas may have at most %d species", PZ_MAX_SPECIES);
    pz_gas *gas = calloc(1, sizeof *gas);
    if (gas) {
        gas->species = calloc(count + 1, sizeof *species);
        gas->cache = pz_cache_create(CACHE_BYTES);
    }
    const pz_status status = gas && gas->species && gas->cache
                                 ? add_hadrons(gas, species, count, err)
                                 : pz_out_of_memory(err);
    if (status == PZ_OK)
        *out = gas;
    else
        pz_gas_free(gas);
    return status;
}

pz_gas *pz_gas_share(const pz_gas *gas) {
    pz_gas *shared = (pz_gas *)gas;
    __atomic_fetch_add(&shared->extra_owners, 1, __ATOMIC_RELAXED);
    return shared;
}

void pz_gas_free(pz_gas *gas) {
    if (!gas || __atomic_fetch_sub(&gas->extra_owners, 1, __ATOMIC_ACQ_REL) > 0)
        return;
    pz_cache_free(gas->cache);
    pz_particles_free(gas->table);
    free(gas->species);
    free(gas->lowest_masses);
    free(gas->mu);
    free(gas);
}

bool pz_gas_has_resonances(const pz_gas *gas) {
    for (size_t i = 0; i < gas->count; i++)
        if (gas->species[i].width >= PZ_STABLE_WIDTH)
            return true;
    return false;
}

size_t pz_gas_size(const pz_gas *gas) {
    return gas->count;
}

const pz_species *pz_gas_species(const pz_gas *gas, size_t index) {
    return index < gas->count ? &gas->species[index] : NULL;
}

const pz_species *pz_gas_find(const pz_gas *gas, int32_t pdg) {
    for (size_t i = 0; i < gas->count; i++)
        if (gas->species[i].pdg == pdg)
            return &gas->species[i];
    return NULL;
}

static bool contains(const uint32_t *indices, size_t count, uint32_t index) {
    for (size_t i = 0; i < count; i++)
        if (indices[i] == index)
            return true;
    return false;
}

static const char *advice_for(int32_t absent) {
    if (llabs(absent) > 1000000000)
        return "; nuclei = on adds light nuclei to the built-in one";
    if (absent == 22 || absent == 130 || absent == 310)
        return "; the photon, K_S and K_L arise in decays, and a selection of measure counts them";
    return "";
}

pz_status pz_gas_select(const pz_gas *gas, const pz_code_list *list, uint32_t **indices,
                        size_t *count, pz_error *err) {
    const bool all = list->all || !list->given;
    *indices = NULL;
    *count = 0;
    if (!all && list->count == 0)
        return pz_fail(err, PZ_BAD_SETTING, "species: the list is empty");
    for (size_t i = 0; !all && i < list->count; i++)
        if (!pz_gas_find(gas, list->codes[i]))
            return pz_fail(err, PZ_BAD_INPUT, "species %d is not a hadron of the table in use%s",
                           list->codes[i], advice_for(list->codes[i]));

    *indices = calloc(gas->count, sizeof **indices);
    if (!*indices)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < (all ? gas->count : list->count); i++) {
        const uint32_t index = all ? i : (size_t)(pz_gas_find(gas, list->codes[i]) - gas->species);
        if (all || !contains(*indices, *count, index))
            (*indices)[(*count)++] = index;
    }
    return PZ_OK;
}

static pz_status copy_part(const pz_gas *gas, const uint32_t *indices, size_t count, pz_gas *part,
                           pz_error *err) {
    part->species = calloc(count + 1, sizeof *part->species);
    part->line_shape = gas->line_shape;
    part->lowest_masses = calloc(count + 1, sizeof *part->lowest_masses);
    part->cache = pz_cache_create(CACHE_BYTES);
    part->mu = gas->mu ? calloc(count + 1, sizeof *part->mu) : NULL;
    if (!part->species || !part->lowest_masses || !part->cache || (gas->mu && !part->mu))
        return pz_out_of_memory(err);
    for (size_t i = 0; i < count; i++) {
        const pz_species *species = &gas->species[indices[i]];
        PZ_TRY(add_hadrons(part, species, 1, err));
        part->lowest_masses[i] =
            gas->lowest_masses ? gas->lowest_masses[indices[i]] : species->mass;
        if (gas->mu)
            part->mu[i] = gas->mu[indices[i]];
    }
    return PZ_OK;
}

pz_status pz_gas_part(const pz_gas *gas, const pz_code_list *list, pz_gas **out, pz_error *err) {
    uint32_t *indices;
    size_t count;
    PZ_TRY(pz_gas_select(gas, list, &indices, &count, err));
    *out = calloc(1, sizeof **out);
    const pz_status status =
        *out ? copy_part(gas, indices, count, *out, err) : pz_out_of_memory(err);
    free(indices);
    if (status != PZ_OK) {
        pz_gas_free(*out);
        *out = NULL;
    }
    return status;
}
