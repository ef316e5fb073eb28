/* Histograms as the counts of an accumulator. */
#ifndef PZ_OBSERVE_HISTOGRAMS_H
#define PZ_OBSERVE_HISTOGRAMS_H

#include "core/observe/observe.h"
#include "core/simd/isa.h"

/* Real quantities are summed in units of 1 / PZ_FIXED_ONE, which holds 1e12 hadrons a species. */
enum { PZ_FIXED_BITS = 20, PZ_FIXED_ONE = 1 << PZ_FIXED_BITS };

/* The variance of cos(n phi) and sin(n phi) takes cos(2n phi), hence cos 8 phi, 10 phi and 12 phi.
 */
enum {
    PZ_RING_COS = 0,
    PZ_RING_SIN = PZ_HARMONICS,
    PZ_RING_HIGH_COS = 2 * PZ_HARMONICS,
    PZ_RING_PT = PZ_RING_HIGH_COS + PZ_HARMONICS / 2,
    PZ_RING_MOMENTS
};

/* A ring is one bin of pT in one slice: its moments, the sum of pT^2, and its counts by phi. */
enum { PZ_RING_PT2 = PZ_RING_MOMENTS, PZ_RING_PHI, PZ_RING_SIZE = PZ_RING_PHI + PZ_PHI_BINS };

/* Equal bins. Whatever is outside them goes to one more, numbered `count`. */
typedef struct {
    float low, scale;
    int32_t count;
} pz_binning;

/* Where a cell's hadrons count among a species' sums. */
typedef struct {
    uint32_t tau, r, phi_s, eta_s;
    float proper_time; /* fm */
} pz_spot;

/* The counts are the number of events and then `stride` for each species: the rings of each
 * slice, the counts by y, by eta and by eta_s, and the other space-time tables. */
struct pz_histograms {
    pz_spectra *spectra;
    pz_binning slice, pT, y, eta, eta_s;
    size_t y_start, eta_start, eta_s_start, spacetime_start, stride;
    pz_species_map species;
    pz_spot *spots; /* NULL without space-time tables */
    size_t cell_count;
    pz_sums *sums;
    bool decays;
    pz_isa isa;
};

/* Adds the hadrons to the species' sums. False if one has no cell of the surface. */
typedef bool pz_bin_fn(const pz_histograms *histograms, const pz_event *event, uint64_t *sums);
PZ_ISA_DECLARE(pz_bin_fn, pz_bin);

/* Fills one species' values and errors from its sums. */
void pz_histograms_average(const pz_histograms *histograms, const uint64_t *sums, uint64_t events,
                           size_t species);

#endif
