#include "core/integrate/polarization.h"

#include "core/integrate/lattice/histogram.h"

#include <stdlib.h>

pz_status pz_polarization_open(pz_batch *batch, const pz_layout *layout, pz_spin_source *source,
                               pz_error *err) {
    pz_settings settings = batch->settings;
    if (batch->has_checked_spin)
        settings.listener.notice = NULL;
    batch->has_checked_spin = true;
    if (!layout->spin)
        return pz_spin_check_settings(&settings, err);
    PZ_TRY(
        pz_spin_source_of(batch->surface, &settings, pz_keeps_potentials(&settings), source, err));
    if (batch->backend != &pz_backend_cpu)
        return pz_fail(err, PZ_BAD_SETTING,
                       "backend cuda does not integrate polarization; set backend = cpu");
    if (!batch->spin)
        batch->spin = calloc(pz_batch_length(batch->surface), sizeof *batch->spin);
    return batch->spin ? PZ_OK : pz_out_of_memory(err);
}

void pz_polarization_load(pz_batch *batch, const pz_spin_source *source) {
    for (size_t i = 0; i < batch->count; i++)
        pz_spin_field_of(source, batch->origins[i].index, &batch->spin[i]);
}

void pz_spin_row_to_rest(const pz_tally *tally, const pz_azimuths *azimuths, double pT, double y,
                         double *spin) {
    if (tally->layout->boost_invariant) /* A transverse boost leaves the one component as it is. */
        return;
    const size_t count = azimuths->count;
    pz_spin_momentum p = {
        .mass = tally->mass, .mT = hypot(tally->mass, pT), .cosh_y = cosh(y), .sinh_y = sinh(y)};
    for (size_t a = 0; a < count; a++) {
        double rest[3];
        p.px = pT * azimuths->cos_phi[a];
        p.py = pT * azimuths->sin_phi[a];
        pz_spin_at_rest(&p, (const double[]){spin[a], spin[count + a], spin[2 * count + a]}, rest);
        for (size_t k = 0; k < 3; k++)
            spin[k * count + a] = rest[k];
    }
}

pz_spin_moments pz_spin_moments_of(const pz_azimuths *azimuths, const double *spin) {
    pz_spin_moments moments = {{0.0}};
    for (size_t k = 0; k < 3; k++)
        moments.of[k] = pz_azimuth_integral(azimuths, spin + k * azimuths->count);
    for (size_t a = 0; a < azimuths->count; a++)
        moments.of[PZ_SPIN_SIN2] +=
            spin[2 * azimuths->count + a] * azimuths->weights[a].of[PZ_MOMENT_SIN + 1];
    return moments;
}

static double *row_of(const pz_tally *tally, pz_table_id table, size_t row) {
    return tally->sums + tally->layout->offset[table] + row * pz_table_series(table);
}

static void add_moments(const pz_tally *tally, pz_table_id vector, pz_table_id harmonic, size_t row,
                        double weight, const pz_spin_moments *moments) {
    double *sums = row_of(tally, vector, row);
    for (int k = 0; k < 3; k++)
        sums[k] += weight * moments->of[k];
    *row_of(tally, harmonic, row) += weight * moments->of[PZ_SPIN_SIN2];
}

void pz_tally_spin_at_pT(const pz_tally *tally, size_t slice, size_t entry, double weight,
                         const pz_spin_moments *moments) {
    const size_t row = slice * tally->layout->axes[PZ_AXIS_PT].count + entry;
    add_moments(tally, PZ_TABLE_P_PT, PZ_TABLE_PZ_SIN2_PT, row, weight, moments);
}

