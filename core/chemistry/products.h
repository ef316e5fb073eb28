/* The mean numbers of stable hadrons into which each species of a gas decays in the end. */
#ifndef PZ_CHEMISTRY_PRODUCTS_H
#define PZ_CHEMISTRY_PRODUCTS_H

#include "core/gas/gas.h"

typedef struct {
    size_t stable_count;
    size_t *stable;  /* their indices in the gas */
    double *numbers; /* a row of `stable_count` numbers for each species of the gas */
} pz_products;

/* Stable hadrons are those that `decays = on` leaves by default. Each resonance decays at its pole
 * mass. Release the result even if this fails. */
pz_status pz_products_find(const pz_gas *gas, pz_products *out, pz_error *err);
void pz_products_release(pz_products *products);

#endif
