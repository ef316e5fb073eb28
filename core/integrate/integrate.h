/* The integrator's entries for the rest of the library. */
#ifndef PZ_INTEGRATE_INTEGRATE_H
#define PZ_INTEGRATE_INTEGRATE_H

#include "core/observe/result.h"

/* Overwrites the values of `spectra`, from pz_spectra_allocate, with the sums over one of `parts`
 * parts of the surface, and its survey with the whole surface's. Add the parts up, which gives the
 * whole surface's sums to rounding, and then pz_spectra_normalise. */
pz_status pz_integrate_part(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, size_t part, size_t parts,
                            pz_spectra *spectra, pz_error *err);

/* On a boost-invariant surface these are per unit of eta_s, at eta_s = 0. */
typedef struct {
    double energy;     /* GeV, in the lab frame */
    double charges[3]; /* B, S, Q */
    double hadrons;
} pz_emission;

/* What the whole gas emits, at all rapidities, under the settings' `outflow`, `regulate`,
 * `inflow_cells` and delta-f model. The nodes do not depend on those, so that differences between
 * calls are more accurate than the totals, which are good to 1e-4. Gives no notices. */
pz_status pz_integrate_emission(const pz_surface *surface, const pz_gas *gas,
                                const pz_settings *settings, pz_emission *out, pz_error *err);

/* The mean numbers of `species` that the sampler emits, in `count` classes, each given by three
 * `charges`. Per unit of eta_s on a boost-invariant surface. Gives no notices. */
pz_status pz_integrate_classes(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, const int *charges, size_t count,
                               double *hadrons, pz_error *err);

#endif
