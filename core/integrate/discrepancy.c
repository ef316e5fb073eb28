#include "core/integrate/discrepancy.h"

#include <math.h>

static const double HIGHEST_PT = 3.0; /* GeV */

/* The far tails begin at these fractions of the peak, in pT and along any other axis. */
static const double PT_TAIL = 1e-6, TAIL = 0.1;

/* Single bins in phi at one pT may be this many times less accurate than the rest. */
static const double PHI_BIN_SLACK = 10.0;

/* Polarizations may be this many times less accurate, and count as no smaller than the second. */
static const double SPIN_SLACK = 2.0, LEAST_SPIN = 1e-4;

typedef struct {
    const pz_layout *layout;
    const double *better, *other;
    pz_discrepancy largest;
} comparison;

static const double *values_at(const comparison *c, pz_table_id table, size_t entry) {
    return c->better + c->layout->offset[table] + entry;
}

static double peak_of(const comparison *c, pz_table_id table, size_t first, size_t count) {
    double peak = 0.0;
    for (size_t i = first; i < first + count; i++)
        peak = fmax(peak, fabs(*values_at(c, table, i)));
    return peak;
}

/* Measures the differences in `count` entries against `scale`. */
static void compare(comparison *c, pz_table_id table, size_t first, size_t count, double scale) {
    first += c->layout->offset[table];
    for (size_t i = first; i < first + count; i++) {
        const double difference = fabs(c->better[i] - c->other[i]);
        const double size = difference == 0.0 ? 0.0 : difference / scale;
        if (isnan(difference) || size > c->largest.size)
            c->largest = (pz_discrepancy){isnan(difference) ? INFINITY : size, table};
    }
}

static void compare_density(comparison *c, pz_table_id table) {
    const size_t count = c->layout->offset[table + 1] - c->layout->offset[table];
    /* With boost invariance, all of dN/deta_s but its plateau is the tail of the window in y. */
    const bool has_plateau = table == PZ_TABLE_ETA_S && c->layout->boost_invariant;
    const double floor = (has_plateau ? 1.0 : TAIL) * peak_of(c, table, 0, count);
    for (size_t i = 0; i < count; i++)
        compare(c, table, i, 1, fmax(fabs(*values_at(c, table, i)), floor));
}

/* The tables of one rapidity, whose errors may be larger by `slack`. */
static void compare_slice(comparison *c, size_t slice, double slack) {
    compare(c, PZ_TABLE_PHI, slice * PZ_PHI_BINS, PZ_PHI_BINS,
            slack * peak_of(c, PZ_TABLE_PHI, slice * PZ_PHI_BINS, PZ_PHI_BINS));
    compare(c, PZ_TABLE_MEAN_PT, slice, 1, slack * fabs(*values_at(c, PZ_TABLE_MEAN_PT, slice)));
    compare(c, PZ_TABLE_COS, slice * PZ_HARMONICS, PZ_HARMONICS, slack);
    compare(c, PZ_TABLE_SIN, slice * PZ_HARMONICS, PZ_HARMONICS, slack);

    const pz_axis *pT = &c->layout->axes[PZ_AXIS_PT];
    const double floor = PT_TAIL * peak_of(c, PZ_TABLE_PT, slice * pT->count, pT->count);
    for (size_t k = 0; k < pT->count; k++) {
        const size_t entry = slice * pT->count + k;
        const double value = fabs(*values_at(c, PZ_TABLE_PT, entry));
        if (pT->points[k] > HIGHEST_PT)
            continue;
        const double scale = slack * fmax(value, floor);
        compare(c, PZ_TABLE_PT, entry, 1, scale);
        compare(c, PZ_TABLE_PT_COS, entry * PZ_HARMONICS, PZ_HARMONICS, scale / value);
        compare(c, PZ_TABLE_PT_SIN, entry * PZ_HARMONICS, PZ_HARMONICS, scale / value);
        const double peak = peak_of(c, PZ_TABLE_PT_PHI, entry * PZ_PHI_BINS, PZ_PHI_BINS);
        compare(c, PZ_TABLE_PT_PHI, entry * PZ_PHI_BINS, PZ_PHI_BINS,
                PHI_BIN_SLACK * fmax(scale, slack * peak));
    }
}

/* A polarization is measured against the largest entry of its table. Symmetry can make a table
 * vanish, and it is then measured against the largest polarization in any bin of phi. */
static void compare_spin(comparison *c, size_t slice, double slack) {
    const pz_axis *pT = &c->layout->axes[PZ_AXIS_PT];
    const size_t by_phi = (size_t)3 * PZ_PHI_BINS;
    const double floor =
        fmax(TAIL * peak_of(c, PZ_TABLE_P_PHI, slice * by_phi, by_phi), LEAST_SPIN);
    const double rare = PT_TAIL * peak_of(c, PZ_TABLE_PT, slice * pT->count, pT->count);
    for (pz_table_id table = 0; pz_table_is_spin(table); table++) {
        const pz_observable shape = pz_layout_describe(c->layout, table);
        const size_t count = shape.size / shape.axes[0]->count, first = slice * count;
        const double scale = SPIN_SLACK * slack * fmax(peak_of(c, table, first, count), floor);
        for (size_t i = first; i < first + count; i++) {
            const pz_averaged over = pz_layout_averaged(table, i);
            if (over.table != PZ_TABLE_PT || (pT->points[over.first % pT->count] <= HIGHEST_PT &&
                                              *values_at(c, PZ_TABLE_PT, over.first) > rare))
                compare(c, table, i, 1, scale);
        }
    }
}

static void compare_momentum(comparison *c) {
    const size_t slices = c->layout->axes[PZ_AXIS_SLICE].count;
    const double floor = TAIL * peak_of(c, PZ_TABLE_PHI, 0, slices * PZ_PHI_BINS);
    for (size_t slice = 0; slice < slices; slice++) {
        const double peak = peak_of(c, PZ_TABLE_PHI, slice * PZ_PHI_BINS, PZ_PHI_BINS);
        compare_slice(c, slice, fmax(floor / peak, 1.0));
        if (c->layout->spin)
            compare_spin(c, slice, fmax(floor / peak, 1.0));
    }
    compare_density(c, PZ_TABLE_Y);
    compare_density(c, PZ_TABLE_ETA);
}

pz_discrepancy pz_discrepancy_of(const pz_layout *layout, const double *better,
                                 const double *other) {
    comparison c = {layout, better, other, {0.0, layout->first}};
    if (layout->momentum)
        compare_momentum(&c);
    for (pz_table_id table = PZ_TABLE_TAU; table < layout->end; table++)
        compare_density(&c, table);
    return c.largest;
}
