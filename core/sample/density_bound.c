#include "core/sample/density_bound.h"

typedef struct {
    float low, high;
} range;

static range range_of(const pz_box *box, int dimension) {
    return (range){box->low[dimension], box->high[dimension]};
}

static range shifted_temperatures(const pz_box *box) {
    return (range){box->low[PZ_BOX_T] * (1.0F + box->low[PZ_BOX_DLOG_T]),
                   box->high[PZ_BOX_T] * (1.0F + box->high[PZ_BOX_DLOG_T])};
}

/* The range of charges.x over the box, where x is its three coordinates from `first` on. */
static range charge_range(const pz_box *box, int first, pz_vec3 charges) {
    const float q[3] = {charges.x, charges.y, charges.z};
    range sum = {0.0F, 0.0F};
    for (int a = 0; a < 3; a++) {
        sum.low += pz_minf(q[a] * box->low[first + a], q[a] * box->high[first + a]);
        sum.high += pz_maxf(q[a] * box->low[first + a], q[a] * box->high[first + a]);
    }
    return sum;
}

/* The corners of what a species can reach in a bin: `low` has the least z = m/T and a = (mu - m)/T,
 * and `high` the greatest. As in pz_thermal, u = 1 + sign exp(a). */
typedef struct {
    pz_thermal low, high;
} extent;

static extent extent_of(pz_species_constants species, float mass_span, range T, range alpha) {
    const pz_thermal coldest =
        pz_thermal_at(species.mass + mass_span, species.sign, 1.0F / T.low, alpha.low);
    const pz_thermal hottest = pz_thermal_at(species.mass, species.sign, 1.0F / T.high, alpha.high);
    return (extent){{hottest.z, coldest.a, coldest.u}, {coldest.z, hottest.a, hottest.u}};
}

/* The density rises with T and with alpha, and falls with the mass. No cell has a condensed boson,
 * but a corner of the box may have one. The bound is then the density at the point of condensation,
 * a = 0, which rises with z. */
static double equilibrium_bound(const pz_density_table *table, pz_species_constants species,
                                extent e, double T) {
    const bool condensing = species.sign < 0.0F && e.high.a > -1e-5F;
    const pz_thermal t = {condensing ? e.high.z : e.low.z, condensing ? 0.0F : e.high.a, e.high.u};
    /* The margin covers the table's error, and rounding in a and u. */
    const double margin = 1.0002 + 4e-7 / sqrt((double)t.u);
    return margin * T * T * T * exp((double)t.a) / t.u * pz_density_lookup(table, t).G;
}

/* pz_bath_abundance is linear in dlog_T and dalpha, and in the derivatives of ln n that they
 * multiply. Those are monotonic in z and in u, so the abundance is greatest at a corner. */
static double abundance_bound(const pz_density_table *table, const pz_box *box, extent e,
                              range dalpha) {
    const range dlog_T = range_of(box, PZ_BOX_DLOG_T);
    const float largest_dlog_T = pz_maxf(fabsf(dlog_T.low), fabsf(dlog_T.high));
    float greatest = -INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        pz_thermal t = corner & 1 ? e.high : e.low;
        t.z = corner & 2 ? e.high.z : e.low.z;
        const pz_density d = pz_density_lookup(table, t);
        const float excess = d.per_log_T - PZ_TYPICAL_PER_LOG_T;
        const float from_T = pz_maxf(dlog_T.low * excess, dlog_T.high * excess);
        const float from_alpha = dalpha.high * d.per_alpha;
        /* The table's slopes are good to 1e-4, and the margin is ten times that. */
        const float table_error = 1e-3F * (fabsf(largest_dlog_T * d.per_log_T) + fabsf(from_alpha));
        greatest = pz_maxf(greatest, from_T + from_alpha + table_error);
    }
    return pz_maxf(box->high[PZ_BOX_ABUNDANCE] + greatest, 0.0F);
}

/* The range of pz_bath_alpha over the box and the masses. */
static range alpha_range(const pz_box *box, pz_species_constants species, float mass_span) {
    const range per_mu = range_of(box, PZ_BOX_ALPHA_PER_MU);
    range alpha = charge_range(box, PZ_BOX_ALPHA, species.charges);
    alpha.low += box->low[PZ_BOX_ALPHA_PER_MASS] * (species.mass + mass_span) +
                 pz_minf(species.mu * per_mu.low, species.mu * per_mu.high);
    alpha.high += box->high[PZ_BOX_ALPHA_PER_MASS] * species.mass +
                  pz_maxf(species.mu * per_mu.low, species.mu * per_mu.high);
    const float b_squared = species.charges.x * species.charges.x;
    alpha.low += box->low[PZ_BOX_BARYON_LIFT] * (b_squared / (species.mass + mass_span));
    alpha.high += box->high[PZ_BOX_BARYON_LIFT] * (b_squared / species.mass);
    return alpha;
}

pz_thermal pz_hottest_state(const pz_box *box, pz_species_constants species) {
    return pz_thermal_at(species.mass, species.sign, 1.0F / box->high[PZ_BOX_T],
                         alpha_range(box, species, 0.0F).high);
}

pz_status pz_density_bound(const pz_box *box, pz_species_constants species, float mass_span,
                           pz_density_table *table, double *bound, pz_error *err) {
    const range T = range_of(box, PZ_BOX_T), dlog_T = range_of(box, PZ_BOX_DLOG_T);
    const range alpha = alpha_range(box, species, mass_span);
    const range dalpha = charge_range(box, PZ_BOX_DALPHA, species.charges);
    const extent e = extent_of(species, mass_span, T, alpha);
    if (species.sign > 0.0F && e.high.a > PZ_MAX_FERMI_DEPTH)
        return pz_fail(err, PZ_BAD_INPUT,
                       "near T = %.3g GeV, a chemical potential exceeds a fermion's mass of %g GeV "
                       "by more than %d T",
                       T.low, species.mass, PZ_MAX_FERMI_DEPTH);
    PZ_TRY(pz_density_cover(table, e.low, e.high, err));
    *bound = equilibrium_bound(table, species, e, T.high);

    if (dlog_T.low == 0.0F && dlog_T.high == 0.0F && dalpha.low == 0.0F && dalpha.high == 0.0F) {
        *bound *= box->high[PZ_BOX_ABUNDANCE];
        return PZ_OK;
    }
    *bound *= abundance_bound(table, box, e, dalpha);
    const extent shifted = extent_of(species, mass_span, shifted_temperatures(box),
                                     (range){alpha.low + dalpha.low, alpha.high + dalpha.high});
    return pz_density_cover(table, shifted.low, shifted.high, err);
}

void pz_cover_neutral_densities(const pz_box *box, pz_species_constants species, float mass_span,
                                pz_density_table *table) {
    const range T[2] = {range_of(box, PZ_BOX_T), shifted_temperatures(box)};
    for (int i = 0; i < 2; i++)
        pz_density_cover_neutral(table, species.sign, species.mass / T[i].high,
                                 (species.mass + mass_span) / T[i].low);
}
