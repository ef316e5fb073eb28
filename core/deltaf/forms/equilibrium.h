/* Local equilibrium, Eq. (2): the bath as it is. See form.h for what the functions mean. */
#ifndef PZ_DELTAF_FORMS_EQUILIBRIUM_H
#define PZ_DELTAF_FORMS_EQUILIBRIUM_H

#include "core/deltaf/forms/form.h"

typedef struct {
    float unused; /* C has no empty structs */
} pz_equilibrium;

PZ_KERNEL pz_form_traits pz_equilibrium_traits(void) {
    const pz_form_traits traits = {0, 0, 0, false, false};
    return traits;
}

PZ_KERNEL pz_equilibrium pz_equilibrium_unpack(pz_packed_view row) {
    (void)row;
    const pz_equilibrium f = {0.0F};
    return f;
}

PZ_KERNEL pz_bath pz_equilibrium_bath(const pz_equilibrium *f, pz_bath plain) {
    (void)f;
    return plain;
}

/* The map of a form that moves no momentum. */
PZ_KERNEL pz_mapped pz_unmoved(pz_bath_momentum k, float side, float weight) {
    const pz_mapped mapped = {pz_scaled(side, k.p), k.E, weight};
    return mapped;
}

PZ_KERNEL pz_mapped pz_equilibrium_map(const pz_equilibrium *f, pz_terms terms,
                                       pz_species_constants species, pz_bath_momentum k,
                                       float side) {
    (void)f, (void)terms, (void)species;
    return pz_unmoved(k, side, 1.0F);
}

PZ_KERNEL float pz_equilibrium_energy(const pz_equilibrium *f, pz_terms terms,
                                      pz_species_constants species, float E, pz_vec3 p) {
    (void)f, (void)terms, (void)species, (void)p;
    return E;
}

PZ_KERNEL float pz_equilibrium_factor(const pz_equilibrium *f, pz_terms terms,
                                      pz_species_constants species, float E, pz_vec3 p,
                                      float f_bar) {
    (void)f, (void)terms, (void)species, (void)E, (void)p, (void)f_bar;
    return 1.0F;
}

#endif
