#include "core/observe/layout.h"

#include "core/surface/cell.h"

#include <stdlib.h>

enum { PAPER_PT_COUNT = 100, MAX_OWN_BINS = 1000, MAX_ENTRIES = 1 << 27 };

/* A hadron's rapidity differs from its cell's by more than this less than once in 1e5. */
static const double THERMAL_REACH = 3.5;

static const struct {
    const char *name, *unit;
    bool radial; /* a bin's measure is x dx */
} axis_rows[PZ_AXES] = {
    [PZ_AXIS_Y] = {"y", "", false},         [PZ_AXIS_SLICE] = {"y", "", false},
    [PZ_AXIS_PT] = {"pT", "GeV", true},     [PZ_AXIS_PHI] = {"phi", "", false},
    [PZ_AXIS_HARMONIC] = {"n", "", false},  [PZ_AXIS_ETA] = {"eta", "", false},
    [PZ_AXIS_ETA_S] = {"eta_s", "", false}, [PZ_AXIS_SLAB] = {"eta_s", "", false},
    [PZ_AXIS_TAU] = {"tau", "fm", true},    [PZ_AXIS_R] = {"r", "fm", true},
    [PZ_AXIS_PHI_S] = {"phi_s", "", false}, [PZ_AXIS_COMPONENT] = {"component", "", false},
};

typedef enum { DENSITY, PER_2PI, MEAN_AT_PT, MEAN_AT_PHI, MEAN } table_sort;

#define AXES1(a)    \
    1, {            \
        PZ_AXIS_##a \
    }
#define AXES2(a, b)              \
    2, {                         \
        PZ_AXIS_##a, PZ_AXIS_##b \
    }
#define AXES3(a, b, c)                        \
    3, {                                      \
        PZ_AXIS_##a, PZ_AXIS_##b, PZ_AXIS_##c \
    }

/* In the order of pz_table_id. The paper defines the pT spectrum in Eq. (25), the flow
 * in Eq. (28), and the distributions in tau and r in Eq. (26) and Eq. (27). */
static const struct {
    const char *name, *formula, *unit;
    table_sort sort;
    unsigned rank;
    pz_axis_id axes[PZ_MAX_AXES];
} table_rows[PZ_TABLES] = {
    {"polarization", "<P>", "", MEAN, AXES2(SLICE, COMPONENT)},
    {"polarization_pT", "<P>", "", MEAN_AT_PT, AXES3(SLICE, PT, COMPONENT)},
    {"polarization_phi", "<P>", "", MEAN_AT_PHI, AXES3(SLICE, PHI, COMPONENT)},
    {"Pz_sin2phi", "<P_z sin 2 phi>", "", MEAN, AXES1(SLICE)},
    {"Pz_sin2phi_pT", "<P_z sin 2 phi>", "", MEAN_AT_PT, AXES2(SLICE, PT)},
    {"dN_pTdpTdphidy", "dN/(pT dpT dphi dy)", "1/GeV^2", DENSITY, AXES3(SLICE, PT, PHI)},
    {"dN_2pipTdpTdy", "dN/(2 pi pT dpT dy)", "1/GeV^2", PER_2PI, AXES2(SLICE, PT)},
    {"vn_pT_real", "<cos n phi>", "", MEAN_AT_PT, AXES3(SLICE, PT, HARMONIC)},
    {"vn_pT_imag", "<sin n phi>", "", MEAN_AT_PT, AXES3(SLICE, PT, HARMONIC)},
    {"dN_dy", "dN/dy", "", DENSITY, AXES1(Y)},
    {"dN_deta", "dN/deta", "", DENSITY, AXES1(ETA)},
    {"dN_dphidy", "dN/(dphi dy)", "", DENSITY, AXES2(SLICE, PHI)},
    {"mean_pT", "<pT>", "GeV", MEAN, AXES1(SLICE)},
    {"vn_real", "<cos n phi>", "", MEAN, AXES2(SLICE, HARMONIC)},
    {"vn_imag", "<sin n phi>", "", MEAN, AXES2(SLICE, HARMONIC)},
    {"dN_taudtaudetas", "dN/(tau dtau deta_s)", "1/fm^2", DENSITY, AXES2(SLAB, TAU)},
    {"dN_2pirdrdetas", "dN/(2 pi r dr deta_s)", "1/fm^2", PER_2PI, AXES2(SLAB, R)},
    {"dN_dphisdetas", "dN/(dphi_s deta_s)", "", DENSITY, AXES2(SLAB, PHI_S)},
    {"dN_detas", "dN/deta_s", "", DENSITY, AXES1(ETA_S)},
    {"direct_dN_2pipTdpTdy", "dN/(2 pi pT dpT dy) before decays", "1/GeV^2", PER_2PI,
     AXES2(SLICE, PT)},
    {"direct_dN_dy", "dN/dy before decays", "", DENSITY, AXES1(Y)},
};

