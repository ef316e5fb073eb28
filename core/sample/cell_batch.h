/* The rows of PZ_BATCH cells, transposed into columns for a vector loop. */
#ifndef PZ_SAMPLE_CELL_BATCH_H
#define PZ_SAMPLE_CELL_BATCH_H

#include "core/sample/rows.h"
#include "core/simd/columns.h"

/* The distribution and dsigma end before PZ_ROW_TAU. Rows are read in groups of four floats. */
enum { PZ_ROW_READ = (PZ_ROW_TAU + 3) / 4 * 4 };

typedef struct {
    pz_floats row[PZ_ROW_READ], extra[PZ_EXTRA_MAX_SIZE], alpha_per_mu;
} pz_cell_batch;

/* Call this once before the first load. Cells without extra rows then read zeros there. */
PZ_KERNEL void pz_cell_batch_clear(pz_form form, bool charged, pz_cell_batch *c) {
    memset(c->extra, 0, pz_extra_size(form, charged) * sizeof *c->extra);
}

/* All the cells must have this form. */
PZ_KERNEL void pz_cell_batch_load(const pz_cell_rows *rows, pz_form form, bool charged,
                                  const uint32_t *cells, pz_cell_batch *c) {
    pz_load_columns(*rows->main, PZ_ROW_SIZE, cells, PZ_ROW_READ, c->row);
    if (charged || rows->extra_size > 0)
        pz_load_columns(rows->extra, rows->extra_size, cells, pz_extra_size(form, charged),
                        c->extra);
    if (charged)
        pz_gather_or_clear(rows->alpha_per_mu, cells, c->alpha_per_mu);
}

/* The compiler keeps `f` in registers, and loads only what the caller goes on to use. */
PZ_KERNEL void pz_distribution_at(const pz_cell_batch *c, pz_form form, bool charged, int i,
                                  pz_distribution *f) {
    pz_distribution_in((const float *)c->row + i, (const float *)c->extra + i, PZ_BATCH, form,
                       charged, f);
    f->alpha_per_mu = charged ? c->alpha_per_mu[i] : 0.0F;
}

/* The packed forms of all the cells, for pz_callback_weights_mixed. */
PZ_KERNEL pz_packed_view pz_packed_columns(const pz_cell_batch *c, pz_form form) {
    return pz_packed_in((const float *)c->row, (const float *)c->extra, PZ_BATCH,
                        pz_traits_of(form).count);
}

/* The flux weight Theta(p.dsigma) p.dsigma / E of the rest-frame momentum `side` p, divided by
 * twice the cell's flux bound. It takes the place of w_dsigma in Eq. (44), and the factor 2 shares
 * the probability between p and -p. */
PZ_KERNEL float pz_flux_at(const pz_cell_batch *c, int i, float side, pz_vec3 p, float E) {
    const pz_vec3 space = pz_vec(c->row[PZ_ROW_DSIGMA + 1][i], c->row[PZ_ROW_DSIGMA + 2][i],
                                 c->extra[PZ_EXTRA_DSIGMA_Z][i]);
    return pz_maxf(c->row[PZ_ROW_DSIGMA][i] + side * (pz_dot(p, space) * (1.0F / E)), 0.0F);
}

#endif
