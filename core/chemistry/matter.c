#include "core/chemistry/chemistry.h"

#include "core/base/memory.h"
#include "core/chemistry/partial.h"
#include "core/chemistry/rematch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool needs_rematch(const pz_surface *surface, const pz_settings *settings) {
    return settings->rematch != PZ_REMATCH_OFF && !surface->is_rematched;
}

bool pz_chemistry_applies(const pz_surface *surface, const pz_settings *settings) {
    return settings->rematch != PZ_REMATCH_OFF || settings->species_mu == PZ_SPECIES_MU_FILE ||
           pz_surface_sets_mu(surface, settings);
}

static pz_status copy_cells(const pz_surface *surface, pz_surface **out, pz_error *err) {
    pz_surface *copy = *out = malloc(sizeof *copy);
    if (!copy)
        return pz_out_of_memory(err);
    *copy = *surface;
    copy->cells = pz_allocate_table(surface->count, sizeof *copy->cells);
    if (!copy->cells)
        return pz_out_of_memory(err);
    if (surface->count > 0)
        memcpy(copy->cells, surface->cells, surface->count * sizeof *copy->cells);
    return PZ_OK;
}

/* `changeable` is the surface of `matter` if that is to be rematched, and NULL otherwise. */
static pz_status apply(pz_matter *matter, pz_surface *changeable, const pz_settings *settings,
                       pz_error *err) {
    const pz_surface *surface = matter->surface;
    PZ_TRY(pz_partial_gas_hold(surface, matter->gas, settings, &matter->own_gas, err));
    if (matter->own_gas)
        matter->gas = matter->own_gas;
    if (changeable)
        PZ_TRY(pz_rematch(changeable, matter->gas, settings, err));
    if (surface->unmatched.cells > 0)
        pz_notify(&settings->listener, PZ_WARNING,
                  "cells that keep their own T and mu, because rematch finds no hadron gas with "
                  "their e and n_B: %" PRIu64,
                  surface->unmatched.cells);
    return PZ_OK;
}

pz_status pz_matter_create(const pz_surface *surface, const pz_gas *gas,
                           const pz_settings *settings, pz_matter *out, pz_error *err) {
    *out = (pz_matter){.surface = surface, .gas = gas};
    if (needs_rematch(surface, settings)) {
        PZ_TRY(copy_cells(surface, &out->own_surface, err));
        out->surface = out->own_surface;
    }
    return apply(out, out->own_surface, settings, err);
}

pz_status pz_matter_create_in_place(pz_surface *surface, const pz_gas *gas,
                                    const pz_settings *settings, pz_matter *out, pz_error *err) {
    *out = (pz_matter){.surface = surface, .gas = gas};
    return apply(out, needs_rematch(surface, settings) ? surface : NULL, settings, err);
}

void pz_matter_release(pz_matter *matter) {
    if (matter->own_surface)
        free(matter->own_surface->cells);
    free(matter->own_surface);
    pz_cache_drop(matter->own_gas);
    *matter = (pz_matter){0};
}
