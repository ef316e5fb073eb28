/* A cell's distribution function, of any form, for kernels. Each function here calls the one of
 * that name in the header of `form`, and form.h says what they mean. A kernel expands PZ_FORMS into
 * one loop for each form, where `form` is a constant and the choice costs nothing. */
#ifndef PZ_DELTAF_FORMS_DISTRIBUTION_H
#define PZ_DELTAF_FORMS_DISTRIBUTION_H

#include "core/deltaf/forms/list.h"

#define PZ_FORM_VALUE(name, value) value,
typedef enum { PZ_FORMS(PZ_FORM_VALUE) PZ_FORM_COUNT } pz_form;

/* There is a member for each form, such as `linear`. Only that of `form` has a meaning. */
#define PZ_FORM_MEMBER(name, value) pz_##name name;
typedef struct {
    pz_form form;
    float T;            /* GeV; T and alpha are the fluid's, unless the model chose another bath */
    pz_vec3 alpha;      /* mu/T for B, S, Q */
    float alpha_per_mu; /* as in pz_bath; no model changes it */
    PZ_FORMS(PZ_FORM_MEMBER)
} pz_distribution;

/* The bath at the distribution's T and alpha, before its form changes anything. */
PZ_KERNEL pz_bath pz_plain_bath(const pz_distribution *f) {
    const pz_bath bath = {f->T, f->alpha, 0.0F, 1.0F, 0.0F, {0.0F, 0.0F, 0.0F}, f->alpha_per_mu,
                          0.0F};
    return bath;
}

/* The body of a function that returns PZ_CALL(name) for the form called `name`. */
#define PZ_FORM_CASE(name, value) \
    case value:                   \
        return PZ_CALL(name);
#define PZ_DISPATCH(form)        \
    switch (form) {              \
        PZ_FORMS(PZ_FORM_CASE)   \
    default:                     \
        __builtin_unreachable(); \
    }

PZ_KERNEL pz_form_traits pz_traits_of(pz_form form){
#define PZ_CALL(name) pz_##name##_traits()
    PZ_DISPATCH(form)
#undef PZ_CALL
}

PZ_KERNEL pz_bath pz_form_bath(pz_form form, const pz_distribution *f){
#define PZ_CALL(name) pz_##name##_bath(&f->name, pz_plain_bath(f))
    PZ_DISPATCH(form)
#undef PZ_CALL
}

PZ_KERNEL pz_mapped pz_form_map(pz_form form, const pz_distribution *f, pz_terms terms,
                                pz_species_constants species, pz_bath_momentum k, float side){
#define PZ_CALL(name) pz_##name##_map(&f->name, terms, species, k, side)
    PZ_DISPATCH(form)
#undef PZ_CALL
}

PZ_KERNEL float pz_form_energy(pz_form form, const pz_distribution *f, pz_terms terms,
                               pz_species_constants species, float E, pz_vec3 p){
#define PZ_CALL(name) pz_##name##_energy(&f->name, terms, species, E, p)
    PZ_DISPATCH(form)
#undef PZ_CALL
}

/* `f_bar` is that of the bath at the energy that pz_form_energy gave. */
PZ_KERNEL float pz_form_factor(pz_form form, const pz_distribution *f, pz_terms terms,
                               pz_species_constants species, float E, pz_vec3 p, float f_bar){
#define PZ_CALL(name) pz_##name##_factor(&f->name, terms, species, E, p, f_bar)
    PZ_DISPATCH(form)
#undef PZ_CALL
}

/* Sets the member of `form` from a packed row, and leaves the rest of `f` alone. */
PZ_KERNEL bool pz_form_unpack(pz_form form, pz_packed_view row, pz_distribution *f) {
#define PZ_CALL(name) (f->name = pz_##name##_unpack(row), true)
    PZ_DISPATCH(form)
#undef PZ_CALL
}

#endif
