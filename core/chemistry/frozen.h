/* Partial chemical equilibrium with potentials from a chemical freeze-out at `t_chem`. */
#ifndef PZ_CHEMISTRY_FROZEN_H
#define PZ_CHEMISTRY_FROZEN_H

#include "core/gas/gas.h"

/* The gas has cooled from t_chem to the temperature T, or else to the energy density e. The one
 * that is not used is 0. Temperatures are in GeV, and e is in GeV/fm^3. */
typedef struct {
    double t_chem, T, e;
} pz_cooling;

/* Sets `*mu` to a new array with the mu_i of each species of the gas, or to NULL if the gas has not
 * cooled below t_chem. The caller frees `*mu` in any case. */
pz_status pz_frozen_mu(const pz_gas *gas, pz_cooling cooling, double **mu, pz_error *err);

#endif
