#include "core/surface/surface.h"

#include "core/base/memory.h"

#include <stdlib.h>

pz_status pz_surface_begin(const char *format, pz_surface **out, pz_error *err) {
    *out = calloc(1, sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    (*out)->format = format;
    return PZ_OK;
}

static pz_status refuse_size(pz_error *err) {
    return pz_fail(err, PZ_BAD_INPUT, "a surface may have at most %d cells", PZ_MAX_CELLS);
}

static void widen_state(pz_surface *surface, const pz_cell *cell) {
    if (cell == surface->cells || cell->T < surface->T_min)
        surface->T_min = cell->T;
    if (cell->T > surface->T_max)
        surface->T_max = cell->T;
    for (int a = 0; a < 3; a++) {
        if (cell->mu[a] < surface->mu_min[a])
            surface->mu_min[a] = cell->mu[a];
        if (cell->mu[a] > surface->mu_max[a])
            surface->mu_max[a] = cell->mu[a];
    }
}

void pz_surface_measure_state(pz_surface *surface) {
    surface->T_max = 0.0;
    for (int a = 0; a < 3; a++)
        surface->mu_min[a] = surface->mu_max[a] = 0.0;
    for (size_t i = 0; i < surface->count; i++)
        widen_state(surface, &surface->cells[i]);
}

/* This runs while the cell is in the cache, since a second pass would wait for memory. */
static void update_ranges(pz_surface *surface, const pz_cell *cell) {
    widen_state(surface, cell);
    surface->has_diffusion |= fabs(cell->V[0]) + fabs(cell->V[1]) + fabs(cell->V[2]) > 0.0;
    surface->several_etas |= cell->eta != surface->cells[0].eta;
    surface->has_eta_flow |= fabs(cell->dsigma[3]) + fabs(cell->u[2]) > 0.0;
    surface->has_eta_rest |=
        fabs(cell->eta) + fabs(cell->pi[PZ_XZ]) + fabs(cell->pi[PZ_YZ]) + fabs(cell->V[2]) > 0.0;
    surface->volume += pz_cell_volume(cell);
}

pz_status pz_surface_add_with(pz_surface *surface, const pz_cell *cell, const double *row,
                              const pz_settings *settings, pz_error *err) {
    if (surface->count == PZ_MAX_CELLS)
        return refuse_size(err);
    PZ_TRY(pz_grow(&surface->cells, &surface->capacity, surface->count + 1, sizeof *cell, err));

    pz_cell *added = &surface->cells[surface->count];
    *added = *cell;
    if (settings->temperature > 0.0)
        added->T = settings->temperature;
    const bool skip = settings->bad_cells == PZ_BAD_CELLS_SKIP;
    if (pz_cell_check(added, skip ? NULL : err) != PZ_OK ||
        (row && pz_columns_check_row(&surface->columns, row, skip ? NULL : err) != PZ_OK)) {
        surface->bad_cells++;
        return skip ? PZ_OK : PZ_BAD_INPUT;
    }
    if (row)
        PZ_TRY(pz_columns_set_row(&surface->columns, surface->count, row, err));
    update_ranges(surface, added);
    surface->count++;
    return PZ_OK;
}

pz_status pz_surface_add(pz_surface *surface, const pz_cell *cell, const pz_settings *settings,
                         pz_error *err) {
    return pz_surface_add_with(surface, cell, NULL, settings, err);
}

/* Boost invariance forbids every component with one eta index. Hydro codes leave noise there. */
static void drop_eta_components(pz_surface *surface) {
    surface->volume = 0.0;
    for (size_t i = 0; i < surface->count; i++) {
        pz_cell *cell = &surface->cells[i];
        cell->eta = cell->dsigma[3] = cell->u[2] = cell->V[2] = 0.0;
        cell->pi[PZ_XZ] = cell->pi[PZ_YZ] = 0.0;
        surface->volume += pz_cell_volume(cell);
    }
}

pz_status pz_surface_finish(pz_surface *surface, int declared, const pz_settings *settings,
                            pz_error *err) {
    const pz_listener *listener = &settings->listener;
    const int wanted = settings->boost_invariant != PZ_AUTO ? settings->boost_invariant : declared;
    const bool looks_invariant = !surface->several_etas && !surface->has_eta_flow &&
                                 (surface->count == 0 || surface->cells[0].eta == 0.0);

    if (wanted == PZ_ON && surface->several_etas)
        return pz_fail(err, PZ_BAD_INPUT,
                       "the surface is declared boost invariant, but its cells lie at several "
                       "values of eta; set boost_invariant = off");
    if (wanted == PZ_ON && surface->has_eta_flow)
        pz_notify(listener, PZ_WARNING,
                  "the surface is declared boost invariant, so its dsigma_eta and u_eta, which "
                  "are not zero, are dropped");
    if (wanted == PZ_OFF && looks_invariant && surface->count > 1)
        pz_notify(listener, PZ_WARNING,
                  "the surface is declared 3+1D, but is a single slice at eta = 0; if its cells "
                  "stand for one unit of eta, set boost_invariant = on");
    if (wanted == PZ_AUTO && looks_invariant && surface->count > 0)
        pz_notify(listener, PZ_NOTE,
                  "eta, dsigma_eta and u_eta are zero throughout, so the surface is taken as "
                  "boost invariant (boost_invariant overrides this)");
    if (surface->bad_cells > 0)
        pz_notify(listener, PZ_WARNING, "unphysical cells left out: %zu", surface->bad_cells);

    surface->boost_invariant = wanted == PZ_AUTO ? looks_invariant : wanted == PZ_ON;
    if (surface->boost_invariant && (surface->has_eta_flow || surface->has_eta_rest))
        drop_eta_components(surface);
    return PZ_OK;
}

static pz_status fill(pz_surface *surface, const pz_cell *cells, size_t count,
                      const pz_column *columns, size_t column_count, const pz_settings *settings,
                      pz_error *err) {
    if (count > PZ_MAX_CELLS)
        return refuse_size(err);
    for (size_t k = 0; k < column_count; k++) {
        if (!columns[k].name || (!columns[k].values && count > 0))
            return pz_fail(err, PZ_BAD_INPUT, "columns[%zu] lacks its name or its values", k);
        PZ_TRY(pz_columns_declare(&surface->columns, columns[k].name, err));
    }
    surface->cells = pz_allocate_table(count, sizeof *cells);
    if (!surface->cells)
        return pz_out_of_memory(err);
    surface->capacity = count;
    for (size_t i = 0; i < count; i++) {
        double row[PZ_MAX_SURFACE_COLUMNS];
        for (size_t k = 0; k < column_count; k++)
            row[k] = columns[k].values[i];
        const pz_status status =
            pz_surface_add_with(surface, &cells[i], column_count > 0 ? row : NULL, settings, err);
        if (status != PZ_OK) {
            pz_error_prefix(err, "cells[%zu]", i);
            return status;
        }
    }
    return pz_surface_finish(surface, PZ_AUTO, settings, err);
}

pz_status pz_surface_create_with(const pz_cell *cells, size_t count, const pz_column *columns,
                                 size_t column_count, const pz_settings *settings, pz_surface **out,
                                 pz_error *err) {
    PZ_TRY(pz_surface_begin("memory", out, err));
    const pz_status status = fill(*out, cells, count, columns, column_count, settings, err);
    if (status != PZ_OK) {
        pz_surface_free(*out);
        *out = NULL;
    }
    return status;
}

pz_status pz_surface_create(const pz_cell *cells, size_t count, const pz_settings *settings,
                            pz_surface **out, pz_error *err) {
    return pz_surface_create_with(cells, count, NULL, 0, settings, out, err);
}

void pz_surface_free(pz_surface *surface) {
    if (!surface)
        return;
    pz_columns_release(&surface->columns);
    free(surface->potentials);
    free(surface->cells);
    free(surface);
}

size_t pz_surface_size(const pz_surface *surface) {
    return surface->count;
}

const pz_cell *pz_surface_cells(const pz_surface *surface) {
    return surface->cells;
}

const double *pz_surface_column(const pz_surface *surface, const char *name) {
    return pz_columns_find(&surface->columns, name);
}

const char *pz_surface_column_name(const pz_surface *surface, size_t index) {
    return index < surface->columns.count ? surface->columns.at[index].name.text : NULL;
}

bool pz_surface_is_boost_invariant(const pz_surface *surface) {
    return surface->boost_invariant;
}

double pz_surface_volume(const pz_surface *surface) {
    return surface->volume;
}

const char *pz_surface_format(const pz_surface *surface) {
    return surface->format;
}

size_t pz_surface_bad_cells(const pz_surface *surface) {
    return surface->bad_cells;
}
