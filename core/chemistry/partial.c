#include "core/chemistry/partial.h"

#include "core/chemistry/frozen.h"
#include "core/chemistry/listed.h"

#include <stdlib.h>
#include <string.h>

/* A gas's cache counts each copy as this large, so that it keeps only a few. */
enum { COPY_BYTES = 16 << 20 };

/* The copy takes `mu` if that is given, and is otherwise cooled. */
typedef struct {
    const pz_gas *gas;
    const double *mu;
    pz_cooling cooling;
} copy_input;

static pz_status build_copy(const void *input, void *table, pz_error *err) {
    const copy_input *in = input;
    pz_gas *copy = table;
    *copy = (pz_gas){.species = in->gas->species,
                     .count = in->gas->count,
                     .lightest = in->gas->lightest,
                     .lowest_masses = in->gas->lowest_masses,
                     .table = in->gas->table,
                     .mu_origin = PZ_MU_OF_SURFACE,
                     .cache = pz_cache_create(COPY_BYTES)};
    if (!copy->cache)
        return pz_out_of_memory(err);
    if (!in->mu)
        return pz_frozen_mu(in->gas, in->cooling, &copy->mu, err);
    copy->mu = malloc(copy->count * sizeof *copy->mu);
    if (!copy->mu)
        return pz_out_of_memory(err);
    memcpy(copy->mu, in->mu, copy->count * sizeof *copy->mu);
    return PZ_OK;
}

static void release_copy(void *table) {
    pz_gas *copy = table;
    pz_cache_free(copy->cache);
    free(copy->mu);
}

static size_t copy_bytes(const void *table) {
    (void)table;
    return COPY_BYTES;
}

static pz_status hold_listed(const pz_surface *surface, const pz_gas *gas,
                             const pz_settings *settings, const pz_gas **out, pz_error *err) {
    static const pz_table_type type = {sizeof(pz_gas), build_copy, release_copy, copy_bytes};
    double *mu;
    pz_status status = pz_listed_mu(gas, surface->potentials, &settings->listener, &mu, err);
    if (status == PZ_OK && mu) {
        const copy_input in = {.gas = gas, .mu = mu};
        status = pz_cache_hold(
            gas->cache, &(pz_table_request){&type, mu, gas->count * sizeof *mu, &in}, out, err);
        pz_notify(&settings->listener, PZ_NOTE,
                  "each species has its chemical potential from %s; species_mu = none ignores it",
                  surface->potentials->source);
    }
    free(mu);
    return status;
}

/* Means are weighted with |u.dsigma|, and rounded to single precision, so that surfaces at one T
 * share their gas. Rematching will replace T, so it goes by the energy density. */
static pz_cooling cooling_of(const pz_surface *surface, const pz_settings *settings) {
    double T = 0.0, volume = 0.0, e = 0.0, volume_with_e = 0.0;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        const double own = fabs(pz_cell_volume(cell));
        T += own * cell->T;
        volume += own;
        e += pz_cell_has_densities(cell) ? own * cell->e : 0.0;
        volume_with_e += pz_cell_has_densities(cell) ? own : 0.0;
    }
    if (settings->rematch != PZ_REMATCH_OFF && volume_with_e > 0.0)
        return (pz_cooling){.t_chem = settings->t_chem, .e = (float)(e / volume_with_e)};
    return (pz_cooling){.t_chem = settings->t_chem,
                        .T = volume > 0.0 ? (float)(T / volume) : settings->t_chem};
}

static pz_status hold_frozen(const pz_surface *surface, const pz_gas *gas,
                             const pz_settings *settings, const pz_gas **out, pz_error *err) {
    static const pz_table_type type = {sizeof(pz_gas), build_copy, release_copy, copy_bytes};
    if (settings->species_mu == PZ_SPECIES_MU_FILE)
        return pz_fail(err, PZ_BAD_SETTING,
                       "t_chem computes the potentials that species_mu reads; set only one");
    if (settings->baryon && (pz_nonzero3(surface->mu_min) || pz_nonzero3(surface->mu_max)))
        return pz_fail(err, PZ_BAD_SETTING,
                       "t_chem needs a surface without mu_B, mu_S and mu_Q; give species_mu a "
                       "file instead, or set baryon = off");
    const copy_input in = {.gas = gas, .cooling = cooling_of(surface, settings)};
    PZ_TRY(pz_cache_hold(
        gas->cache, &(pz_table_request){&type, &in.cooling, sizeof in.cooling, &in}, out, err));
    if (!(*out)->mu && surface->count > 0)
        pz_notify(&settings->listener, PZ_WARNING,
                  "this surface is on average no cooler than t_chem = %g GeV, so its hadrons are "
                  "in full chemical equilibrium",
                  settings->t_chem);
    return PZ_OK;
}

bool pz_surface_sets_mu(const pz_surface *surface, const pz_settings *settings) {
    return settings->t_chem > 0.0 ||
           (surface->potentials && settings->species_mu == PZ_SPECIES_MU_AUTO);
}

pz_status pz_partial_gas_hold(const pz_surface *surface, const pz_gas *gas,
                              const pz_settings *settings, const pz_gas **out, pz_error *err) {
    *out = NULL;
    if ((settings->species_mu == PZ_SPECIES_MU_FILE) != (gas->mu_origin == PZ_MU_OF_FILE))
        return pz_fail(err, PZ_BAD_SETTING,
                       "a file for species_mu must be named both to pz_gas_load and wherever "
                       "that gas is used");
    if (gas->mu_origin == PZ_MU_OF_SURFACE || !pz_surface_sets_mu(surface, settings))
        return PZ_OK;
    return settings->t_chem > 0.0 ? hold_frozen(surface, gas, settings, out, err)
                                  : hold_listed(surface, gas, settings, out, err);
}
