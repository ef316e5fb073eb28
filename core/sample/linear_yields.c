#include "core/sample/linear_yields.h"

#include "core/base/memory.h"
#include "core/sample/density_bound.h"

#include <stdlib.h>

pz_status pz_linear_yields_allocate(pz_linear_yields *yields, size_t cells, pz_error *err) {
    yields->rule = pz_density_rule_create();
    yields->rows = pz_allocate_table(cells, sizeof *yields->rows);
    return yields->rows ? PZ_OK : pz_out_of_memory(err);
}

/* Any value would be right. This one is the largest delta-f / f_eq that the positive parts give a
 * typical hadron, whose m, p and E are all some 4 T, if that exceeds 1. */
static double scale_of(const pz_bulk_term *bulk, double T) {
    const double E = 4.0 * T;
    const double size = (fmaxf(bulk->c_momentum, 0.0F) + fmaxf(bulk->c_mass, 0.0F)) * E +
                        sqrtf(pz_dot(bulk->c_charge, bulk->c_charge));
    return fmax(bulk->per_energy != 0.0F ? size : size * E, 1.0);
}

double pz_linear_yields_fill(const pz_linear_yields *yields, size_t index,
                             const pz_rest_cell *rest_cell) {
    const pz_bulk_term bulk = pz_bulk_term_of(&rest_cell->f);
    const double scale = scale_of(&bulk, rest_cell->f.T);
    const float row[PZ_BULK_SIZE] = {bulk.c_momentum,     bulk.c_mass,     bulk.c_charge.x,
                                     bulk.c_charge.y,     bulk.c_charge.z, bulk.per_energy,
                                     (float)(1.0 / scale)};
    memcpy(yields->rows[index], row, sizeof row);
    return scale * fmax(rest_cell->dsigma[0], 0.0);
}

pz_status pz_bulk_ranges_find(const pz_linear_yields *yields, const pz_cell_rows *rows,
                              const uint32_t *cells, size_t count, size_t bin_count,
                              pz_bulk_range **out, pz_error *err) {
    *out = calloc(bin_count + 1, sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < count; i++) {
        const float *row = yields->rows[cells[i]];
        pz_bulk_range *range = *out + pz_tag_bin(rows->main[cells[i]][PZ_ROW_TAG]);
        for (int k = 0; k < PZ_BULK_SIZE; k++) {
            const float value = k < PZ_BULK_PER_ENERGY ? row[k] * row[PZ_BULK_PER_SCALE] : row[k];
            range->low[k] = pz_minf(range->low[k], value);
            range->high[k] = pz_maxf(range->high[k], value);
        }
    }
    return PZ_OK;
}

/* With no negative coefficient and no Pauli blocking, the integrand at each momentum rises with T
 * and mu. A heavier mass lowers f, and raises the bulk term by at most its square. */
pz_status pz_linear_density_bound(const pz_density_rule *rule, const pz_box *box,
                                  const pz_bulk_range *range, pz_species_constants species,
                                  float mass_span, double *bound, pz_error *err) {
    const float *low = range->low + PZ_BULK_C_CHARGE, *high = range->high + PZ_BULK_C_CHARGE;
    const pz_vec3 q = species.charges;
    const pz_bulk_term largest = {
        range->high[PZ_BULK_C_MOMENTUM],
        range->high[PZ_BULK_C_MASS],
        {(q.x < 0.0F ? low : high)[0], (q.y < 0.0F ? low : high)[1], (q.z < 0.0F ? low : high)[2]},
        range->high[PZ_BULK_PER_ENERGY]};
    const float T = box->high[PZ_BOX_T];
    const pz_thermal t = pz_hottest_state(box, species);
    PZ_TRY(pz_linear_density_check(species, t.a, err));
    pz_density_terms terms = pz_density_terms_of(largest, species, T, t);
    terms.u_of_f_bar = pz_minf(t.u, 1.0F);
    const pz_linear_density d = pz_linear_density_of(rule, terms);
    const double growth = 1.0 + mass_span / species.mass;
    const double a = species.sign < 0.0F ? pz_minf(t.a, 0.0F) : t.a;
    *bound = 1.001 * T * T * T * exp(a) *
             (range->high[PZ_BULK_PER_SCALE] * d.n + growth * growth * d.dn);
    return PZ_OK;
}
