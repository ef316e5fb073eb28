/* From the integer sums of histograms to values and standard errors. Counts are Poisson. */
#include "core/observe/histograms.h"

#include <math.h>

typedef struct {
    const pz_layout *layout;
    double *values, *errors;
    double events;
} tables;

static void put_counts(const tables *t, pz_table_id table, size_t first, const uint64_t *counts,
                       size_t length) {
    for (size_t i = 0; i < length; i++) {
        const double divisor = t->events * pz_layout_divisor(t->layout, NULL, table, first + i);
        const size_t entry = t->layout->offset[table] + first + i;
        t->values[entry] = (double)counts[i] / divisor;
        t->errors[entry] = sqrt((double)counts[i]) / divisor;
    }
}

static void put_table(const tables *t, pz_table_id table, const uint64_t *counts) {
    put_counts(t, table, 0, counts, t->layout->offset[table + 1] - t->layout->offset[table]);
}

static void put_mean(const tables *t, pz_table_id table, size_t index, double mean,
                     double mean_square, uint64_t count) {
    const size_t entry = t->layout->offset[table] + index;
    t->values[entry] = mean;
    t->errors[entry] =
        count > 1 ? sqrt(fmax(mean_square - mean * mean, 0.0) / (double)(count - 1)) : 0.0;
}

static uint64_t count_in(const uint64_t *ring) {
    uint64_t count = 0;
    for (int phi = 0; phi < PZ_PHI_BINS; phi++)
        count += ring[PZ_RING_PHI + phi];
    return count;
}

static double mean_of(uint64_t sum, uint64_t count) {
    return count > 0 ? (double)(int64_t)sum / PZ_FIXED_ONE / (double)count : 0.0;
}

static void put_flow(const tables *t, pz_table_id real, pz_table_id imaginary, size_t row,
                     const uint64_t *ring) {
    const uint64_t count = count_in(ring);
    for (int n = 1; n <= PZ_HARMONICS; n++) {
        const int twice = 2 * n <= PZ_HARMONICS ? PZ_RING_COS + 2 * n - 1
                                                : PZ_RING_HIGH_COS + n - 1 - PZ_HARMONICS / 2;
        const double cos2 = 0.5 + 0.5 * mean_of(ring[twice], count);
        const size_t index = row * PZ_HARMONICS + n - 1;
        put_mean(t, real, index, mean_of(ring[PZ_RING_COS + n - 1], count), cos2, count);
        put_mean(t, imaginary, index, mean_of(ring[PZ_RING_SIN + n - 1], count), 1.0 - cos2, count);
    }
}

/* The slice's last ring has the hadrons outside the bins of pT, which integrated values include. */
static void put_slice(const tables *t, size_t slice, const uint64_t *rings) {
    const size_t bins = t->layout->axes[PZ_AXIS_PT].count;
    uint64_t all[PZ_RING_SIZE] = {0};
    for (size_t i = 0; i <= bins; i++)
        for (size_t k = 0; k < PZ_RING_SIZE; k++)
            all[k] += rings[i * PZ_RING_SIZE + k];
    for (size_t i = 0; i < bins; i++) {
        const uint64_t *ring = rings + i * PZ_RING_SIZE, count = count_in(ring);
        const size_t row = slice * bins + i;
        put_counts(t, PZ_TABLE_PT_PHI, row * PZ_PHI_BINS, ring + PZ_RING_PHI, PZ_PHI_BINS);
        put_counts(t, PZ_TABLE_PT, row, &count, 1);
        put_flow(t, PZ_TABLE_PT_COS, PZ_TABLE_PT_SIN, row, ring);
    }
    const uint64_t count = count_in(all);
    put_counts(t, PZ_TABLE_PHI, slice * PZ_PHI_BINS, all + PZ_RING_PHI, PZ_PHI_BINS);
    put_flow(t, PZ_TABLE_COS, PZ_TABLE_SIN, slice, all);
    put_mean(t, PZ_TABLE_MEAN_PT, slice, mean_of(all[PZ_RING_PT], count),
             mean_of(all[PZ_RING_PT2], count), count);
}

void pz_histograms_average(const pz_histograms *histograms, const uint64_t *sums, uint64_t events,
                           size_t species) {
    const pz_histograms *h = histograms;
    const pz_layout *layout = &h->spectra->layout;
    const tables t = {layout, pz_spectra_values(h->spectra, species),
                      h->spectra->errors + species * layout->size, fmax((double)events, 1.0)};
    for (size_t slice = 0; layout->momentum && slice < (size_t)h->slice.count; slice++)
        put_slice(&t, slice, sums + slice * (h->pT.count + 1) * PZ_RING_SIZE);
    put_table(&t, PZ_TABLE_Y, sums + h->y_start);
    put_table(&t, PZ_TABLE_ETA, sums + h->eta_start);
    put_table(&t, PZ_TABLE_ETA_S, sums + h->eta_s_start);
    for (pz_table_id table = PZ_TABLE_TAU; table < PZ_TABLE_ETA_S; table++)
        put_table(&t, table,
                  sums + h->spacetime_start + layout->offset[table] - layout->offset[PZ_TABLE_TAU]);
}
