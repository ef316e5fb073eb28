/* The spectrum at momenta that the caller chooses. Only the integral over eta_s is left to do. */
#include "core/integrate/integrator.h"

/* One job of the back end has at most so many rows and azimuths. */
enum { ROWS = 8 * PZ_ROW_BLOCK, AZIMUTHS = 2 * PZ_AZIMUTH_BLOCK };

/* A point has no neighbours to average its errors with, so cells count as this much larger. */
static const double EMPHASIS = 100.0;

typedef struct {
    const pz_momenta *momenta;
    double *values;
} point_table;

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t rounded_up(size_t count, size_t block) {
    return (count + block - 1) / block * block;
}

/* A row is a pair of y and pT. Blocks are filled up with copies of the last row and azimuth. */
static pz_status add_tile(pz_batch *batch, const pz_momenta *m, size_t first_row, size_t first_phi,
                          double degeneracy, double *values, pz_error *err) {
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
    PZ_TRY(pz_batch_grid(batch, &job, tile, err));
    for (size_t i = 0; i < rows; i++) {
        const size_t y = (first_row + i) / m->pT.count, at_pT = (first_row + i) % m->pT.count;
        for (size_t k = 0; k < azimuths; k++)
            values[(y * m->phi.count + first_phi + k) * m->pT.count + at_pT] +=
                degeneracy * tile[i * job.azimuth_count + k];
    }
    return PZ_OK;
}

static pz_status add_points(pz_batch *batch, double degeneracy, void *context, pz_error *err) {
    const point_table *table = context;
    const pz_momenta *m = table->momenta;
    for (size_t i = 0; i < batch->count; i++)
        batch->terms[i].eta_nodes =
            pz_resolve(&batch->precision, &batch->cells[i], &batch->terms[i],
                       batch->work.species.mass, EMPHASIS * pz_batch_share(batch, i), 3.0,
                       batch->surface->boost_invariant)
                .eta_nodes;
    for (size_t row = 0; batch->count > 0 && row < m->y.count * m->pT.count; row += ROWS)
        for (size_t phi = 0; phi < m->phi.count; phi += AZIMUTHS)
            PZ_TRY(add_tile(batch, m, row, phi, degeneracy, table->values, err));
    return PZ_OK;
}

pz_status pz_spectrum_at(pz_integrator *integrator, const pz_species *species,
                         const pz_momenta *momenta, double *values, pz_error *err) {
    memset(values, 0, momenta->y.count * momenta->phi.count * momenta->pT.count * sizeof *values);
    return pz_integrate_species(integrator, species, add_points, &(point_table){momenta, values},
                                err);
}