static pz_grid bins(double low, double high, size_t count) {
    return (pz_grid){.binned = true, .count = count, .low = low, .high = high};
}

/* Bins of the given width, or a multiple of it if they would be too many, that hold `low` and
 * `high`. An edge lies at `phase` widths from 0. */
static pz_grid covering(double low, double high, double width, double phase) {
    width *= ceil((high - low) / (width * MAX_OWN_BINS) + 1e-9);
    const double first = floor(low / width - phase - (low != 0.0 ? 1e-6 : 0.0));
    const double end = floor(high / width - phase + 1e-6) + 1.0;
    return bins((first + phase) * width, (end + phase) * width, (size_t)(end - first));
}

/* Since |eta| > |y|, the bins of pseudorapidity reach further out. */
static pz_grid widened(pz_grid y) {
    if (!y.binned)
        return y;
    const double width = (y.high - y.low) / (double)y.count;
    const double extra = fmin(ceil(2.0 / width), (double)y.count);
    return bins(y.low - extra * width, y.high + extra * width, y.count + 2 * (size_t)extra);
}

typedef struct {
    double tau, r, eta_low, eta_high;
    double y_low, y_high; /* of the fluid */
} extent;

static extent extent_of(const pz_surface *surface) {
    extent e = {0};
    for (size_t i = 0; i < surface->count; i++) {
        const pz_cell *c = &surface->cells[i];
        const double y = surface->boost_invariant ? 0.0 : pz_cell_rapidity(c);
        if (i == 0)
            e = (extent){0.0, 0.0, c->eta, c->eta, y, y};
        e = (extent){fmax(e.tau, c->tau),     fmax(e.r, sqrt(c->x * c->x + c->y * c->y)),
                     fmin(e.eta_low, c->eta), fmax(e.eta_high, c->eta),
                     fmin(e.y_low, y),        fmax(e.y_high, y)};
    }
    return e;
}

/* Without `points`, a grid of points has those at the centres of its bins. */
static pz_status make_axis(pz_axis_id id, pz_grid grid, pz_axis *axis, pz_error *err) {
    double *points = calloc(2 * grid.count + 1, sizeof *points);
    if (!points)
        return pz_out_of_memory(err);
    double *edges = points + grid.count;
    const double n = (double)grid.count;
    for (size_t i = 0; i <= grid.count; i++)
        edges[i] = (grid.low * (n - i) + grid.high * i) / n;
    for (size_t i = 0; i < grid.count; i++)
        points[i] = grid.points && !grid.binned
                        ? grid.points[i]
                        : (grid.low * (n - i - 0.5) + grid.high * (i + 0.5)) / n;
    *axis = (pz_axis){axis_rows[id].name, axis_rows[id].unit, grid.count, points,
                      grid.binned ? edges : NULL};
    return PZ_OK;
}

static void choose_grids(const pz_surface *surface, const pz_settings *settings, bool binned,
                         pz_grid grids[PZ_AXES]) {
    const bool invariant = surface->boost_invariant;
    const extent e = extent_of(surface);
    const double y_max = settings->y_max, reach = y_max + THERMAL_REACH;
    const pz_grid paper = {.binned = binned, .count = PAPER_PT_COUNT, .high = 3.0};
    const pz_grid y = settings->y.given ? settings->y
                      : !binned         ? (pz_grid){.count = 1}
                      : invariant
                          ? bins(-y_max, y_max, 20)
                          : covering(e.y_low - THERMAL_REACH, e.y_high + THERMAL_REACH, 0.5, 0.0);

    grids[PZ_AXIS_Y] = y;
    grids[PZ_AXIS_SLICE] = invariant ? bins(-y_max, y_max, 1) : y;
    grids[PZ_AXIS_PT] = settings->pt.given ? settings->pt : paper;
    grids[PZ_AXIS_PHI] = grids[PZ_AXIS_PHI_S] = bins(0.0, 2.0 * M_PI, PZ_PHI_BINS);
    grids[PZ_AXIS_HARMONIC] =
        (pz_grid){.count = PZ_HARMONICS, .low = 0.5, .high = PZ_HARMONICS + 0.5};
    grids[PZ_AXIS_COMPONENT] = (pz_grid){.count = 3, .low = 0.5, .high = 3.5};
    grids[PZ_AXIS_ETA] = widened(y);
    grids[PZ_AXIS_ETA_S] =
        invariant ? covering(-reach, reach, 0.1, 0.5) : covering(e.eta_low, e.eta_high, 0.1, 0.5);
    grids[PZ_AXIS_SLAB] =
        invariant ? grids[PZ_AXIS_SLICE] : covering(e.eta_low, e.eta_high, 1.0, 0.5);
    grids[PZ_AXIS_TAU] = covering(0.0, e.tau, 0.1, 0.0);
    grids[PZ_AXIS_R] = covering(0.0, e.r, 0.2, 0.0);
}

