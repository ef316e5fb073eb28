/* The weighted form: f = w(p, species; the cell's parameters) f_eq(p; T, alpha), where w is any
 * function that lies between 0 and a bound that the cell states. T and alpha need not be the
 * fluid's. A call through a pointer would keep a loop from vectorising, so w is called apart, on
 * arrays of momenta, and the pointwise functions here are those of equilibrium. */
#ifndef PZ_DELTAF_FORMS_WEIGHTED_H
#define PZ_DELTAF_FORMS_WEIGHTED_H

#include "core/deltaf/forms/equilibrium.h"

enum { PZ_WEIGHTED_PARAMETERS = 26 };

typedef struct {
    const struct pz_weight_function *function; /* is the same for all cells of a surface */
    float bound;
    float parameters[PZ_WEIGHTED_PARAMETERS];
} pz_weighted;

/* The parameters are packed after the bound, all beyond the near coefficients. */
enum { PZ_WEIGHTED_BOUND, PZ_WEIGHTED_COUNT = PZ_NEAR_COEFFICIENTS + PZ_WEIGHTED_PARAMETERS };

PZ_KERNEL pz_form_traits pz_weighted_traits(void) {
    const pz_form_traits traits = {PZ_WEIGHTED_COUNT, PZ_WEIGHTED_COUNT, PZ_WEIGHTED_COUNT, false,
                                   true};
    return traits;
}

/* No pointwise function reads the parameters. */
PZ_KERNEL pz_weighted pz_weighted_unpack(pz_packed_view row) {
    const pz_weighted f = {NULL, pz_unpack(row, PZ_WEIGHTED_BOUND), {0.0F}};
    return f;
}

PZ_KERNEL pz_bath pz_weighted_bath(const pz_weighted *f, pz_bath plain) {
    (void)f;
    return plain;
}

PZ_KERNEL pz_mapped pz_weighted_map(const pz_weighted *f, pz_terms terms,
                                    pz_species_constants species, pz_bath_momentum k, float side) {
    (void)f;
    return pz_equilibrium_map(NULL, terms, species, k, side);
}

PZ_KERNEL float pz_weighted_energy(const pz_weighted *f, pz_terms terms,
                                   pz_species_constants species, float E, pz_vec3 p) {
    (void)f;
    return pz_equilibrium_energy(NULL, terms, species, E, p);
}

PZ_KERNEL float pz_weighted_factor(const pz_weighted *f, pz_terms terms,
                                   pz_species_constants species, float E, pz_vec3 p, float f_bar) {
    (void)f;
    return pz_equilibrium_factor(NULL, terms, species, E, p, f_bar);
}

#endif
