/* What particlize.Model needs of the library. */
#ifndef PZ_PYTHON_MODEL_H
#define PZ_PYTHON_MODEL_H

#include <particlize/model.h>

typedef struct {
    /* `table` has one row for each property of the momenta and of their cells. */
    void (*weigh)(const float *table, size_t rows, size_t count, float *weights);
    double bound;
    size_t integral_count, column_count;
    pz_thermal_integral integrals[PZ_MAX_MODEL_INTEGRALS];
} pz_python_model;

/* Works like pz_settings_add_model. `model` must outlive all work that uses it. */
PZ_API pz_status pz_python_add_model(pz_settings *settings, const char *name,
                                     pz_python_model *model, const char *const *columns,
                                     pz_error *err);

#endif
