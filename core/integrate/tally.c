#include "core/integrate/tally.h"

#include <math.h>

static double *table_of(const pz_tally *tally, pz_table_id table) {
    return tally->sums + tally->layout->offset[table];
}

/* Adds to one entry of a table whose last axis has `count` values. */
static void add_run(const pz_tally *tally, pz_table_id table, size_t entry, size_t count,
                    double weight, const double *values) {
    double *restrict sums = table_of(tally, table) + entry * count;
    for (size_t k = 0; k < count; k++)
        sums[k] += weight * values[k];
}

void pz_tally_at_pT(const pz_tally *tally, size_t slice, size_t entry, double weight,
                    const pz_phi_moments *moments) {
    entry += slice * tally->layout->axes[PZ_AXIS_PT].count;
    add_run(tally, PZ_TABLE_PT, entry, 1, weight, moments->of);
    add_run(tally, PZ_TABLE_PT_COS, entry, PZ_HARMONICS, weight, moments->of + PZ_MOMENT_COS);
    add_run(tally, PZ_TABLE_PT_SIN, entry, PZ_HARMONICS, weight, moments->of + PZ_MOMENT_SIN);
    add_run(tally, PZ_TABLE_PT_PHI, entry, PZ_PHI_BINS, weight, moments->of + PZ_MOMENT_BIN);
}

void pz_tally_integrated(const pz_tally *tally, size_t slice, double weight,
                         const pz_phi_moments *moments, double pT_sum) {
    add_run(tally, PZ_TABLE_MEAN_PT, slice, 1, weight, &pT_sum);
    add_run(tally, PZ_TABLE_COS, slice, PZ_HARMONICS, weight, moments->of + PZ_MOMENT_COS);
    add_run(tally, PZ_TABLE_SIN, slice, PZ_HARMONICS, weight, moments->of + PZ_MOMENT_SIN);
    add_run(tally, PZ_TABLE_PHI, slice, PZ_PHI_BINS, weight, moments->of + PZ_MOMENT_BIN);
}

double pz_rapidity_within(const pz_layout *layout, double mass, double pT, double eta) {
    const double y = asinh(pT * sinh(eta) / sqrt(mass * mass + pT * pT));
    return fmin(fmax(y, layout->y_low), layout->y_high);
}

double pz_rapidity_slope(double mass, double pT, double eta) {
    const double p = pT * cosh(eta);
    return p / sqrt(mass * mass + p * p);
}

void pz_tally_invariant_eta(const pz_tally *tally, double pT, double per_rapidity) {
    const pz_layout *layout = tally->layout;
    const pz_axis *eta = &layout->axes[PZ_AXIS_ETA];
    double *sums = table_of(tally, PZ_TABLE_ETA);
    if (!eta->edges) {
        for (size_t i = 0; i < eta->count; i++)
            sums[i] += per_rapidity * pz_rapidity_slope(tally->mass, pT, eta->points[i]);
        return;
    }
    double low = pz_rapidity_within(layout, tally->mass, pT, eta->edges[0]);
    for (size_t i = 0; i < eta->count; i++) {
        const double high = pz_rapidity_within(layout, tally->mass, pT, eta->edges[i + 1]);
        sums[i] += per_rapidity * (high - low);
        low = high;
    }
}

void pz_tally_finish(const pz_tally *tally) {
    const pz_layout *layout = tally->layout;
    const pz_axis *y = &layout->axes[PZ_AXIS_Y];
    for (size_t i = 0; i < y->count; i++) {
        double count = pz_layout_divisor(layout, tally->sums, PZ_TABLE_MEAN_PT,
                                         layout->boost_invariant ? 0 : i);
        if (layout->boost_invariant && y->edges)
            count *=
                fmax(fmin(y->edges[i + 1], layout->y_high) - fmax(y->edges[i], layout->y_low), 0.0);
        table_of(tally, PZ_TABLE_Y)[i] = count;
    }
    for (pz_table_id table = 0; layout->boost_invariant && table < PZ_TABLE_TAU; table++)
        if (table != PZ_TABLE_Y && table != PZ_TABLE_ETA)
            for (size_t i = layout->offset[table]; i < layout->offset[table + 1]; i++)
                tally->sums[i] *= layout->y_high - layout->y_low;
}
