/* The solution depends only on a cell's e and n_B, and takes some microseconds to find. So the
 * plane of e and n_B/e is cut into tiles, with the panels of gas/panels.h along both axes. Where
 * many cells share a tile, it is solved at the tile's 6 x 6 Chebyshev nodes and interpolated. A
 * tile is used only if it agrees with the solution at its corners, where its error is largest. */
#include "core/chemistry/rematch.h"

#include "core/base/parallel.h"
#include "core/chemistry/inversion.h"
#include "core/gas/lines.h"
#include "core/gas/panels.h"

#include <stdlib.h>

/* Tiles cover e from 2^-14 to 4 GeV/fm^3, and |n_B|/e up to 1.75/GeV, for each sign of n_B. */
enum { E_PANELS = 16 * 16, RATIO_PANELS = 3 * 16, TILES = 2 * RATIO_PANELS * E_PANELS };
static const double LEAST_E = 0x1p-14, RATIO_SCALE = 4.0;

enum { CROWD = 40, CHUNK = 1024, NODES = PZ_PANEL_NODES };
enum { VALUES = sizeof(pz_gas_point) / sizeof(double) };

/* This is relative to T for T and mu, and to P for P. */
static const double TILE_TOLERANCE = 3e-7;

typedef struct {
    pz_gas_point nodes[NODES][NODES]; /* by ratio, and then by e */
    const pz_cell *example;           /* gives the first guess */
    int number;
    bool is_accurate;
} tile;

typedef struct {
    pz_surface *surface;
    bool with_pressure;
    int potentials;
    double mass_per_baryon;   /* GeV; no species has less */
    pz_inversion *inversions; /* one for each thread */
    uint32_t *slots;          /* for each tile's number, 1 + its index in `tiles`, or 0 */
    tile *tiles;
    pz_share *unmatched; /* for each chunk of cells */
} rematching;

/* The second coordinate starts at 1, where the panels are narrowest. */
static double ratio_coordinate(const rematching *r, const pz_cell *cell) {
    return r->potentials > 0 ? 1.0 + RATIO_SCALE * fabs(cell->n_B) / cell->e : 1.0;
}

/* Returns -1 if the cell lies in no tile. */
static int tile_number(const rematching *r, const pz_cell *cell) {
    if (!pz_cell_has_densities(cell))
        return -1;
    const int along_e = pz_panel_of(cell->e) - pz_panel_of(LEAST_E);
    const int along_ratio = pz_panel_of(ratio_coordinate(r, cell)) - pz_panel_of(1.0);
    if (along_e < 0 || along_e >= E_PANELS || along_ratio >= RATIO_PANELS)
        return -1;
    return 2 * (along_ratio * E_PANELS + along_e) + (r->potentials > 0 && cell->n_B < 0.0);
}

static bool solve(const rematching *r, int worker, const pz_cell *cell, pz_gas_point *point) {
    if (r->potentials > 0 && fabs(cell->n_B) * r->mass_per_baryon >= cell->e)
        return false;
    return pz_invert(&r->inversions[worker], cell->e, cell->n_B, point);
}

static pz_gas_point point_of(const pz_cell *cell) {
    return (pz_gas_point){.T = cell->T, .mu = {cell->mu[0], cell->mu[1], cell->mu[2]}};
}

static pz_gas_point interpolate(const rematching *r, const tile *t, const pz_cell *cell) {
    double weight[NODES], line[NODES * VALUES], values[VALUES];
    const double *along_e = (const double *)t->nodes;
    if (r->potentials > 0) {
        pz_panel_weights(ratio_coordinate(r, cell), weight);
        pz_panel_interpolate(weight, along_e, NODES * VALUES, line);
        along_e = line;
    }
    pz_panel_weights(cell->e, weight);
    pz_panel_interpolate(weight, along_e, VALUES, values);
    pz_gas_point point;
    memcpy(&point, values, sizeof point);
    return point;
}

