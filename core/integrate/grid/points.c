/* The spectrum at momenta that the caller chooses. Only the integral over eta_s is left to do. */
#include "core/integrate/grid/rows.h"
#include "core/integrate/integrator.h"

#include <stdlib.h>

/* One job of the back end has at most so many rows and azimuths. */
enum { ROWS = 8 * PZ_ROW_BLOCK, AZIMUTHS = 2 * PZ_AZIMUTH_BLOCK };

/* A point has no neighbours to average its errors with, so cells count as this much larger. */
static const double EMPHASIS = 100.0;

/* The promised accuracy holds up to this pT, in GeV. */
static const double ACCURATE_PT = 3.0;

/* Each pass over the hard cells multiplies their nodes by NODE_GROWTH. That divides the error of a
 * kink by about 16, so the finer of two results is well within their difference. */
enum { NODE_GROWTH = 4, LAST_NODE_FACTOR = 256 };

typedef struct {
    const pz_momenta *momenta;
    double *values;
    size_t node_factor; /* multiplies the nodes in eta_s that the rules ask for */
    float paper_nodes[PZ_PAPER_ORDER];
} point_table;

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t rounded_up(size_t count, size_t block) {
    return (count + block - 1) / block * block;
}

/* A row is a pair of y and pT. Blocks are filled up with copies of the last row and azimuth. */
static pz_status add_tile(pz_batch *batch, const point_table *table, size_t first_row,
                          size_t first_phi, double degeneracy, pz_error *err) {
    const pz_momenta *m = table->momenta;
    const size_t rows = smaller(m->y.count * m->pT.count - first_row, ROWS);
    const size_t azimuths = smaller(m->phi.count - first_phi, AZIMUTHS);
    float pT[ROWS], exp_y[ROWS], cos_phi[AZIMUTHS], sin_phi[AZIMUTHS];
    for (size_t i = 0; i < ROWS; i++) {
        const size_t row = first_row + smaller(i, rows - 1);
        pT[i] = (float)m->pT.at[row % m->pT.count];
        exp_y[i] = (float)exp(m->y.at[row / m->pT.count]);
    }
    for (size_t k = 0; k < AZIMUTHS; k++) {
        const double phi = m->phi.at[first_phi + smaller(k, azimuths - 1)];
        cos_phi[k] = (float)cos(phi);
        sin_phi[k] = (float)sin(phi);
    }
    const pz_grid_job job = {.work = batch->work,
                             .row_count = rounded_up(rows, PZ_ROW_BLOCK),
                             .pT = pT,
                             .exp_y = exp_y,
                             .azimuth_count = rounded_up(azimuths, PZ_AZIMUTH_BLOCK),
                             .cos_phi = cos_phi,
                             .sin_phi = sin_phi,
                             .cutoff = INFINITY,
                             .boost_invariant = batch->surface->boost_invariant,
                             .reach = (float)batch->precision.reach,
                             .paper_nodes = batch->precision.paper ? table->paper_nodes : NULL};
    double tile[ROWS * AZIMUTHS];
    PZ_TRY(pz_batch_grid(batch, &job, tile, err));
    for (size_t i = 0; i < rows; i++) {
        const size_t y = (first_row + i) / m->pT.count, at_pT = (first_row + i) % m->pT.count;
        for (size_t k = 0; k < azimuths; k++)
            table->values[(y * m->phi.count + first_phi + k) * m->pT.count + at_pT] +=
                degeneracy * tile[i * job.azimuth_count + k];
    }
    return PZ_OK;
}

static pz_status add_points(pz_batch *batch, double degeneracy, void *context, pz_error *err) {
    const point_table *table = context;
    const pz_momenta *m = table->momenta;
    for (size_t i = 0; i < batch->count; i++) {
        const pz_resolution r = pz_resolve(
            &batch->precision, &batch->cells[i], &batch->terms[i], batch->work.species.mass,
            EMPHASIS * pz_batch_share(batch, i), ACCURATE_PT, batch->surface->boost_invariant);
        batch->terms[i].eta_nodes = (uint16_t)smaller(r.eta_nodes * table->node_factor, UINT16_MAX);
    }
    for (size_t row = 0; batch->count > 0 && row < m->y.count * m->pT.count; row += ROWS)
        for (size_t phi = 0; phi < m->phi.count; phi += AZIMUTHS)
            PZ_TRY(add_tile(batch, table, row, phi, degeneracy, err));
    return PZ_OK;
}

