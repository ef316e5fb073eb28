#include "core/deltaf/medium.h"

#include "core/base/memory.h"
#include "core/deltaf/forms/bulk_term.h"
#include "core/deltaf/models/user.h"
#include "core/gas/lines.h"
#include "core/surface/flux.h"

#include <stdlib.h>

static pz_thermal_range range_of(const pz_surface *surface, bool with_mu) {
    pz_thermal_range range = {.T_min = surface->T_min, .T_max = surface->T_max};
    if (surface->count == 0)
        range.T_min = range.T_max = PZ_MAX_TEMPERATURE; /* any will do */
    if (with_mu) {
        memcpy(range.mu_min, surface->mu_min, sizeof range.mu_min);
        memcpy(range.mu_max, surface->mu_max, sizeof range.mu_max);
    }
    return range;
}

/* Tries the model on a made-up cell, to see which charges it tells apart even at mu = 0. The
 * paper's models do so if the table lacks some antiparticles. */
static void find_felt_charges(pz_medium *medium, double T) {
    pz_gas_state state;
    pz_gas_table_state(&medium->table, T, (const double[3]){0}, &state);
    const double stress = 0.01 * state.c.P;
    const pz_cell cell = {.tau = 1.0, .dsigma = {1.0}, .T = T, .Pi = -stress, .pi = {stress}};
    pz_rest_cell probe = {0};
    pz_medium_rest_cell(medium, &cell, &probe);
    const pz_form_type *type = pz_form_type_of(probe.f.form);
    const pz_bath bath = pz_form_bath(probe.f.form, &probe.f);
    const pz_vec3 terms[] = {bath.alpha, bath.dalpha,
                             type->charge_terms ? type->charge_terms(&probe.f) : (pz_vec3){0}};
    for (size_t k = 0; k < PZ_LENGTH(terms); k++) {
        medium->feels[0] |= terms[k].x != 0.0F;
        medium->feels[1] |= terms[k].y != 0.0F;
        medium->feels[2] |= terms[k].z != 0.0F;
    }
}

static pz_status prepare(pz_medium *medium, const pz_surface *surface, const pz_gas *gas,
                         const pz_settings *settings, pz_error *err) {
    if (!settings->deltaf)
        return pz_fail(err, PZ_BAD_SETTING,
                       "deltaf is a list, but a sampler, an integral or a survey has one model; "
                       "make one for each, or run a workflow");
    if (settings->rematch != PZ_REMATCH_OFF && !surface->is_rematched)
        return pz_fail(err, PZ_FAILED, "rematch is set, but has not been applied to this surface");
    PZ_TRY(pz_lines_check(gas, settings, err));
    const pz_model *model = settings->deltaf;
    if (settings->mean_yields == PZ_YIELDS_LINEAR && !pz_has_bulk_term(model->form))
        return pz_fail(err, PZ_BAD_SETTING,
                       "mean_yields = linear needs a linear model, such as grad or grad-ce, and "
                       "deltaf = %s is not one",
                       model->name);
    const bool mu =
        settings->baryon && (pz_nonzero3(surface->mu_min) || pz_nonzero3(surface->mu_max));
    const bool diffusion = settings->diffusion && surface->has_diffusion;
    if (model->neutral && (mu || diffusion))
        pz_notify(&settings->listener, PZ_WARNING,
                  "deltaf = %s SETS THIS SURFACE'S CHEMICAL POTENTIALS AND DIFFUSION CURRENT TO "
                  "ZERO, so it emits no net baryons; ptm keeps them",
                  model->name);
    if (model->drops_diffusion && diffusion)
        pz_notify(&settings->listener, PZ_WARNING,
                  "deltaf = %s sets this surface's baryon diffusion current to zero; maxent and "
                  "ptm keep it, and diffusion = off accepts the loss",
                  model->name);

    *medium = (pz_medium){
        .model = model,
        .context = {.table = &medium->table,
                    .eigenvalue_min = settings->eigenvalue_min,
                    .pressure_min = settings->pressure_min},
        .shear = settings->shear,
        .bulk = settings->bulk,
        .diffusion = diffusion && !model->neutral && !model->drops_diffusion,
        .mu = mu && !model->neutral,
        .surface_thermodynamics = settings->thermodynamics == PZ_THERMODYNAMICS_SURFACE,
        .linear_yields = settings->mean_yields == PZ_YIELDS_LINEAR,
        .keep_inflow = settings->inflow_cells == PZ_INFLOW_KEEP,
    };
    const pz_thermal_range range = range_of(surface, medium->mu);
    PZ_TRY(pz_gas_table_build(gas, &range, settings->charges, &medium->table, err));
    if (model->prepare)
        PZ_TRY(model->prepare(&medium->table, &medium->context.data, err));
    if (model->wraps)
        PZ_TRY(
            pz_user_state_create(model->wraps, surface, gas, &range, &medium->context.user, err));
    if (model->weight) /* nothing is known of what a callback reads */
        medium->feels[0] = medium->feels[1] = medium->feels[2] = true;
    else
        find_felt_charges(medium, range.T_max);
    medium->charged =
        medium->mu || medium->diffusion || medium->feels[0] || medium->feels[1] || medium->feels[2];
    return PZ_OK;
}

