/* The forms of distribution. To add one, write NAME.h and NAME.c, and name it twice here. */
#ifndef PZ_DELTAF_FORMS_LIST_H
#define PZ_DELTAF_FORMS_LIST_H

#include "core/deltaf/forms/equilibrium.h"
#include "core/deltaf/forms/linear.h"
#include "core/deltaf/forms/maxent.h"
#include "core/deltaf/forms/mixed.h"
#include "core/deltaf/forms/modified.h"
#include "core/deltaf/forms/weighted.h"

/* X gets a form's name and its value of pz_form. */
#define PZ_FORMS(X)                     \
    X(equilibrium, PZ_FORM_EQUILIBRIUM) \
    X(linear, PZ_FORM_LINEAR)           \
    X(mixed, PZ_FORM_MIXED)             \
    X(modified, PZ_FORM_MODIFIED)       \
    X(maxent, PZ_FORM_MAXENT)           \
    X(weighted, PZ_FORM_WEIGHTED)

#endif
