#include "core/deltaf/forms/type.h"

#define DECLARE(name, value) extern const pz_form_type pz_form_##name;
#define ADDRESS(name, value) &pz_form_##name,
PZ_FORMS(DECLARE)

const pz_form_type *pz_form_type_of(pz_form form) {
    static const pz_form_type *const types[] = {PZ_FORMS(ADDRESS)};
    return types[form];
}
