/* The temperatures and chemical potentials at which a surface emits. This is the header that other
 * folders include.
 *
 * Usually they are just what the cells say. Two choices change them, before any delta-f model:
 *
 * - With `rematch`, a cell gets the T and mu at which the hadron gas has the hydro's energy density
 *   and net baryon density. The hadrons then carry the fluid's energy even if the hydro's equation
 *   of state is not this gas.
 * - In partial chemical equilibrium, each species has a further potential mu_i, which keeps its
 *   number above the equilibrium one. The values belong to the gas (see pz_gas).
 *
 * The files, from the top down:
 *
 *     matter.c      applies the settings to a surface and a gas
 *     rematch.c     rematches all cells, by interpolation where many are alike
 *     inversion.c   finds T and mu from the densities, by Newton's method
 *     partial.c     makes the gas whose mu_i suit a surface, from one of the next two
 *     listed.c      takes the mu_i from a list
 *     frozen.c      computes them from the temperature of chemical freeze-out
 *     products.c    counts the stable hadrons that each resonance decays to, for frozen.c */
#ifndef PZ_CHEMISTRY_CHEMISTRY_H
#define PZ_CHEMISTRY_CHEMISTRY_H

#include "core/chemistry/listed.h"

/* A surface and a gas with those choices made. They are the caller's own if nothing changes. The
 * sampler, the integrator and `inspect` each start by making this, and use nothing else. */
typedef struct {
    const pz_surface *surface;
    const pz_gas *gas;
    const pz_gas *own_gas;   /* is held in the cache of the caller's gas */
    pz_surface *own_surface; /* has its own cells, but borrows the rest from the caller's */
} pz_matter;

/* The caller's surface and gas must outlive the result. A surface that has been rematched is not
 * rematched again. Release the result even if this fails. */
pz_status pz_matter_create(const pz_surface *surface, const pz_gas *gas,
                           const pz_settings *settings, pz_matter *out, pz_error *err);

/* Does the same, but changes the cells of `surface` and so needs no copy of them. */
pz_status pz_matter_create_in_place(pz_surface *surface, const pz_gas *gas,
                                    const pz_settings *settings, pz_matter *out, pz_error *err);

/* This leaves `matter` empty, and may be called again. */
void pz_matter_release(pz_matter *matter);

/* Whether the settings can change anything, so that a caller need not load a gas otherwise. */
bool pz_chemistry_applies(const pz_surface *surface, const pz_settings *settings);

#endif
