/* The number, dN/dy and mean pT of some species. */
#ifndef PZ_OBSERVE_YIELDS_H
#define PZ_OBSERVE_YIELDS_H

#include "core/observe/accumulator.h"

#include <particlize/surface.h>

/* The state of the accumulator. The caller builds the species' map. */
typedef struct {
    pz_species_map species;
    double y_max; /* dN/dy and mean pT are those of |y| < y_max. */
    double v_max; /* The hadrons counted for them have |p_z| < v_max E. */
} pz_yields;

/* Chooses the window. It is |y| < 0.5 in 3+1D. A boost-invariant surface's is the sampler's, and
 * takes every hadron: decay products that leave it stand for those that would have entered. */
pz_accumulator pz_yields_accumulator(pz_yields *yields, const pz_surface *surface,
                                     const pz_settings *settings);

typedef struct {
    uint64_t count; /* in all events, at any rapidity */
    double dN_dy;
    double mean_pT; /* GeV; NaN without hadrons */
} pz_sampled_yield;

/* `place` is that of the species in the map. */
pz_sampled_yield pz_yield_of(const pz_yields *yields, const pz_sums *sums, size_t place);

#endif