static pz_status require_bins(const char *name, const pz_grid *grid, pz_error *err) {
    if (grid->given && !grid->binned)
        return pz_fail(err, PZ_BAD_SETTING,
                       "%s: histograms need bins, written low:high:count, and not points", name);
    return PZ_OK;
}

pz_status pz_layout_build(const pz_surface *surface, const pz_settings *settings, bool binned,
                          pz_layout *layout, pz_error *err) {
    *layout = (pz_layout){.boost_invariant = surface->boost_invariant,
                          .momentum = settings->observables != PZ_OBSERVE_SPACETIME,
                          .spacetime = settings->observables != PZ_OBSERVE_MOMENTUM};
    layout->spin = layout->momentum && settings->polarization != PZ_POLARIZATION_OFF;
    layout->first = layout->spin ? PZ_TABLE_P : layout->momentum ? PZ_TABLE_PT_PHI : PZ_TABLE_TAU;
    layout->end = layout->spacetime ? PZ_TABLE_DIRECT_PT : PZ_TABLE_TAU;
    if (binned) {
        PZ_TRY(require_bins("pt", &settings->pt, err));
        PZ_TRY(require_bins("y", &settings->y, err));
    }
    pz_grid grids[PZ_AXES];
    choose_grids(surface, settings, binned, grids);
    for (pz_axis_id id = 0; id < PZ_AXES; id++)
        PZ_TRY(make_axis(id, grids[id], &layout->axes[id], err));
    const pz_grid *window = &grids[PZ_AXIS_SLICE];
    layout->y_low = window->binned ? window->low : -INFINITY;
    layout->y_high = window->binned ? window->high : INFINITY;

    for (pz_table_id table = 0; table < PZ_TABLES; table++) {
        if (table >= layout->first && table < layout->end)
            layout->size += pz_layout_describe(layout, table).size;
        layout->offset[table + 1] = layout->size;
    }
    if (layout->size > MAX_ENTRIES)
        return pz_fail(err, PZ_BAD_SETTING,
                       "pt and y: tables of %zu by %zu are too large; use coarser grids",
                       grids[PZ_AXIS_PT].count, window->count);
    return PZ_OK;
}

void pz_layout_add_direct(pz_layout *layout) {
    layout->direct = true;
    for (pz_table_id table = PZ_TABLE_DIRECT_PT; table < PZ_TABLES; table++)
        layout->offset[table + 1] = layout->size += pz_layout_describe(layout, table).size;
}

pz_table_id pz_layout_table(const pz_layout *layout, size_t index) {
    const size_t usual = layout->end - layout->first;
    if (index < usual)
        return (pz_table_id)(layout->first + index);
    const size_t direct = layout->direct ? PZ_TABLES - PZ_TABLE_DIRECT_PT : 0;
    return index - usual < direct ? (pz_table_id)(PZ_TABLE_DIRECT_PT + (index - usual)) : PZ_TABLES;
}

void pz_layout_release(pz_layout *layout) {
    for (pz_axis_id id = 0; id < PZ_AXES; id++)
        free((void *)layout->axes[id].points);
}

pz_observable pz_layout_describe(const pz_layout *layout, pz_table_id table) {
    pz_observable o = {.name = table_rows[table].name,
                       .formula = table_rows[table].formula,
                       .unit = table_rows[table].unit,
                       .rank = table_rows[table].rank,
                       .size = 1};
    for (size_t k = 0; k < o.rank; k++) {
        o.axes[k] = &layout->axes[table_rows[table].axes[k]];
        o.size *= o.axes[k]->count;
    }
    return o;
}