/* A cell of the tile with these two coordinates. */
static pz_cell cell_in(const tile *t, double e, double ratio) {
    return (pz_cell){.e = e, .n_B = (t->number % 2 ? -e : e) * (ratio - 1.0) / RATIO_SCALE};
}

static bool agree(const pz_gas_point *a, const pz_gas_point *b) {
    double error = fmax(fabs(a->T / b->T - 1.0), fabs(a->P / b->P - 1.0));
    for (int k = 0; k < 3; k++)
        error = fmax(error, fabs(a->mu[k] - b->mu[k]) / b->T);
    return error < TILE_TOLERANCE;
}

static void fill_tile(void *context, size_t index, int worker) {
    const rematching *r = context;
    tile *t = &r->tiles[index];
    const int e_panel = pz_panel_of(LEAST_E) + t->number / 2 % E_PANELS;
    const int ratio_panel = pz_panel_of(1.0) + t->number / 2 / E_PANELS;
    pz_gas_point point = point_of(t->example);
    for (int j = 0; j < (r->potentials > 0 ? NODES : 1); j++)
        for (int i = 0; i < NODES; i++) {
            const pz_cell node =
                cell_in(t, pz_panel_node(e_panel, i), pz_panel_node(ratio_panel, j));
            if (!solve(r, worker, &node, &point))
                return;
            t->nodes[j][i] = point;
        }
    for (int corner = 0; corner < 4; corner++) {
        const pz_cell cell =
            cell_in(t, pz_panel_temperature(e_panel, corner & 1 ? 0.999 : -0.999),
                    pz_panel_temperature(ratio_panel, corner & 2 ? 0.999 : -0.999));
        const pz_gas_point estimate = point = interpolate(r, t, &cell);
        if (!solve(r, worker, &cell, &point) || !agree(&estimate, &point))
            return;
    }
    t->is_accurate = true;
}

/* Lists the tiles that hold many cells, and returns their number. */
static size_t find_crowds(rematching *r, uint32_t *counts) {
    size_t crowds = 0;
    for (const pz_cell *c = r->surface->cells; c < r->surface->cells + r->surface->count; c++) {
        const int number = tile_number(r, c);
        if (number < 0 || ++counts[number] != CROWD)
            continue;
        r->tiles[crowds] = (tile){.example = c, .number = number};
        r->slots[number] = (uint32_t)++crowds;
    }
    return crowds;
}

static bool rematch_cell(const rematching *r, int worker, pz_cell *cell) {
    const int number = tile_number(r, cell);
    const uint32_t slot = number < 0 ? 0 : r->slots[number];
    pz_gas_point point = point_of(cell);
    if (slot > 0 && r->tiles[slot - 1].is_accurate)
        point = interpolate(r, &r->tiles[slot - 1], cell);
    else if (!pz_cell_has_densities(cell) || !solve(r, worker, cell, &point))
        return false;
    if (r->with_pressure)
        cell->Pi += cell->P - point.P;
    cell->T = point.T;
    cell->P = point.P;
    memcpy(cell->mu, point.mu, sizeof cell->mu);
    return true;
}

static void rematch_chunk(void *context, size_t chunk, int worker) {
    const rematching *r = context;
    for (size_t i = chunk * CHUNK; i < r->surface->count && i < (chunk + 1) * CHUNK; i++)
        if (!rematch_cell(r, worker, &r->surface->cells[i])) {
            r->unmatched[chunk].cells++;
            r->unmatched[chunk].volume += fabs(pz_cell_volume(&r->surface->cells[i]));
        }
}

static int potentials_of(const pz_surface *surface, const pz_settings *settings) {
    bool has_mu[3];
    for (int a = 0; a < 3; a++)
        has_mu[a] = settings->baryon && surface->mu_min[a] < surface->mu_max[a];
    return has_mu[0] || has_mu[1] || has_mu[2] ? pz_conserved_charges(PZ_CHARGES_AUTO, has_mu) : 0;
}

