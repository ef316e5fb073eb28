#include "core/inspect/balance.h"

#include "core/base/parallel.h"
#include "core/deltaf/deltaf.h"
#include "core/inspect/drawing.h"
#include "core/integrate/integrate.h"

#include <stdlib.h>

/* A fixed number of parts is summed in order, so that the thread count cannot change a digit. */
enum { PARTS = 64, DRAWN_CELLS = 4096 };

typedef struct {
    const pz_gas *gas;
    const pz_settings *settings;
    const pz_medium *used;  /* as the settings have it */
    const pz_medium *whole; /* with every cell and every chemical potential */
} balance_inputs;

/* The flux after each of the steps that need no momentum integral. */
typedef struct {
    pz_flux all, emitting, with_gas, as_used;
    bool has_linear; /* a form that the clamp acts on */
} fluxes;

static pz_flux difference(pz_flux after, pz_flux before) {
    pz_flux_add(&after, -1.0, before);
    return after;
}

static pz_cell with_used_stresses(const pz_medium *medium, const pz_rest_cell *rest_cell,
                                  pz_cell cell) {
    const bool viscous = !pz_is_equilibrium(&rest_cell->f);
    if (!viscous || !medium->bulk)
        cell.Pi = 0.0;
    if (!viscous || !medium->shear)
        memset(cell.pi, 0, sizeof cell.pi);
    if (!viscous || !medium->diffusion)
        memset(cell.V, 0, sizeof cell.V);
    return cell;
}

static void add_cell(const balance_inputs *a, const pz_cell *cell, fluxes *sum) {
    pz_rest_cell used, whole;
    pz_medium_rest_cell(a->used, cell, &used);
    if (pz_rest_cell_emits(&used) && !used.fluid.dropped_mu)
        whole = used;
    else
        pz_medium_rest_cell(a->whole, cell, &whole);
    const pz_densities gas =
        pz_rest_cell_emits(&whole) ? pz_gas_densities(&whole.fluid.gas.c) : (pz_densities){0};
    const pz_flux through = pz_cell_flux(cell, pz_cell_densities(cell, gas));
    pz_flux_add(&sum->all, 1.0, through);
    if (!pz_rest_cell_emits(&used))
        return;
    const pz_cell reduced = with_used_stresses(a->used, &used, *cell);
    pz_flux_add(&sum->emitting, 1.0, through);
    pz_flux_add(&sum->with_gas, 1.0,
                pz_rest_cell_emits(&whole) ? pz_cell_flux(cell, gas) : through);
    pz_flux_add(&sum->as_used, 1.0, pz_cell_flux(&reduced, pz_gas_densities(&used.fluid.gas.c)));
    sum->has_linear |= pz_form_type_of(used.f.form)->is_clamped != NULL;
}

typedef struct {
    const balance_inputs *a;
    const pz_surface *surface;
    fluxes *parts;
} flux_job;

static void sum_part(void *context, size_t k, int worker) {
    (void)worker;
    const flux_job *job = context;
    const pz_surface *surface = job->surface;
    fluxes part = {0};
    for (size_t i = surface->count * k / PARTS; i < surface->count * (k + 1) / PARTS; i++)
        add_cell(job->a, &surface->cells[i], &part);
    job->parts[k] = part;
}

static fluxes sum_cells(const balance_inputs *a, const pz_surface *surface) {
    fluxes parts[PARTS] = {0}, sum = {0};
    pz_parallel_for(pz_thread_count(a->settings), PARTS, sum_part, &(flux_job){a, surface, parts});
    for (size_t k = 0; k < PARTS; k++) {
        pz_flux_add(&sum.all, 1.0, parts[k].all);
        pz_flux_add(&sum.emitting, 1.0, parts[k].emitting);
        pz_flux_add(&sum.with_gas, 1.0, parts[k].with_gas);
        pz_flux_add(&sum.as_used, 1.0, parts[k].as_used);
        sum.has_linear |= parts[k].has_linear;
    }
    return sum;
}

/* Roughly in proportion to the energy that the cell emits. */
static double importance(const pz_cell *cell, const pz_settings *settings) {
    if (settings->inflow_cells != PZ_INFLOW_KEEP && pz_cell_volume(cell) <= 0.0)
        return 0.0;
    const double u_t = pz_cell_u_tau(cell) * cosh(cell->eta) + cell->u[2] * sinh(cell->eta);
    return pz_cell_size(cell) * u_t * (cell->e > 0.0 ? cell->e : 500.0 * pow(cell->T, 4.0));
}

static pz_status emit(const balance_inputs *a, const pz_surface *surface,
                      pz_integral_options options, pz_flux *out, pz_error *err) {
    pz_emission e;
    PZ_TRY(pz_integrate_emission(surface, a->gas, a->settings, options, &e, err));
    *out = (pz_flux){{e.energy, e.charges[0], e.charges[1], e.charges[2]}};
    return PZ_OK;
}

/* Finds what a term adds to the quantities from `first` on. `flux` comes with the term, and leaves
 * without it. */
static pz_status effect_of_term(const balance_inputs *a, const pz_surface *surface,
                                pz_integral_options without, int first, pz_flux *flux,
                                pz_flux *cause, pz_error *err) {
    const pz_flux with = *flux;
    PZ_TRY(emit(a, surface, without, flux, err));
    for (int q = first; q < PZ_QUANTITIES; q++)
        cause->of[q] = with.of[q] - flux->of[q];
    return PZ_OK;
}

