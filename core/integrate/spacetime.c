#include "core/integrate/spacetime.h"

#include "core/integrate/lattice/histogram.h"

#include <stdlib.h>

/* The distribution in |y - eta_s| is kept on nodes at k / DY_SCALE. */
enum { DY_NODES = 2048, DY_SCALE = 256 };

static void add_at(double *sums, pz_place place, double amount, bool with_eta_s) {
    sums[place.tau] += amount;
    sums[place.r] += amount;
    sums[place.phi_s] += amount;
    if (with_eta_s)
        sums[place.eta_s] += amount;
}

pz_status pz_spacetime_open(pz_spacetime *spacetime, const pz_batch *batch, const pz_layout *layout,
                            pz_error *err) {
    const pz_surface *surface = batch->surface;
    *spacetime = (pz_spacetime){layout, calloc(layout->size, sizeof(double)),
                                calloc(pz_batch_length(surface), sizeof(pz_place)),
                                calloc(pz_batch_length(surface), sizeof(int))};
    if (!spacetime->bin_sizes || !spacetime->places || !spacetime->lattice_log2)
        return pz_out_of_memory(err);
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++)
        add_at(spacetime->bin_sizes, pz_layout_place(layout, cell), pz_batch_cell_size(batch, cell),
               true);
    return PZ_OK;
}

void pz_spacetime_close(pz_spacetime *spacetime) {
    free(spacetime->bin_sizes);
    free(spacetime->places);
    free(spacetime->lattice_log2);
}

/* A window that cuts through a cell's emission is a step in its integrand, which takes many more
 * points than a kink. The distance of 2.5 in rapidity and the factor 16 are empirical. */
static double cost_of_window(const pz_layout *layout, const pz_cell *cell) {
    const double y = pz_cell_rapidity(cell);
    return fmin(fabs(y - layout->y_low), fabs(y - layout->y_high)) < 2.5 ? 16.0 : 1.0;
}

typedef struct {
    pz_spacetime *spacetime;
    const pz_batch *batch;
} placing;

/* Finds each cell's bins. Every bin must be accurate by itself, so a cell's lattice is chosen by
 * its share of the emptiest bin that it lies in. */
static void place_cells(void *context, size_t first, size_t end) {
    pz_spacetime *spacetime = ((const placing *)context)->spacetime;
    const pz_batch *batch = ((const placing *)context)->batch;
    const pz_layout *layout = spacetime->layout;
    const double *sizes = spacetime->bin_sizes;
    for (size_t i = first; i < end; i++) {
        const pz_cell *cell = &batch->surface->cells[batch->origins[i].index];
        const pz_place p = spacetime->places[i] = pz_layout_place(layout, cell);
        const double smallest =
            fmin(fmin(sizes[p.tau], sizes[p.r]), fmin(sizes[p.phi_s], sizes[p.eta_s]));
        const double points = pz_yield_points(&batch->precision, batch->origins[i].size / smallest);
        const double needed =
            points * (layout->boost_invariant ? 1.0 : cost_of_window(layout, cell));
        spacetime->lattice_log2[i] = pz_lattice_log2_of_pass(&batch->precision, needed, 2);
    }
}

void pz_spacetime_load(pz_spacetime *spacetime, const pz_batch *batch) {
    pz_pool_for(batch->pool, batch->count, 256, place_cells, &(placing){spacetime, batch});
}

static void bin_dy(const void *context, const pz_cell *cell, double weight, float p_tau, pz_vec3 p,
                   double *histogram) {
    (void)context;
    (void)cell;
    const float p_eta = fabsf(p.z);
    const float dy = 0.5F * logf((p_tau + p_eta) / pz_maxf(p_tau - p_eta, 1e-7F * p_tau));
    pz_spread(histogram, DY_NODES, DY_SCALE * dy, weight);
}

/* Returns the sum over hadrons of max(y - eta_s - x, 0), given its values at the nodes. The number
 * of hadrons in a window of y and a bin of eta_s is a sum of four of these. The distribution is
 * even in y - eta_s, which gives the sum for x < 0 and keeps the plateau exact. A boost-invariant
 * cell has no vector along z that could break this symmetry, and a user's weight must keep it (see
 * pz_check_even_weights). */
static double excess_over(const double *excess, double total, double x) {
    const double position = fmin(fabs(x) * DY_SCALE, DY_NODES - 2);
    const ptrdiff_t k = (ptrdiff_t)position;
    return excess[k] + (position - k) * (excess[k + 1] - excess[k]) + total * fmax(-x, 0.0);
}

/* With boost invariance, dN/deta_s is the window in y, smeared by the distribution in y - eta_s.
 * The number of lattice points for the whole surface is an empirical function of the tolerance.
 * The tests in tests/physics/test_spectra_*.c hold this table's integral, but not that function. */
static pz_status add_smeared_window(const pz_layout *layout, pz_batch *batch, double total,
                                    double *sums, pz_error *err) {
    const double points = 0.1 / pow(batch->precision.tolerance, 1.75);
    for (size_t i = 0; i < batch->count; i++)
        batch->terms[i].log2_nodes =
            pz_lattice_log2_of_pass(&batch->precision, points * pz_batch_share(batch, i), 1);
    double nodes[DY_NODES] = {0.0}, excess[DY_NODES] = {0.0}, beyond = 0.0;
    PZ_TRY(pz_histogram_points(batch, &batch->work, bin_dy, NULL, nodes, DY_NODES, err));
    for (size_t k = DY_NODES - 1; k-- > 0;) {
        beyond += 0.5 * nodes[k + 1];
        excess[k] = excess[k + 1] + beyond / DY_SCALE;
    }
    const pz_axis *eta_s = &layout->axes[PZ_AXIS_ETA_S];
    for (size_t i = 0; i < eta_s->count; i++) {
        /* Bins are mirrored to eta_s > 0, where nothing cancels. */
        const double side = eta_s->points[i] < 0.0 ? -1.0 : 1.0;
        const double a = side * eta_s->edges[i], b = side * eta_s->edges[i + 1];
        sums[layout->offset[PZ_TABLE_ETA_S] + i] +=
            side * (excess_over(excess, total, a - layout->y_high) -
                    excess_over(excess, total, b - layout->y_high) -
                    excess_over(excess, total, a - layout->y_low) +
                    excess_over(excess, total, b - layout->y_low));
    }
    return PZ_OK;
}

pz_status pz_integrate_spacetime(const pz_spacetime *spacetime, pz_batch *batch, double *sums,
                                 pz_error *err) {
    const pz_layout *layout = spacetime->layout;
    const bool invariant = layout->boost_invariant;
    for (size_t i = 0; i < batch->count; i++)
        batch->terms[i].log2_nodes = spacetime->lattice_log2[i];
    PZ_TRY(pz_batch_yields(batch, invariant ? -INFINITY : layout->y_low,
                           invariant ? INFINITY : layout->y_high, err));
    const double length = invariant ? layout->y_high - layout->y_low : 1.0;
    double total = 0.0;
    for (size_t i = 0; i < batch->count; i++) {
        add_at(sums, spacetime->places[i], length * batch->yields[i].hadrons, !invariant);
        total += batch->yields[i].hadrons;
    }
    return invariant ? add_smeared_window(layout, batch, total, sums, err) : PZ_OK;
}