static pz_status check_densities(const pz_surface *surface, int potentials, pz_error *err) {
    const bool has_mu_B = potentials > 0 && surface->mu_min[0] < surface->mu_max[0];
    bool has_energy = surface->count == 0, has_baryons = !has_mu_B;
    for (size_t i = 0; i < surface->count && !(has_energy && has_baryons); i++) {
        has_energy |= pz_cell_has_densities(&surface->cells[i]);
        has_baryons |= surface->cells[i].n_B != 0.0;
    }
    if (!has_energy)
        return pz_fail(err, PZ_BAD_INPUT,
                       "rematch needs the energy density and the pressure, which this surface "
                       "(%s) does not have",
                       surface->format);
    if (!has_baryons)
        return pz_fail(err, PZ_BAD_INPUT,
                       "rematch needs n_B, since this surface (%s) has mu_B, but n_B is 0 in "
                       "every cell",
                       surface->format);
    return PZ_OK;
}

static double least_mass_per_baryon(const pz_gas *gas) {
    double least = PZ_MAX_MASS;
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++)
        if (s->baryon != 0)
            least = fmin(least, pz_line_of(gas, s).low / abs(s->baryon));
    return least;
}

static pz_status rematch_cells(rematching *r, const pz_gas *gas, int threads, size_t chunks,
                               pz_error *err) {
    pz_surface *surface = r->surface;
    for (int i = 0; i < threads; i++) {
        r->inversions[i].gas = gas;
        r->inversions[i].potentials = r->potentials;
        r->inversions[i].largest_mu_B = fmax(surface->mu_max[0], -surface->mu_min[0]);
    }
    pz_parallel_for(threads, find_crowds(r, r->slots + TILES), fill_tile, r);
    pz_parallel_for(threads, chunks, rematch_chunk, r);

    pz_surface_measure_state(surface);
    surface->is_rematched = true;
    for (size_t chunk = 0; chunk < chunks; chunk++) {
        surface->unmatched.cells += r->unmatched[chunk].cells;
        surface->unmatched.volume += r->unmatched[chunk].volume;
    }
    for (const pz_inversion *i = r->inversions; i < r->inversions + threads; i++)
        if (i->failure.status != PZ_OK)
            return pz_fail(err, i->failure.status, "%s", i->failure.message);
    return PZ_OK;
}

pz_status pz_rematch(pz_surface *surface, const pz_gas *gas, const pz_settings *settings,
                     pz_error *err) {
    const int potentials = potentials_of(surface, settings), threads = pz_thread_count(settings);
    PZ_TRY(pz_lines_check(gas, settings, err));
    PZ_TRY(check_densities(surface, potentials, err));
    const size_t chunks = (surface->count + CHUNK - 1) / CHUNK, crowds = surface->count / CROWD;
    rematching r = {.surface = surface,
                    .with_pressure = settings->rematch == PZ_REMATCH_ALL,
                    .potentials = potentials,
                    .mass_per_baryon = least_mass_per_baryon(gas),
                    .inversions = calloc(threads, sizeof *r.inversions),
                    .slots = calloc(TILES, 2 * sizeof *r.slots), /* with room to count cells */
                    .tiles = calloc(crowds < TILES ? crowds + 1 : TILES, sizeof *r.tiles),
                    .unmatched = calloc(chunks + 1, sizeof *r.unmatched)};
    const pz_status status = r.inversions && r.slots && r.tiles && r.unmatched
                                 ? rematch_cells(&r, gas, threads, chunks, err)
                                 : pz_out_of_memory(err);
    for (int i = 0; r.inversions && i < threads; i++)
        pz_inversion_release(&r.inversions[i]);
    free(r.inversions);
    free(r.slots);
    free(r.tiles);
    free(r.unmatched);
    return status;
}
