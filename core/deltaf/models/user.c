#include "core/deltaf/models/user.h"

#include "core/gas/energy_rule.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

/* The sampler keeps about one candidate in `bound`, so a larger one would never end. */
static const double LARGEST_BOUND = 1e6;
static const double HOTTEST_PROPOSAL = 2.0; /* GeV */

typedef struct pz_user_state {
    const pz_wrapped_model *model;
    const pz_cell *cells;
    const size_t *original_indices; /* see pz_surface */
    const double *columns[PZ_MAX_SURFACE_COLUMNS];
    const pz_classes *classes; /* tell all three charges apart, since a proposal may do so */
    pz_energy_rule *integrals;
    pthread_mutex_t lock; /* guards the rest */
    size_t faulty_cell;   /* SIZE_MAX while there is none */
    pz_error fault;
} pz_user_state;

static pz_status check_cell(const pz_user_state *state, double T, const pz_proposal *proposal,
                            const float *parameters, pz_error *err) {
    if (!(proposal->bound >= 1e-30 && proposal->bound <= LARGEST_BOUND))
        return pz_fail(err, PZ_BAD_INPUT, "the bound is %g; it must be positive and at most %g",
                       proposal->bound, LARGEST_BOUND);
    if (!(proposal->T >= PZ_MIN_TEMPERATURE && proposal->T <= HOTTEST_PROPOSAL))
        return pz_fail(err, PZ_BAD_INPUT, "the proposal's T is %g GeV; it must be from %g to %g",
                       proposal->T, PZ_MIN_TEMPERATURE, HOTTEST_PROPOSAL);
    double mu[3];
    for (int a = 0; a < 3; a++) {
        mu[a] = proposal->alpha[a] * proposal->T;
        if (!(fabs(mu[a]) <= 2.0 * PZ_MAX_MU))
            return pz_fail(err, PZ_BAD_INPUT,
                           "the proposal's alpha T is %g GeV; its size must be at most %g", mu[a],
                           2.0 * PZ_MAX_MU);
    }
    if (pz_classes_condense_scaled(state->classes, mu, proposal->T / T))
        return pz_fail(err, PZ_BAD_INPUT,
                       "the proposal's chemical potentials reach the mass of a boson");
    for (size_t k = 0; k < state->model->user.parameter_count; k++)
        if (!isfinite(parameters[k]))
            return pz_fail(err, PZ_BAD_INPUT, "parameter %zu is not finite", k);
    return PZ_OK;
}

/* The lowest cell is kept, so that the message does not depend on the threads. */
static void note_fault(pz_user_state *state, size_t cell, const pz_error *fault) {
    pthread_mutex_lock(&state->lock);
    if (cell < state->faulty_cell) {
        state->faulty_cell = cell;
        state->fault = *fault;
    }
    pthread_mutex_unlock(&state->lock);
}

pz_status pz_user_state_check(pz_user_state *state, pz_error *err) {
    if (!state || state->faulty_cell == SIZE_MAX)
        return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT, "deltaf = %s: in cell %zu %s", state->model->model.name,
                   state->faulty_cell, state->fault.message);
}

static pz_fluid_view view_of(const pz_fluid *fluid) {
    const double *pi = fluid->pi;
    return (pz_fluid_view){.T = fluid->T,
                           .mu = {fluid->mu[0], fluid->mu[1], fluid->mu[2]},
                           .Pi = fluid->Pi,
                           .pi = {{pi[PZ_XX], pi[PZ_XY], pi[PZ_XZ]},
                                  {pi[PZ_XY], pi[PZ_YY], pi[PZ_YZ]},
                                  {pi[PZ_XZ], pi[PZ_YZ], pi[PZ_ZZ]}},
                           .V = {fluid->V[0], fluid->V[1], fluid->V[2]},
                           .e = fluid->e,
                           .P = fluid->P,
                           .n_B = fluid->n_B,
                           .gas = &fluid->gas.c};
}

static bool distribution(const pz_model_context *context, const pz_fluid *fluid,
                         pz_distribution *out) {
    pz_user_state *state = context->user;
    const pz_user_model *user = &state->model->user;
    double integrals[PZ_MAX_MODEL_INTEGRALS], columns[PZ_MAX_SURFACE_COLUMNS];
    pz_fluid_view view = view_of(fluid);
    const size_t row = (size_t)(fluid->cell - state->cells);
    view.cell = state->original_indices ? state->original_indices[row] : row;
    view.integrals = integrals;
    view.columns = columns;
    pz_energy_rule_apply(state->integrals, fluid->T, fluid->mu, integrals);
    for (size_t k = 0; user->columns[k]; k++)
        columns[k] = state->columns[k][row];

    const double T = fluid->T;
    pz_proposal proposal = {1.0, T, {fluid->mu[0] / T, fluid->mu[1] / T, fluid->mu[2] / T}};
    out->weighted = (pz_weighted){.function = &state->model->weight};
    if (!user->cell(user->context, &view, out->weighted.parameters, &proposal))
        return false;
    pz_error fault;
    if (check_cell(state, T, &proposal, out->weighted.parameters, &fault) != PZ_OK) {
        note_fault(state, view.cell, &fault);
        return false;
    }
    out->form = PZ_FORM_WEIGHTED;
    out->T = (float)proposal.T;
    out->alpha = pz_narrow_vector(1.0, proposal.alpha);
    out->weighted.bound = (float)proposal.bound;
    return true;
}

