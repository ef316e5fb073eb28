#include "core/observe/spin_tables.h"

#include "core/spin/spin.h"

/* Each entry of a table has a count, and the fixed-point sums of a value and of its square. */
enum { COUNT, SUM, SQUARES = SUM + 2, ENTRY_SIZE = SQUARES + 2 };

size_t pz_spin_sums_size(const pz_layout *layout) {
    return ENTRY_SIZE * layout->offset[PZ_TABLE_PT_PHI];
}

static void add_values(const pz_layout *layout, pz_table_id table, size_t row, const double *values,
                       size_t series, uint64_t *sums) {
    uint64_t *entry = sums + ENTRY_SIZE * (layout->offset[table] + row * series);
    for (size_t k = 0; k < series; k++, entry += ENTRY_SIZE) {
        entry[COUNT]++;
        pz_fixed_add(entry + SUM, values[k]);
        pz_fixed_add(entry + SQUARES, fmin(values[k] * values[k], 1e9));
    }
}

static void add_hadron(const pz_layout *layout, const pz_hadron *h, const double P[3],
                       uint64_t *sums) {
    const double pT2 = h->px * h->px + h->py * h->py;
    const ptrdiff_t slice = layout->boost_invariant
                                ? 0
                                : pz_axis_bin(&layout->axes[PZ_AXIS_SLICE],
                                              asinh(h->pz / sqrt(h->mass * h->mass + pT2)));
    if (slice < 0)
        return;
    const double harmonic = P[2] * pz_sin_2phi(h->px, h->py);
    add_values(layout, PZ_TABLE_P, slice, P, 3, sums);
    add_values(layout, PZ_TABLE_P_PHI, slice * PZ_PHI_BINS + pz_azimuth_bin(h->px, h->py), P, 3,
               sums);
    add_values(layout, PZ_TABLE_PZ_SIN2, slice, &harmonic, 1, sums);
    const pz_axis *pT = &layout->axes[PZ_AXIS_PT];
    const ptrdiff_t bin = pz_axis_bin(pT, sqrt(pT2));
    if (bin < 0)
        return;
    add_values(layout, PZ_TABLE_P_PT, slice * pT->count + bin, P, 3, sums);
    add_values(layout, PZ_TABLE_PZ_SIN2_PT, slice * pT->count + bin, &harmonic, 1, sums);
}

static pz_status find_spins(const pz_event *event, pz_spin_columns *spins, pz_error *err) {
    if (pz_spin_columns_of(event, spins) || event->count == 0)
        return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT, "polarization is set, but the event's hadrons have no spins");
}

pz_status pz_spin_sums_add(const pz_spectra *tables, const pz_species_map *species,
                           const pz_event *event, uint64_t *sums, pz_error *err) {
    const pz_layout *layout = &tables->layout;
    pz_spin_columns spins;
    PZ_TRY(find_spins(event, &spins, err));
    for (size_t i = 0; i < event->count; i++) {
        const uint32_t slot = pz_slot_of(species, &event->hadrons[i]);
        if (slot == 0)
            continue;
        const double P[3] = {spins.P[0][i], spins.P[1][i], spins.P[2][i]};
        add_hadron(layout, &event->hadrons[i], P, sums + (slot - 1) * pz_spin_sums_size(layout));
    }
    return PZ_OK;
}

void pz_spin_sums_average(const uint64_t *sums, pz_spectra *tables) {
    const pz_layout *layout = &tables->layout;
    for (size_t s = 0; s < tables->species_count; s++)
        for (size_t i = 0; i < layout->offset[PZ_TABLE_PT_PHI]; i++, sums += ENTRY_SIZE) {
            const double count = (double)sums[COUNT];
            const double mean = count > 0.0 ? pz_fixed_value(sums + SUM) / count : 0.0;
            const double scatter = fmax(pz_fixed_value(sums + SQUARES) - count * mean * mean, 0.0);
            tables->values[s * layout->size + i] = mean;
            tables->errors[s * layout->size + i] =
                count > 1.0 ? sqrt(scatter / (count * (count - 1.0))) : 0.0;
        }
}

static pz_status count_overpolarized(const void *state, const pz_event *event, uint64_t *counts,
                                     double *reals, pz_error *err) {
    (void)state, (void)reals;
    pz_spin_columns spins;
    PZ_TRY(find_spins(event, &spins, err));
    for (size_t i = 0; i < event->count; i++) {
        const double P[3] = {spins.P[0][i], spins.P[1][i], spins.P[2][i]};
        counts[0] += pz_dot3(P, P) > 1.0;
    }
    return PZ_OK;
}

pz_accumulator pz_overpolarized_accumulator(void) {
    return (pz_accumulator){.name = "polarization", .counts = 1, .add = count_overpolarized};
}