bool pz_table_is_mean(pz_table_id table) {
    return table_rows[table].sort >= MEAN_AT_PT;
}

static double measure(const pz_layout *layout, pz_table_id table, size_t entry) {
    double product = table_rows[table].sort == PER_2PI ? 2.0 * M_PI : 1.0;
    for (size_t k = table_rows[table].rank; k-- > 0;) {
        const pz_axis_id id = table_rows[table].axes[k];
        const pz_axis *axis = &layout->axes[id];
        const size_t i = entry % axis->count;
        entry /= axis->count;
        if (axis->edges)
            product *= (axis->edges[i + 1] - axis->edges[i]) *
                       (axis_rows[id].radial ? axis->points[i] : 1.0);
    }
    return product;
}

size_t pz_table_series(pz_table_id table) {
    const pz_axis_id last = table_rows[table].axes[table_rows[table].rank - 1];
    return last == PZ_AXIS_HARMONIC ? PZ_HARMONICS : last == PZ_AXIS_COMPONENT ? 3 : 1;
}

pz_averaged pz_layout_averaged(pz_table_id table, size_t entry) {
    const size_t row = entry / pz_table_series(table);
    if (table_rows[table].sort == MEAN)
        return (pz_averaged){PZ_TABLE_PHI, row * PZ_PHI_BINS, PZ_PHI_BINS};
    return (pz_averaged){table_rows[table].sort == MEAN_AT_PT ? PZ_TABLE_PT : PZ_TABLE_PHI, row, 1};
}

double pz_layout_divisor(const pz_layout *layout, const double *sums, pz_table_id table,
                         size_t entry) {
    if (!pz_table_is_mean(table))
        return measure(layout, table, entry);
    const pz_averaged over = pz_layout_averaged(table, entry);
    double count = 0.0;
    for (size_t i = over.first; i < over.first + over.count; i++)
        count += sums[layout->offset[over.table] + i];
    return count;
}

static void normalise_tables(const pz_layout *layout, bool means, double *sums) {
    for (pz_table_id table = 0; table < PZ_TABLES; table++) {
        if (pz_table_is_mean(table) != means)
            continue;
        for (size_t i = layout->offset[table]; i < layout->offset[table + 1]; i++) {
            const double divisor =
                pz_layout_divisor(layout, sums, table, i - layout->offset[table]);
            sums[i] = divisor != 0.0 ? sums[i] / divisor : 0.0;
        }
    }
}

/* The means come first, since they divide by the sums of densities. */
void pz_layout_normalise(const pz_layout *layout, double *sums) {
    normalise_tables(layout, true, sums);
    normalise_tables(layout, false, sums);
}

size_t pz_azimuth_bin(double x, double y) {
    return (size_t)floor(atan2(y, x) * (PZ_PHI_BINS / (2.0 * M_PI)) + PZ_PHI_BINS) % PZ_PHI_BINS;
}

/* Hydrodynamic grids put cells on the edges of bins. Rounding must not choose their side. */
static size_t bin_of_cell(const pz_axis *axis, double x) {
    return (size_t)pz_axis_bin(axis, x + 1e-9);
}

pz_place pz_layout_place(const pz_layout *layout, const pz_cell *cell) {
    const pz_axis *axes = layout->axes, *tau = &axes[PZ_AXIS_TAU], *r = &axes[PZ_AXIS_R];
    const bool invariant = layout->boost_invariant;
    const size_t slab = invariant ? 0 : bin_of_cell(&axes[PZ_AXIS_SLAB], cell->eta);
    const size_t *offset = layout->offset;
    return (pz_place){
        .tau = offset[PZ_TABLE_TAU] + slab * tau->count + bin_of_cell(tau, cell->tau),
        .r = offset[PZ_TABLE_R] + slab * r->count +
             bin_of_cell(r, sqrt(cell->x * cell->x + cell->y * cell->y)),
        .phi_s = offset[PZ_TABLE_PHI_S] + slab * PZ_PHI_BINS + pz_azimuth_bin(cell->x, cell->y),
        .eta_s =
            offset[PZ_TABLE_ETA_S] + (invariant ? 0 : bin_of_cell(&axes[PZ_AXIS_ETA_S], cell->eta)),
    };
}
