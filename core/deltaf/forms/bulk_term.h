/* The part of a linear model's delta-f that changes the numbers of hadrons. It is the average over
 * the directions of p, to which only the bulk pressure contributes:
 *     delta-f / f_eq = f_bar (c_momentum p^2 + c_mass m^2 + E (c_charge . charges)),
 * divided by E if `per_energy`. */
#ifndef PZ_DELTAF_FORMS_BULK_TERM_H
#define PZ_DELTAF_FORMS_BULK_TERM_H

#include "core/deltaf/forms/distribution.h"

typedef struct {
    float c_momentum, c_mass;
    pz_vec3 c_charge;
    float per_energy; /* 0 or 1 */
} pz_bulk_term;

PZ_KERNEL bool pz_has_bulk_term(pz_form form) {
    return form == PZ_FORM_EQUILIBRIUM || form == PZ_FORM_LINEAR || form == PZ_FORM_MIXED;
}

/* All those forms have the bath of this one. */
PZ_KERNEL pz_form pz_plain_form(void) {
    return PZ_FORM_EQUILIBRIUM;
}

/* The linear form's `constant` is left out, since only PTB's fallback has one. */
static inline pz_bulk_term pz_bulk_term_of(const pz_distribution *f) {
    if (f->form == PZ_FORM_EQUILIBRIUM)
        return (pz_bulk_term){0};
    const pz_linear l = f->form == PZ_FORM_MIXED ? pz_mixed_without_shear(&f->mixed) : f->linear;
    return (pz_bulk_term){(l.S.xx + l.S.yy + l.S.zz) / 3.0F, l.c_mass, l.c_charge, l.per_energy};
}

#endif
