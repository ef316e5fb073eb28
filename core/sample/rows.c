#include "core/sample/rows.h"

#include "core/base/memory.h"

#include <stdlib.h>

pz_status pz_cell_rows_allocate(pz_cell_rows *rows, const pz_surface *surface,
                                const pz_medium *medium, pz_error *err) {
    const bool has_species_mu = medium->table.classes.largest_mu > 0.0;
    rows->charged = medium->charged || has_species_mu || medium->linear_yields;
    rows->extra_size = 0;
    for (pz_form form = 0; form < PZ_FORM_COUNT; form++) {
        const bool fits_main_row = surface->boost_invariant && !rows->charged &&
                                   pz_traits_of(form).planar_count <= PZ_NEAR_COEFFICIENTS;
        const size_t size = fits_main_row ? 0 : (size_t)pz_extra_size(form, rows->charged);
        if (pz_form_may_occur(form, medium->model->form) && size > rows->extra_size)
            rows->extra_size = size;
    }
    rows->main = pz_allocate_table(surface->count, sizeof *rows->main);
    rows->extra = pz_allocate_table(surface->count * rows->extra_size, sizeof *rows->extra);
    if (has_species_mu)
        rows->alpha_per_mu = pz_allocate_table(surface->count, sizeof *rows->alpha_per_mu);
    return rows->main && rows->extra && (rows->alpha_per_mu || !has_species_mu)
               ? PZ_OK
               : pz_out_of_memory(err);
}

void pz_cell_rows_release(pz_cell_rows *rows) {
    free(rows->main);
    free(rows->extra);
    free(rows->alpha_per_mu);
}

static void fill_main(const pz_cell *cell, const pz_rest_cell *rest_cell, const pz_packed *packed,
                      double scale, float *row) {
    row[PZ_ROW_T] = rest_cell->f.T;
    row[PZ_ROW_TAG] = pz_tag(0, packed->flag);
    for (int mu = 0; mu < 3; mu++)
        row[PZ_ROW_DSIGMA + mu] = (float)(scale * rest_cell->dsigma[mu]);
    memcpy(row + PZ_ROW_FORM, packed->coefficient, PZ_NEAR_COEFFICIENTS * sizeof *row);
    row[PZ_ROW_TAU] = (float)cell->tau;
    row[PZ_ROW_X] = (float)cell->x;
    row[PZ_ROW_Y] = (float)cell->y;
    row[PZ_ROW_U_X] = (float)cell->u[0];
    row[PZ_ROW_U_Y] = (float)cell->u[1];
}

static void fill_extra(const pz_cell *cell, const pz_rest_cell *rest_cell, const pz_packed *packed,
                       double scale, size_t size, float *row) {
    row[PZ_EXTRA_U_Z] = (float)cell->u[2];
    row[PZ_EXTRA_EXP_ETA] = cell->eta == 0.0 ? 1.0F : (float)exp(cell->eta);
    row[PZ_EXTRA_DSIGMA_Z] = (float)(scale * rest_cell->dsigma[3]);
    memcpy(row + PZ_EXTRA_ALPHA, &rest_cell->f.alpha, sizeof rest_cell->f.alpha);
    memcpy(row + PZ_EXTRA_FORM, packed->coefficient + PZ_NEAR_COEFFICIENTS,
           (size - PZ_EXTRA_FORM) * sizeof *row);
}

_Static_assert(PZ_EXTRA_MAX_SIZE - PZ_EXTRA_FORM + PZ_NEAR_COEFFICIENTS == PZ_MAX_COEFFICIENTS,
               "fill_extra must not read past a packed form");

double pz_cell_rows_fill(const pz_cell_rows *rows, size_t index, const pz_cell *cell,
                         const pz_rest_cell *rest_cell, double baryon_lightness) {
    const double *dsigma = rest_cell->dsigma;
    const pz_flux_weight flux = {
        dsigma[0], {dsigma[1], dsigma[2], dsigma[3]}, sqrt(pz_dot3(dsigma + 1, dsigma + 1))};
    if (flux.time + flux.space_length <= 0.0) /* every hadron would move inwards */
        return 0.0;
    const pz_form_type *type = pz_form_type_of(rest_cell->f.form);
    const double bound = type->flux_bound(&rest_cell->f, &flux, baryon_lightness);
    if (bound < 1e-300)
        return 0.0;

    static const pz_packed zeros;
    pz_packed packed = zeros;
    type->pack(&rest_cell->f, &packed);
    const double scale = 0.5 / bound; /* p and -p each get half of the chance to be kept */
    fill_main(cell, rest_cell, &packed, scale, rows->main[index]);
    if (rows->extra_size > 0)
        fill_extra(cell, rest_cell, &packed, scale, rows->extra_size,
                   rows->extra + index * rows->extra_size);
    if (rows->alpha_per_mu)
        rows->alpha_per_mu[index] = rest_cell->f.alpha_per_mu;
    return bound;
}