static size_t size_of(const pz_momenta *m) {
    return m->y.count * m->phi.count * m->pT.count;
}

/* Overwrites the table's values with the sum over the cells that the batch loads. */
static pz_status sum_cells(pz_integrator *integrator, const pz_species *species, point_table *table,
                           pz_error *err) {
    memset(table->values, 0, size_of(table->momenta) * sizeof *table->values);
    return pz_integrate_species(integrator, species, add_points, table, err);
}

/* Returns the largest difference of two sums over the hard cells. Each difference is measured
 * against the largest value at its pT, to which the other cells add `rest`. */
static double discrepancy(const pz_momenta *m, const double *rest, const double *finer,
                          const double *coarser) {
    double largest = 0.0;
    for (size_t k = 0; k < m->pT.count; k++) {
        double peak = 0.0, difference = 0.0;
        for (size_t i = k; i < size_of(m); i += m->pT.count) {
            peak = fmax(peak, fabs(rest[i] + finer[i]));
            difference = fmax(difference, fabs(finer[i] - coarser[i]));
        }
        if (m->pT.at[k] <= ACCURATE_PT && difference > largest * peak)
            largest = difference / peak;
    }
    return largest;
}

/* Adds the hard cells to the values of `rest`, with ever more nodes until two results agree.
 * `results` has room for two tables. */
static pz_status add_hard_cells(pz_integrator *integrator, const pz_species *species,
                                const point_table *rest, double *results, pz_error *err) {
    const size_t size = size_of(rest->momenta);
    const double promise = integrator->batch.precision.promise;
    point_table hard = *rest;
    hard.values = results;
    PZ_TRY(sum_cells(integrator, species, &hard, err));
    double estimate = INFINITY;
    while (estimate > promise && hard.node_factor < LAST_NODE_FACTOR) {
        memcpy(results + size, results, size * sizeof *results);
        hard.node_factor *= NODE_GROWTH;
        PZ_TRY(sum_cells(integrator, species, &hard, err));
        estimate = discrepancy(rest->momenta, rest->values, results, results + size);
    }
    for (size_t i = 0; i < size; i++)
        rest->values[i] += results[i];
    if (estimate > promise)
        integrator->missed_accuracy = fmax(integrator->missed_accuracy, estimate);
    return PZ_OK;
}

pz_status pz_spectrum_at(pz_integrator *integrator, const pz_species *species,
                         const pz_momenta *momenta, double *values, pz_error *err) {
    point_table table = {.momenta = momenta, .node_factor = 1};
    table.values = values;
    const pz_gauss paper_rule = pz_gauss_rule(PZ_PAPER_ORDER);
    pz_set_paper_nodes(&paper_rule, table.paper_nodes);

    pz_batch *batch = &integrator->batch;
    static const pz_layout without_bins = {.boost_invariant = true};
    bool *is_hard = NULL;
    if (batch->surface->boost_invariant)
        PZ_TRY(pz_find_hard_cells(batch, integrator->ratings, &without_bins, &is_hard, err));
    batch->is_hard = is_hard;
    pz_status status = sum_cells(integrator, species, &table, err);
    if (status == PZ_OK && is_hard) {
        double *results = calloc(2 * size_of(momenta) + 1, sizeof *results);
        batch->loads_hard = true;
        status = results ? add_hard_cells(integrator, species, &table, results, err)
                         : pz_out_of_memory(err);
        batch->loads_hard = false;
        free(results);
    }
    batch->is_hard = NULL;
    free(is_hard);
    return status;
}

double pz_spectrum_missed_accuracy(const pz_integrator *integrator) {
    return integrator->missed_accuracy;
}
