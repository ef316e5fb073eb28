/* A thermal integral J_rq of the whole gas, for any real r, quickly enough to ask in every cell.
 *
 * The factor f_eq (1 - Theta f_eq) is one function of the energy for all the species of a class. It
 * is interpolated by polynomials on panels of the energy, and all that is left of the integrand is
 * integrated against those polynomials once (product integration). A cell then needs only a sum
 * over the nodes of each class, whatever the number of species. The result is good to 1e-5, and to
 * 1e-3 for q = 0 close to Bose condensation. */
#ifndef PZ_GAS_ENERGY_RULE_H
#define PZ_GAS_ENERGY_RULE_H

#include "core/gas/table.h"

#include <particlize/model.h>

typedef struct pz_energy_rule pz_energy_rule;

/* The rule serves every T and mu of the range. `count` is at most PZ_MAX_MODEL_INTEGRALS. */
pz_status pz_energy_rule_create(const pz_classes *classes, const pz_thermal_range *range,
                                const pz_thermal_integral *integrals, size_t count,
                                pz_energy_rule **out, pz_error *err);
void pz_energy_rule_free(pz_energy_rule *rule);

/* Gives one value for each of the integrals. No boson may be condensed. */
void pz_energy_rule_apply(const pz_energy_rule *rule, double T, const double mu[3], double *values);

#endif
