/* The setting `rematch`: taking each cell's T and mu from its energy density and baryon density. */
#ifndef PZ_CHEMISTRY_REMATCH_H
#define PZ_CHEMISTRY_REMATCH_H

#include "core/gas/gas.h"
#include "core/surface/surface.h"

/* Gives each cell the T, mu and P of the gas that has its e and n_B, with n_S = 0 and
 * n_Q = 0.4 n_B. With `rematch = all`, Pi takes up the change in P. A cell for which there is no
 * such gas stays as it is, and is counted in `unmatched`. Fails if the surface lacks the densities.
 */
pz_status pz_rematch(pz_surface *surface, const pz_gas *gas, const pz_settings *settings,
                     pz_error *err);

#endif