static pz_status integrate_causes(const balance_inputs *a, const pz_surface *surface,
                                  pz_flux *causes, pz_error *err) {
    const fluxes expected = sum_cells(a, surface);
    pz_integral_options options = pz_integral_options_of(a->settings);
    pz_flux emitted, clamped, plain;
    options.regulate = options.outflow = true;
    PZ_TRY(emit(a, surface, options, &emitted, err));
    if (options.linear_yields) {
        options.linear_yields = false;
        PZ_TRY(effect_of_term(a, surface, options, PZ_ENERGY, &emitted,
                              &causes[PZ_CAUSE_MEAN_YIELDS], err));
    }
    options.outflow = false;
    PZ_TRY(emit(a, surface, options, &clamped, err));
    options.regulate = false;
    plain = clamped;
    if (expected.has_linear)
        PZ_TRY(emit(a, surface, options, &plain, err));
    causes[PZ_CAUSE_OUTFLOW] = difference(emitted, clamped);
    causes[PZ_CAUSE_CLAMP] = difference(clamped, plain);
    causes[PZ_CAUSE_MODEL] = difference(plain, expected.as_used);

    const int first_free = PZ_BARYON + a->used->table.conserved;
    options.diffusion = false;
    if (a->used->diffusion)
        PZ_TRY(effect_of_term(a, surface, options, PZ_STRANGENESS, &plain,
                              &causes[PZ_CAUSE_DIFFUSION], err));
    options.bulk = false;
    if (a->used->bulk && a->used->charged && first_free < PZ_QUANTITIES)
        PZ_TRY(
            effect_of_term(a, surface, options, first_free, &plain, &causes[PZ_CAUSE_BULK], err));
    pz_flux_add(&causes[PZ_CAUSE_MODEL], -1.0, causes[PZ_CAUSE_DIFFUSION]);
    pz_flux_add(&causes[PZ_CAUSE_MODEL], -1.0, causes[PZ_CAUSE_BULK]);
    return PZ_OK;
}

static pz_status estimate_causes(const balance_inputs *a, const pz_surface *surface,
                                 pz_balance *balance, pz_error *err) {
    pz_surface drawn;
    pz_status status = pz_draw_cells(surface, a->settings, importance, DRAWN_CELLS, &drawn, err);
    balance->drawn_cells = drawn.count;
    if (status == PZ_OK)
        status = integrate_causes(a, &drawn, balance->causes, err);
    pz_drawn_surface_release(&drawn);
    return status;
}

static pz_status compute(const balance_inputs *a, const pz_surface *surface, pz_balance *balance,
                         pz_error *err) {
    const fluxes sums = sum_cells(a, surface);
    *balance = (pz_balance){.surface = sums.all, .emitted = sums.all};
    balance->causes[PZ_CAUSE_SKIPPED] = difference(sums.emitting, sums.all);
    balance->causes[PZ_CAUSE_EOS] = difference(sums.with_gas, sums.emitting);
    balance->causes[PZ_CAUSE_SWITCHED_OFF] = difference(sums.as_used, sums.with_gas);
    PZ_TRY(surface->count > DRAWN_CELLS ? estimate_causes(a, surface, balance, err)
                                        : integrate_causes(a, surface, balance->causes, err));
    for (pz_cause cause = 0; cause < PZ_CAUSES; cause++)
        pz_flux_add(&balance->emitted, 1.0, balance->causes[cause]);
    return PZ_OK;
}

pz_settings pz_with_everything(const pz_settings *settings) {
    pz_settings everything = *settings;
    everything.listener.notice = NULL;
    everything.baryon = true;
    everything.mean_yields = PZ_YIELDS_EMITTED;
    everything.inflow_cells = PZ_INFLOW_KEEP;
    everything.deltaf = pz_model_at(0);
    for (int model = 1; everything.deltaf->neutral; model++)
        everything.deltaf = pz_model_at(model);
    return everything;
}

pz_status pz_surface_flux(const pz_surface *surface, const pz_gas *gas, const pz_settings *settings,
                          pz_flux *out, pz_error *err) {
    const pz_settings everything = pz_with_everything(settings);
    pz_medium *whole;
    PZ_TRY(pz_medium_create(surface, gas, &everything, &whole, err));
    *out = sum_cells(&(balance_inputs){gas, &everything, whole, whole}, surface).all;
    pz_medium_free(whole);
    return PZ_OK;
}

pz_status pz_balance_compute(const pz_surface *surface, const pz_gas *gas,
                             const pz_settings *settings, pz_balance *out, pz_error *err) {
    pz_settings quiet = *settings;
    quiet.listener.notice = NULL;
    const pz_settings everything = pz_with_everything(settings);

    pz_medium *used = NULL, *whole = NULL;
    pz_status status = pz_medium_create(surface, gas, &quiet, &used, err);
    if (status == PZ_OK)
        status = pz_medium_create(surface, gas, &everything, &whole, err);
    if (status == PZ_OK)
        status = compute(&(balance_inputs){gas, &quiet, used, whole}, surface, out, err);
    pz_medium_free(used);
    pz_medium_free(whole);
    return status;
}
