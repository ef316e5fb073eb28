#include "core/chemistry/listed.h"

#include "core/gas/lines.h"

#include <stdlib.h>

static const pz_potential *find_row(const pz_potentials *list, int64_t pdg) {
    for (const pz_potential *row = list->rows; row < list->rows + list->count; row++)
        if (row->pdg == pdg)
            return row;
    return NULL;
}

static const pz_potential *row_of(const pz_potentials *list, const pz_species *species) {
    const pz_potential *own = find_row(list, species->pdg);
    return own || species->baryon >= 0 ? own : find_row(list, -(int64_t)species->pdg);
}

/* Hadron tables differ in their resonances, and in the codes that they give them. */
static void warn_of_misfit(const pz_gas *gas, const pz_potentials *list,
                           const pz_listener *listener) {
    size_t missing = 0, unknown = 0;
    const pz_species *lightest = NULL;
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++)
        if (!row_of(list, s) && (missing++ == 0 || s->mass < lightest->mass))
            lightest = s;
    int32_t example = 0;
    for (const pz_potential *row = list->rows; row < list->rows + list->count; row++)
        if (row->mu != 0.0 && !pz_gas_find(gas, (int32_t)row->pdg) && unknown++ == 0)
            example = (int32_t)row->pdg;
    if (lightest)
        pz_notify(listener, PZ_WARNING,
                  "%s has no row for %zu of the gas's species, such as %d, so their mu is 0; set "
                  "hadrons to the hydro's own table, or have t_chem compute every mu",
                  list->source, missing, lightest->pdg);
    if (unknown > 0)
        pz_notify(listener, PZ_WARNING,
                  "%s gives a mu to %zu species that the gas lacks, such as %d", list->source,
                  unknown, example);
}

pz_status pz_listed_mu(const pz_gas *gas, const pz_potentials *list, const pz_listener *listener,
                       double **mu, pz_error *err) {
    *mu = NULL;
    if (list->fault.status != PZ_OK)
        return pz_fail(err, list->fault.status, "%s", list->fault.message);
    if (pz_potentials_vanish(list))
        return PZ_OK;
    *mu = calloc(gas->count, sizeof **mu);
    if (!*mu)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < gas->count; i++) {
        const pz_species *species = &gas->species[i];
        const pz_potential *row = row_of(list, species);
        const double lowest = pz_line_of(gas, species).low;
        (*mu)[i] = row ? row->mu : 0.0;
        if (pz_species_sign(species) < 0 && (*mu)[i] >= lowest)
            return pz_fail(err, PZ_BAD_INPUT,
                           "%s: the boson %d condenses: its mu, %g GeV, reaches its mass, %g GeV",
                           list->source, species->pdg, (*mu)[i], lowest);
    }
    warn_of_misfit(gas, list, listener);
    return PZ_OK;
}