pz_status pz_user_state_create(const pz_wrapped_model *model, const pz_surface *surface,
                               const pz_gas *gas, const pz_thermal_range *range,
                               pz_user_state **out, pz_error *err) {
    pz_user_state *state = *out = malloc(sizeof *state);
    if (!state)
        return pz_out_of_memory(err);
    *state = (pz_user_state){.model = model,
                             .cells = surface->cells,
                             .original_indices = surface->original_indices,
                             .faulty_cell = SIZE_MAX};
    pthread_mutex_init(&state->lock, NULL);
    for (size_t k = 0; model->columns[k]; k++) {
        state->columns[k] = pz_surface_column(surface, model->columns[k]);
        if (!state->columns[k] && surface->count > 0)
            return pz_fail(err, PZ_BAD_INPUT,
                           "deltaf = %s needs the column %s, which the surface lacks or was read "
                           "without",
                           model->model.name, model->columns[k]);
    }
    PZ_TRY(pz_classes_hold(gas, 3, &state->classes, err));
    return pz_energy_rule_create(state->classes, range, model->user.integrals,
                                 model->user.integral_count, &state->integrals, err);
}

void pz_user_state_free(pz_user_state *state) {
    if (!state)
        return;
    pz_cache_drop(state->classes);
    pz_energy_rule_free(state->integrals);
    pthread_mutex_destroy(&state->lock);
    free(state);
}

static pz_status check_model(const pz_user_model *user, pz_error *err) {
    static const uint64_t zeros[6];
    if (!user->cell || !user->weight)
        return pz_fail(err, PZ_BAD_SETTING, "a model needs both its functions, cell and weight");
    if (memcmp(user->reserved, zeros, sizeof zeros) != 0)
        return pz_fail(err, PZ_BAD_SETTING,
                       "the model uses fields that this version does not know");
    if (user->parameter_count > PZ_MAX_MODEL_PARAMETERS ||
        user->integral_count > PZ_MAX_MODEL_INTEGRALS)
        return pz_fail(err, PZ_BAD_SETTING,
                       "a model may have at most %d parameters and %d integrals",
                       PZ_MAX_MODEL_PARAMETERS, PZ_MAX_MODEL_INTEGRALS);
    for (size_t k = 0; k < user->integral_count; k++) {
        const pz_thermal_integral J = user->integrals[k];
        if (!(J.r >= -2.0 && J.r <= 8.0) || J.q < 0 || J.q > 3)
            return pz_fail(
                err, PZ_BAD_SETTING,
                "the model asks for J_rq with r = %g and q = %d; r must be from -2 to 8, "
                "and q from 0 to 3",
                J.r, (int)J.q);
    }
    return PZ_OK;
}

pz_status pz_wrap_model(const pz_user_model *user, const char *name, pz_wrapped_model *out,
                        pz_error *err) {
    PZ_TRY(check_model(user, err));
    for (size_t k = 0; user->columns && user->columns[k]; k++) {
        if (k == PZ_MAX_SURFACE_COLUMNS)
            return pz_fail(err, PZ_BAD_SETTING, "a model may have at most %d columns",
                           PZ_MAX_SURFACE_COLUMNS);
        PZ_TRY(pz_column_name_check(user->columns[k], err));
        out->columns[k] = out->column_names[k].text;
        snprintf(out->column_names[k].text, PZ_COLUMN_NAME_SIZE, "%s", user->columns[k]);
    }
    out->weight = (pz_weight_function){
        .context = user->context, .parameter_count = user->parameter_count, .weight = user->weight};
    snprintf(out->weight.name, sizeof out->weight.name, "%s", name);
    out->user = *user;
    out->user.name = out->weight.name;
    out->user.columns = out->columns;
    out->model = (pz_model){.name = out->weight.name,
                            .form = PZ_FORM_WEIGHTED,
                            .weight = &out->weight,
                            .wraps = out,
                            .distribution = distribution};
    return PZ_OK;
}
