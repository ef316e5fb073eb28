/* Partial chemical equilibrium with potentials from a list, as `species_mu` gives them. */
#ifndef PZ_CHEMISTRY_LISTED_H
#define PZ_CHEMISTRY_LISTED_H

#include "core/gas/gas.h"
#include "core/surface/surface.h"

/* Sets `*mu` to a new array with the mu_i of each species of the gas, or to NULL if all are 0. An
 * antibaryon without a row has its baryon's value, and any other such species has 0. This fails if
 * the list has a fault or a boson condenses, and warns if the list does not fit the gas. The caller
 * frees `*mu` in any case. */
pz_status pz_listed_mu(const pz_gas *gas, const pz_potentials *list, const pz_listener *listener,
                       double **mu, pz_error *err);

#endif