void pz_tally_spin_integrated(const pz_tally *tally, size_t slice, double weight,
                              const pz_azimuths *azimuths, const double *spin) {
    const pz_spin_moments moments = pz_spin_moments_of(azimuths, spin);
    add_moments(tally, PZ_TABLE_P, PZ_TABLE_PZ_SIN2, slice, weight, &moments);
    double *by_phi = row_of(tally, PZ_TABLE_P_PHI, slice * PZ_PHI_BINS);
    for (size_t k = tally->layout->boost_invariant ? 2 : 0; k < 3; k++) {
        const pz_phi_moments own = pz_azimuth_moments(azimuths, spin + k * azimuths->count);
        for (size_t bin = 0; bin < PZ_PHI_BINS; bin++)
            by_phi[3 * bin + k] += weight * own.of[PZ_MOMENT_BIN + bin];
    }
}

typedef struct {
    const pz_batch *batch;
    const pz_tally *tally;
} binning;

static int compare_origins(const void *index, const void *origin) {
    const size_t a = *(const size_t *)index, b = ((const pz_cell_origin *)origin)->index;
    return (a > b) - (a < b);
}

static const pz_spin_field *field_of(const pz_batch *batch, const pz_cell *cell) {
    const size_t index = cell - batch->surface->cells;
    const pz_cell_origin *origin =
        bsearch(&index, batch->origins, batch->count, sizeof *origin, compare_origins);
    return &batch->spin[origin - batch->origins];
}

static void bin_spin(const void *context, const pz_cell *cell, double weight, float p_tau,
                     pz_vec3 p, double *histogram) {
    const pz_batch *batch = ((const binning *)context)->batch;
    pz_tally tally = *((const binning *)context)->tally;
    tally.sums = histogram;
    const pz_axis *axes = tally.layout->axes;
    const bool invariant = tally.layout->boost_invariant;
    const pz_species_constants species = batch->work.species;
    const float pT = sqrtf(p.x * p.x + p.y * p.y) + 1e-15F;
    const float mT = sqrtf(species.mass * species.mass + pT * pT);
    const double y = invariant ? 0.0 : cell->eta + asinhf(p.z / mT);
    const ptrdiff_t slice = invariant ? 0 : pz_axis_bin(&axes[PZ_AXIS_SLICE], y);
    if (slice < 0)
        return;

    const pz_spin_kinematics k = {
        species.mass, mT, pT, p_tau / mT, p.z / mT, species.sign, species.charges, species.mu};
    const pz_vec3 spin = pz_spin_of_one(field_of(batch, cell), &k, p.x / pT, p.y / pT);
    pz_spin_moments moments = {{0.0, 0.0, spin.z}};
    if (!invariant)
        pz_spin_at_rest(&(pz_spin_momentum){tally.mass, mT, p.x, p.y, cosh(y), sinh(y)},
                        (const double[]){spin.x, spin.y, spin.z}, moments.of);
    moments.of[PZ_SPIN_SIN2] = moments.of[2] * pz_sin_2phi(p.x, p.y);

    add_moments(&tally, PZ_TABLE_P, PZ_TABLE_PZ_SIN2, slice, weight, &moments);
    double *by_phi = row_of(&tally, PZ_TABLE_P_PHI, slice * PZ_PHI_BINS + pz_azimuth_bin(p.x, p.y));
    for (int i = 0; i < 3; i++)
        by_phi[i] += weight * moments.of[i];
    const ptrdiff_t entry = axes[PZ_AXIS_PT].edges ? pz_axis_bin(&axes[PZ_AXIS_PT], pT) : -1;
    if (entry >= 0)
        pz_tally_spin_at_pT(&tally, slice, entry, weight, &moments);
}

pz_status pz_histogram_spins(const pz_batch *batch, const pz_work *work, const pz_tally *tally,
                             pz_error *err) {
    return pz_histogram_points(batch, work, bin_spin, &(binning){batch, tally}, tally->sums,
                               tally->layout->offset[PZ_TABLE_PT_PHI], err);
}

void pz_polarization_finish(const pz_layout *layout, const pz_species *species, double *sums) {
    for (size_t i = 0; i < layout->offset[PZ_TABLE_PT_PHI]; i++)
        sums[i] *= pz_polarization_factor(species->degeneracy);
}
