#include "module/is3d/points.h"

#include "config/table.h"
#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "core/base/memory.h"

/* One job of the back end. */
enum { ROWS = 8 * PZ_ROW_BLOCK, AZIMUTHS = 2 * PZ_AZIMUTH_BLOCK };

/* A point has no neighbours to average its errors with, so cells count as this much larger. */
#define EMPHASIS 100.0

typedef struct {
    pz_points *points;
    double low, high;
} bounded;

static pz_status add_point(void *context, pz_line line, pz_error *err) {
    const bounded *grid = context;
    pz_points *points = grid->points;
    double value;
    if (pz_has_decimal_commas(line.text))
        pz_turn_commas_to_points(line.text);
    const pz_row_scan scan = pz_parse_row(line.text, line.length, &value, 1);
    if (scan.stray)
        return pz_fail(err, PZ_BAD_INPUT, "'%.*s' is not a number",
                       (int)(scan.stray_length < 80 ? scan.stray_length : 80), scan.stray);
    if (scan.count == 0)
        return PZ_OK;
    if (!(value >= grid->low && value <= grid->high))
        return pz_fail(err, PZ_BAD_INPUT, "%g must lie between %g and %g", value, grid->low,
                       grid->high);
    if (points->count == PZ_MAX_BINS)
        return pz_fail(err, PZ_BAD_INPUT, "a grid may have at most %d points", PZ_MAX_BINS);
    PZ_TRY(pz_grow(&points->at, &points->capacity, points->count + 1, sizeof value, err));
    points->at[points->count++] = value;
    return PZ_OK;
}

pz_status pz_points_read(const char *path, double low, double high, pz_points *points,
                         pz_error *err) {
    PZ_TRY(pz_each_line(path, add_point, &(bounded){points, low, high}, err));
    return points->count > 0 ? PZ_OK : pz_fail(err, PZ_BAD_INPUT, "%s: the table is empty", path);
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t rounded_up(size_t count, size_t block) {
    return (count + block - 1) / block * block;
}

/* A row is a pair of y and pT. Blocks are filled up with copies of the last row and azimuth. */
static pz_status add_tile(const pz_batch *batch, const pz_momenta *m, size_t first_row,
                          size_t first_phi, double *values, pz_error *err) {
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
                             .reach = (float)batch->precision.reach};
    double tile[ROWS * AZIMUTHS];
    PZ_TRY(batch->backend->grid(batch->backend_state, &job, tile, err));
    for (size_t i = 0; i < rows; i++) {
        const size_t y = (first_row + i) / m->pT.count, at_pT = (first_row + i) % m->pT.count;
        for (size_t k = 0; k < azimuths; k++)
            values[(y * m->phi.count + first_phi + k) * m->pT.count + at_pT] +=
                tile[i * job.azimuth_count + k];
    }
    return PZ_OK;
}

pz_status pz_spectrum_at(pz_batch *batch, const pz_species *species, const pz_momenta *momenta,
                         double *values, pz_error *err) {
    const pz_surface *surface = batch->surface;
    for (size_t b = 0, batches = pz_batch_count(surface); b < batches; b++) {
        pz_batch_load(batch, b);
        PZ_TRY(pz_batch_weigh(batch, pz_constants_of(species), species->degeneracy, err));
        for (size_t i = 0; i < batch->count; i++)
            batch->items[i].nodes =
                pz_resolve(&batch->precision, &batch->emitters[i], &batch->items[i], species->mass,
                           EMPHASIS * pz_batch_share(batch, i), 3.0, surface->boost_invariant)
                    .eta_nodes;
        for (size_t row = 0; batch->count > 0 && row < momenta->y.count * momenta->pT.count;
             row += ROWS)
            for (size_t phi = 0; phi < momenta->phi.count; phi += AZIMUTHS)
                PZ_TRY(add_tile(batch, momenta, row, phi, values, err));
        PZ_TRY(pz_progress(&batch->settings->listener, "integrating at the tables' momenta",
                           (b + 1.0) / batches, err));
    }
    return PZ_OK;
}
