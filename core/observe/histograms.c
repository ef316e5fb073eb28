#include "core/observe/histograms.h"

#include <stdlib.h>

static pz_binning binning_of(const pz_axis *axis) {
    const double low = axis->edges[0], high = axis->edges[axis->count];
    return (pz_binning){(float)low, (float)(axis->count / (high - low)), (int32_t)axis->count};
}

/* The one slice of a boost-invariant surface takes every hadron. Decay products that leave +-y_max
 * then stand in for those that would have entered it. */
static void arrange_sums(pz_histograms *h) {
    const pz_layout *layout = &h->spectra->layout;
    h->slice = layout->boost_invariant ? (pz_binning){.count = 1}
                                       : binning_of(&layout->axes[PZ_AXIS_SLICE]);
    h->pT = binning_of(&layout->axes[PZ_AXIS_PT]);
    h->y = binning_of(&layout->axes[PZ_AXIS_Y]);
    h->eta = binning_of(&layout->axes[PZ_AXIS_ETA]);
    h->eta_s = binning_of(&layout->axes[PZ_AXIS_ETA_S]);
    h->y_start = layout->momentum ? (size_t)h->slice.count * (h->pT.count + 1) * PZ_RING_SIZE : 0;
    h->eta_start = h->y_start + h->y.count + 1;
    h->eta_s_start = h->eta_start + h->eta.count + 1;
    h->spacetime_start = h->eta_s_start + h->eta_s.count + 1;
    h->stride = h->spacetime_start + layout->offset[PZ_TABLE_ETA_S] - layout->offset[PZ_TABLE_TAU];
}

static pz_status find_spots(pz_histograms *h, const pz_surface *surface, pz_error *err) {
    const pz_layout *layout = &h->spectra->layout;
    h->spots = calloc(surface->count + 1, sizeof *h->spots);
    if (!h->spots)
        return pz_out_of_memory(err);
    h->cell_count = surface->count;
    const size_t shift = h->spacetime_start - layout->offset[PZ_TABLE_TAU];
    for (size_t i = 0; i < surface->count; i++) {
        const pz_place place = pz_layout_place(layout, &surface->cells[i]);
        h->spots[i] = (pz_spot){place.tau + shift, place.r + shift, place.phi_s + shift,
                                place.eta_s - layout->offset[PZ_TABLE_ETA_S] + h->eta_s_start,
                                (float)surface->cells[i].tau};
    }
    return PZ_OK;
}

static size_t spin_start(const pz_histograms *h) {
    return 1 + h->species.count * h->stride;
}

static pz_status add(const void *state, const pz_event *event, uint64_t *counts, double *reals,
                     pz_error *err) {
    (void)reals;
    const pz_histograms *h = state;
    if (!PZ_ISA_CHOOSE(h->isa, pz_bin)(h, event, counts + 1))
        return pz_fail(err, PZ_BAD_INPUT, "a hadron's cell is not among the surface's %zu",
                       h->cell_count);
    counts[0]++;
    if (!h->spectra->layout.spin)
        return PZ_OK;
    return pz_spin_sums_add(h->spectra, &h->species, event, counts + spin_start(h), err);
}

static void warn_of_unsampled(const pz_settings *settings) {
    const pz_code_list *emitted = &settings->species, *reported = &settings->report;
    for (size_t i = 0; i < reported->count && emitted->count > 0 && !settings->decays; i++) {
        size_t k = 0;
        while (k < emitted->count && emitted->codes[k] != reported->codes[i])
            k++;
        if (k == emitted->count) {
            pz_notify(&settings->listener, PZ_WARNING,
                      "report names %d, which species does not emit, so its histograms are empty",
                      reported->codes[i]);
            return;
        }
    }
}

static pz_status prepare(pz_histograms *h, const pz_surface *surface, const pz_gas *gas,
                         const pz_settings *settings, pz_error *err) {
    PZ_TRY(pz_isa_select(&h->isa, err));
    PZ_TRY(pz_spectra_allocate(surface, gas, settings, PZ_SPECTRA_BINNED | PZ_SPECTRA_ERRORS,
                               &h->spectra, err));
    arrange_sums(h);
    h->decays = settings->decays;
    PZ_TRY(pz_species_map_build(gas, pz_tabulated_species(settings), &h->species, err));
    warn_of_unsampled(settings);
    const pz_accumulator accumulator = {
        .name = "histograms",
        .state = h,
        .counts = spin_start(h) + h->species.count * pz_spin_sums_size(&h->spectra->layout),
        .add = add};
    PZ_TRY(pz_sums_create(&accumulator, pz_thread_count(settings), &h->sums, err));
    return h->spectra->layout.spacetime ? find_spots(h, surface, err) : PZ_OK;
}

pz_status pz_histograms_create(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, pz_histograms **out, pz_error *err) {
    *out = calloc(1, sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    const pz_status status = prepare(*out, surface, gas, settings, err);
    if (status != PZ_OK) {
        pz_histograms_free(*out);
        *out = NULL;
    }
    return status;
}

void pz_histograms_free(pz_histograms *histograms) {
    if (!histograms)
        return;
    pz_sums_free(histograms->sums);
    pz_species_map_release(&histograms->species);
    free(histograms->spots);
    pz_spectra_free(histograms->spectra);
    free(histograms);
}

pz_status pz_histograms_add(pz_histograms *histograms, int worker, const pz_event *event,
                            pz_error *err) {
    return pz_sums_encode(histograms->sums, worker, event, NULL, err);
}

static pz_status encode(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    (void)bytes;
    return pz_histograms_add(context, worker, event, err);
}

pz_sink pz_histograms_sink(pz_histograms *histograms) {
    return (pz_sink){.context = histograms, .encode = encode};
}

pz_sums *pz_histograms_accumulated(pz_histograms *histograms) {
    return histograms->sums;
}

uint64_t *pz_histograms_sums(pz_histograms *histograms, size_t *count) {
    return pz_sums_counts(histograms->sums, count);
}

uint64_t pz_histograms_events(const pz_histograms *histograms) {
    return pz_sums_count(histograms->sums, 0);
}

const pz_spectra *pz_histograms_spectra(pz_histograms *histograms) {
    size_t count;
    const uint64_t *sums = pz_histograms_sums(histograms, &count);
    for (size_t s = 0; s < histograms->spectra->species_count; s++)
        pz_histograms_average(histograms, sums + 1 + s * histograms->stride, sums[0], s);
    pz_spin_sums_average(sums + spin_start(histograms), histograms->spectra);
    return histograms->spectra;
}

const pz_spectra *pz_histograms_layout(const pz_histograms *histograms) {
    return histograms->spectra;
}
