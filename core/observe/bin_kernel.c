/* Binning hadrons. Those wanted are gathered into columns, their bins and moments are found by
 * vector arithmetic, and only the additions are done one at a time. */
#include "core/observe/histograms.h"
#include "core/simd/math.h"

enum { BATCH = 64, LANES = 16 };

static const float TINY = 1e-15F;        /* GeV; keeps a hadron along the beam finite */
static const float LARGEST_PT = 2000.0F; /* GeV; more would overflow the fixed point */

typedef struct {
    _Alignas(64) float px[BATCH];
    float py[BATCH], pz[BATCH], mass[BATCH];
    int32_t moments[BATCH][PZ_RING_MOMENTS];
    int32_t slice[BATCH], pT[BATCH], phi[BATCH], y[BATCH], eta[BATCH], eta_s[BATCH];
    const pz_hadron *hadrons[BATCH];
    const pz_spot *spots[BATCH];
    uint32_t slots[BATCH];
} batch;

/* asinh(pz / across), in a form in which nothing cancels. */
PZ_KERNEL float rapidity(float pz, float across2) {
    return copysignf(pz_logf((sqrtf(across2 + pz * pz) + fabsf(pz)) / sqrtf(across2)), pz);
}

PZ_KERNEL int32_t bin_of(pz_binning bins, float x) {
    const float position = (x - bins.low) * bins.scale, outside = (float)bins.count;
    return (int32_t)(position >= 0.0F ? pz_minf(position, outside) : outside);
}

/* As pz_azimuth_bin, by comparing with the tangents of the edges in one quadrant. */
PZ_KERNEL int32_t azimuth_bin(float x, float y) {
    _Static_assert(PZ_PHI_BINS == 24, "the edges are 15 degrees apart");
    const float a = fabsf(x), b = fabsf(y);
    const int32_t quarter = (b > 0.26794919F * a) + (b > 0.57735027F * a) + (b > a) +
                            (b > 1.7320508F * a) + (b > 3.7320508F * a);
    const int32_t half = x < 0.0F ? PZ_PHI_BINS / 2 - 1 - quarter : quarter;
    return y < 0.0F ? PZ_PHI_BINS - 1 - half : half;
}

PZ_KERNEL int32_t fixed(float x) {
    return (int32_t)(x * PZ_FIXED_ONE + copysignf(0.5F, x));
}

/* The harmonics are the powers of exp(i phi). */
PZ_KERNEL void find_moments(float px, float py, float pT, int32_t moments[PZ_RING_MOMENTS]) {
    const float inverse = 1.0F / pT, c1 = px * inverse, s1 = py * inverse;
    float c = c1, s = s1;
    PZ_UNROLL
    for (int n = 0; n < PZ_HARMONICS; n++) {
        moments[PZ_RING_COS + n] = fixed(c);
        moments[PZ_RING_SIN + n] = fixed(s);
        if (n >= PZ_HARMONICS / 2)
            moments[PZ_RING_HIGH_COS + n - PZ_HARMONICS / 2] = fixed(c * c - s * s);
        const float next = c * c1 - s * s1;
        s = s * c1 + c * s1;
        c = next;
    }
    moments[PZ_RING_PT] = fixed(pz_minf(pT, LARGEST_PT));
}

PZ_KERNEL void find_bins(const pz_histograms *h, int first, batch *restrict b) {
    const pz_binning slice = h->slice, pT_bins = h->pT, y_bins = h->y, eta = h->eta;
    for (size_t k = 0, i = first; k < LANES; k++, i++) {
        const float px = b->px[i], py = b->py[i];
        const float pT2 = px * px + py * py + TINY * TINY, pT = sqrtf(pT2);
        const float y = rapidity(b->pz[i], pT2 + b->mass[i] * b->mass[i]);
        b->slice[i] = bin_of(slice, y);
        b->pT[i] = bin_of(pT_bins, pT);
        b->phi[i] = azimuth_bin(px, py);
        b->y[i] = bin_of(y_bins, y);
        b->eta[i] = bin_of(eta, rapidity(b->pz[i], pT2));
        find_moments(px, py, pT, b->moments[i]);
    }
}

