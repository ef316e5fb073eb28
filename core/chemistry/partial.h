/* Choosing the gas for a surface that is in partial chemical equilibrium. */
#ifndef PZ_CHEMISTRY_PARTIAL_H
#define PZ_CHEMISTRY_PARTIAL_H

#include "core/gas/gas.h"
#include "core/surface/surface.h"

/* Whether the mu_i depend on the surface, through its own list or through `t_chem`. */
bool pz_surface_sets_mu(const pz_surface *surface, const pz_settings *settings);

/* Sets `*out` to a copy of the gas with those mu_i, or to NULL if the gas serves as it is. The copy
 * has its own cache of tables, and lives in the cache of `gas`, from which it borrows its species.
 * The caller ends with pz_cache_drop, and must not share or free it. */
pz_status pz_partial_gas_hold(const pz_surface *surface, const pz_gas *gas,
                              const pz_settings *settings, const pz_gas **out, pz_error *err);

#endif
