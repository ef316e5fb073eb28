/* A user's model (particlize/model.h) as a pz_model of the weighted form. */
#ifndef PZ_DELTAF_MODELS_USER_H
#define PZ_DELTAF_MODELS_USER_H

#include "core/deltaf/model.h"
#include "core/surface/surface.h"

/* It points into itself, so it must not be moved. */
typedef struct pz_wrapped_model {
    pz_model model;
    pz_weight_function weight;
    pz_user_model user;
    pz_column_name column_names[PZ_MAX_SURFACE_COLUMNS];
    const char *columns[PZ_MAX_SURFACE_COLUMNS + 1];
} pz_wrapped_model;

/* Checks the user's struct and copies it under this name. `out` must start as zeros. */
pz_status pz_wrap_model(const pz_user_model *user, const char *name, pz_wrapped_model *out,
                        pz_error *err);

/* What the model needs for one surface, which must outlive it. Free it even if this fails. */
pz_status pz_user_state_create(const pz_wrapped_model *model, const pz_surface *surface,
                               const pz_gas *gas, const pz_thermal_range *range,
                               struct pz_user_state **out, pz_error *err);
void pz_user_state_free(struct pz_user_state *state);

/* Fails, naming the first such cell, if the model has given any cell a bound or a parameter that
 * makes no sense. Until then such a cell counts as a breakdown. `state` may be NULL. */
pz_status pz_user_state_check(struct pz_user_state *state, pz_error *err);

#endif