PZ_KERNEL void gather_momenta(int count, batch *restrict b) {
    for (int i = 0; i < count; i++) {
        b->px[i] = (float)b->hadrons[i]->px;
        b->py[i] = (float)b->hadrons[i]->py;
        b->pz[i] = (float)b->hadrons[i]->pz;
        b->mass[i] = (float)b->hadrons[i]->mass;
    }
    for (int i = count; i % LANES != 0; i++)
        b->px[i] = b->py[i] = b->pz[i] = b->mass[i] = 1.0F;
}

PZ_KERNEL bool find_spots(const pz_histograms *h, int count, batch *restrict b) {
    for (int i = 0; i < count; i++) {
        if (b->hadrons[i]->cell >= h->cell_count)
            return false;
        b->spots[i] = &h->spots[b->hadrons[i]->cell];
        __builtin_prefetch(b->spots[i]);
    }
    return true;
}

/* exp|eta_s| = (t + |z|) / tau. Since t - |z| cancels at large eta_s, tau is the cell's unless a
 * decay may have made it later. */
PZ_KERNEL void find_eta_s(const pz_histograms *h, int count, batch *restrict b) {
    float cone[BATCH], tau[BATCH];
    for (int i = 0; i < count; i++) {
        const double t = b->hadrons[i]->t, z = b->hadrons[i]->z;
        cone[i] = (float)(z + copysign(t, z));
        tau[i] = b->spots[i]->proper_time;
        if (h->decays)
            tau[i] = sqrtf(pz_maxf((float)((t - z) * (t + z)), tau[i] * tau[i]));
    }
    const pz_binning bins = h->eta_s;
    for (int i = 0; i < count; i++)
        b->eta_s[i] = bin_of(bins, copysignf(pz_logf(fabsf(cone[i]) / tau[i]), cone[i]));
}

PZ_KERNEL void add_momentum(const pz_histograms *h, const batch *b, int i,
                            uint64_t *restrict sums) {
    uint64_t *ring = sums + ((size_t)b->slice[i] * (h->pT.count + 1) + b->pT[i]) * PZ_RING_SIZE;
    for (int k = 0; k < PZ_RING_MOMENTS; k++)
        ring[k] += (uint64_t)(int64_t)b->moments[i][k];
    const uint64_t pT = (uint64_t)b->moments[i][PZ_RING_PT];
    ring[PZ_RING_PT2] += (pT * pT + PZ_FIXED_ONE / 2) >> PZ_FIXED_BITS;
    ring[PZ_RING_PHI + b->phi[i]]++;
    sums[h->y_start + b->y[i]]++;
    sums[h->eta_start + b->eta[i]]++;
}

PZ_KERNEL void add_position(const pz_histograms *h, const batch *b, int i,
                            uint64_t *restrict sums) {
    const pz_spot *spot = b->spots[i];
    sums[spot->tau]++;
    sums[spot->r]++;
    sums[spot->phi_s]++;
    sums[h->spectra->layout.boost_invariant ? h->eta_s_start + b->eta_s[i] : spot->eta_s]++;
}

__attribute__((noinline)) static bool bin_batch(const pz_histograms *h, int count, batch *b,
                                                uint64_t *restrict sums) {
    if (h->spots && !find_spots(h, count, b))
        return false;
    gather_momenta(count, b);
    for (int first = 0; first < count; first += LANES)
        find_bins(h, first, b);
    if (h->spots && h->spectra->layout.boost_invariant)
        find_eta_s(h, count, b);
    const bool momentum = h->spectra->layout.momentum;
    for (int i = 0; i < count; i++) {
        if (b->slice[i] == h->slice.count)
            continue;
        uint64_t *own = sums + (b->slots[i] - 1) * h->stride;
        if (momentum)
            add_momentum(h, b, i, own);
        if (h->spots)
            add_position(h, b, i, own);
    }
    return true;
}

bool PZ_ISA_NAME(pz_bin)(const pz_histograms *histograms, const pz_event *event, uint64_t *sums) {
    const pz_hadron *end = event->count ? event->hadrons + event->count : event->hadrons;
    const pz_species_map species = histograms->species;
    batch b;
    int count = 0;
    for (const pz_hadron *hadron = event->hadrons; hadron < end; hadron++) {
        const uint32_t slot = pz_slot_of(&species, hadron);
        b.hadrons[count] = hadron;
        b.slots[count] = slot;
        count += slot != 0;
        if (count == BATCH) {
            if (!bin_batch(histograms, count, &b, sums))
                return false;
            count = 0;
        }
    }
    return bin_batch(histograms, count, &b, sums);
}