pz_status pz_medium_create(const pz_surface *surface, const pz_gas *gas,
                           const pz_settings *settings, pz_medium **out, pz_error *err) {
    *out = calloc(1, sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    const pz_status status = prepare(*out, surface, gas, settings, err);
    if (status != PZ_OK) {
        pz_medium_free(*out);
        *out = NULL;
    }
    return status;
}

bool pz_keeps_potentials(const pz_settings *settings) {
    return settings->baryon && !settings->deltaf->neutral;
}

void pz_medium_free(pz_medium *medium) {
    if (!medium)
        return;
    pz_gas_table_release(&medium->table);
    if (medium->model && medium->model->release)
        medium->model->release(medium->context.data);
    else
        free(medium->context.data);
    pz_user_state_free(medium->context.user);
    free(medium);
}

static void choose_thermodynamics(const pz_medium *medium, const pz_cell *cell, pz_fluid *fluid) {
    const pz_coefficients *c = &fluid->gas.c;
    const bool own = medium->surface_thermodynamics && pz_cell_has_densities(cell);
    fluid->e = own ? cell->e : c->e;
    fluid->P = own ? cell->P : c->P;
    fluid->n_B = own && !fluid->dropped_mu ? cell->n_B : c->n_charge[0];
    fluid->A_pi = medium->surface_thermodynamics && fluid->e > 0.0
                      ? pz_paper_A_pi(fluid->e, fluid->P, fluid->T)
                      : c->A_pi;
}

/* Fills in everything but the thermodynamics. */
static void describe_fluid(const pz_medium *medium, const pz_cell *cell, const pz_rest_frame *rest,
                           pz_fluid *fluid) {
    fluid->cell = cell;
    fluid->T = cell->T;
    fluid->Pi = medium->bulk ? cell->Pi : 0.0;
    fluid->dropped_mu = !medium->mu && pz_nonzero3(cell->mu);
    for (int k = 0; k < 6; k++)
        fluid->pi[k] = medium->shear ? rest->pi[k] : 0.0;
    for (int a = 0; a < 3; a++) {
        fluid->mu[a] = medium->mu ? cell->mu[a] : 0.0;
        fluid->V[a] = medium->diffusion ? rest->V[a] : 0.0;
    }
}

static bool has_stress(const pz_fluid *fluid) {
    bool any = fluid->Pi != 0.0 || pz_nonzero3(fluid->V);
    for (int k = 0; k < 6; k++)
        any |= fluid->pi[k] != 0.0;
    return any;
}

static void set_equilibrium(const pz_fluid *fluid, pz_distribution *f) {
    pz_set_equilibrium((float)fluid->T, pz_narrow_vector(1.0 / fluid->T, fluid->mu), f);
}

static pz_fate distribute(const pz_medium *medium, const pz_fluid *fluid, pz_distribution *f) {
    set_equilibrium(fluid, f);
    /* A user's model may depend on more than the stresses. */
    const bool is_asked = has_stress(fluid) || medium->model->wraps;
    if (!is_asked || medium->model->distribution(&medium->context, fluid, f))
        return PZ_CELL_REGULAR;
    set_equilibrium(fluid, f);
    if (medium->model->fallback)
        medium->model->fallback(&medium->context, fluid, f);
    return PZ_CELL_FALLBACK;
}

void pz_medium_rest_cell(const pz_medium *medium, const pz_cell *cell, pz_rest_cell *rest_cell) {
    pz_fluid *fluid = &rest_cell->fluid;
    pz_rest_frame rest;
    pz_cell_rest_frame(cell, &rest);
    memcpy(rest_cell->dsigma, rest.dsigma, sizeof rest.dsigma);
    describe_fluid(medium, cell, &rest, fluid);

    if (rest.dsigma[0] <= 0.0 && !medium->keep_inflow) {
        rest_cell->fate = PZ_CELL_INFLOW;
    } else if (pz_classes_condense(&medium->table.classes, fluid->mu)) {
        rest_cell->fate = PZ_CELL_CONDENSED;
    } else {
        pz_gas_table_state(&medium->table, fluid->T, fluid->mu, &fluid->gas);
        choose_thermodynamics(medium, cell, fluid);
        rest_cell->fate = distribute(medium, fluid, &rest_cell->f);
    }
}
