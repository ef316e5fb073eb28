/* A model whose weight is a Python function. A call into Python for each cell would be slow, so a
 * cell's parameters are simply the state of its fluid, and Python does all the work on arrays.
 * particlize/_model.py knows the order of the rows. */
#include "module/python/model.h"

#include <stdlib.h>
#include <string.h>

enum { MOMENTUM_ROWS = 10, FLUID_ROWS = 17 };

static bool cell(void *context, const pz_fluid_view *f, float *parameters, pz_proposal *proposal) {
    const pz_python_model *model = context;
    const double fluid[FLUID_ROWS] = {
        f->T,        f->Pi,       f->e,        f->P,        f->n_B,     f->mu[0],
        f->mu[1],    f->mu[2],    f->V[0],     f->V[1],     f->V[2],    f->pi[0][0],
        f->pi[0][1], f->pi[0][2], f->pi[1][1], f->pi[1][2], f->pi[2][2]};
    for (size_t k = 0; k < FLUID_ROWS; k++)
        *parameters++ = (float)fluid[k];
    for (size_t k = 0; k < model->integral_count; k++)
        *parameters++ = (float)f->integrals[k];
    for (size_t k = 0; k < model->column_count; k++)
        *parameters++ = (float)f->columns[k];
    proposal->bound = model->bound;
    return true;
}

/* If there is no memory, the weights stay unset, which the caller reports. */
static void weight(void *context, size_t count, const pz_weight_input *in, float *weights) {
    const pz_python_model *model = context;
    const size_t rows = MOMENTUM_ROWS + FLUID_ROWS + model->integral_count + model->column_count;
    const float *momenta[MOMENTUM_ROWS] = {in->E,           in->px,    in->py,   in->pz,
                                           in->f_bar,       in->mass,  in->sign, in->baryon,
                                           in->strangeness, in->charge};
    float *table = malloc(rows * count * sizeof *table);
    if (!table)
        return;
    for (size_t k = 0; k < rows; k++)
        memcpy(table + k * count,
               k < MOMENTUM_ROWS ? momenta[k] : in->parameters[k - MOMENTUM_ROWS],
               count * sizeof *table);
    model->weigh(table, rows, count, weights);
    free(table);
}

pz_status pz_python_add_model(pz_settings *settings, const char *name, pz_python_model *model,
                              const char *const *columns, pz_error *err) {
    pz_user_model user = {.name = name,
                          .context = model,
                          .columns = columns,
                          .parameter_count =
                              FLUID_ROWS + model->integral_count + model->column_count,
                          .integral_count = model->integral_count,
                          .cell = cell,
                          .weight = weight};
    memcpy(user.integrals, model->integrals, sizeof user.integrals);
    return pz_settings_add_model(settings, &user, err);
}
