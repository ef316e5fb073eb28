#include "module/workflow/inspect/balance.h"

#include "core/base/parallel.h"
#include "core/integrate/batch.h"
#include "core/integrate/integrate.h"

#include <stdlib.h>

/* A fixed number of parts is summed in order, so that the thread count cannot change a digit. */
enum { PARTS = 64, DRAWN_CELLS = 4096 };

typedef struct {
    const pz_gas *gas;
    const pz_settings *settings;
    const pz_medium *used;  /* as the settings have it */
    const pz_medium *whole; /* with every cell and every chemical potential */
} accountant;

/* The flux after each of the steps that need no momentum integral. */
typedef struct {
    pz_flux all, emitting, with_gas, as_used;
    bool has_linear; /* a form that the clamp acts on */
} fluxes;

static void add_flux(pz_flux *sum, double weight, pz_flux term) {
    for (int q = 0; q < PZ_QUANTITIES; q++)
        sum->of[q] += weight * term.of[q];
}

static pz_flux difference(pz_flux after, pz_flux before) {
    add_flux(&after, -1.0, before);
    return after;
}

/* T^{t mu} dsigma_mu and N^mu dsigma_mu, with the cell's stresses and the state's e, P and n. */
static pz_flux flux_through(const pz_cell *cell, const pz_coefficients *state) {
    const double *dsigma = cell->dsigma, u_tau = pz_cell_u_tau(cell), volume = pz_cell_volume(cell);
    const double pressure = state->P + cell->Pi, enthalpy = (state->e + pressure) * volume;
    double pi[4][4];
    pz_cell_shear_tensor(cell, pi);
    double along_tau = enthalpy * u_tau - pressure * dsigma[0];
    double along_eta = enthalpy * cell->u[2] + pressure * dsigma[3];
    for (int mu = 0; mu < 4; mu++) {
        along_tau += pi[0][mu] * dsigma[mu];
        along_eta += pi[3][mu] * dsigma[mu];
    }
    const double diffusion =
        pz_dot3(cell->V, cell->u) / u_tau * dsigma[0] + pz_dot3(cell->V, dsigma + 1);
    return (pz_flux){{cosh(cell->eta) * along_tau + sinh(cell->eta) * along_eta,
                      state->n_charge[0] * volume + diffusion, state->n_charge[1] * volume,
                      state->n_charge[2] * volume}};
}

/* The gas supplies what the surface does not record, such as n_S and n_Q. */
static pz_coefficients hydro_state(const pz_cell *cell, pz_coefficients gas) {
    gas.e = cell->e > 0.0 ? cell->e : gas.e;
    gas.P = cell->P > 0.0 ? cell->P : gas.P;
    gas.n_charge[0] = cell->n_B != 0.0 ? cell->n_B : gas.n_charge[0];
    return gas;
}

static pz_cell with_used_stresses(const pz_medium *medium, const pz_rest_cell *rest_cell,
                                  pz_cell cell) {
    const bool viscous = rest_cell->f.form != PZ_FORM_EQUILIBRIUM;
    if (!viscous || !medium->bulk)
        cell.Pi = 0.0;
    if (!viscous || !medium->shear)
        memset(cell.pi, 0, sizeof cell.pi);
    if (!viscous || !medium->diffusion)
        memset(cell.V, 0, sizeof cell.V);
    return cell;
}

static void add_cell(const accountant *a, const pz_cell *cell, fluxes *sum) {
    pz_rest_cell used, whole;
    pz_medium_rest_cell(a->used, cell, &used);
    if (pz_rest_cell_emits(&used) && !used.fluid.dropped_mu)
        whole = used;
    else
        pz_medium_rest_cell(a->whole, cell, &whole);
    const pz_coefficients gas =
        pz_rest_cell_emits(&whole) ? whole.fluid.gas.c : (pz_coefficients){0};
    const pz_coefficients hydro = hydro_state(cell, gas);
    const pz_flux through = flux_through(cell, &hydro);
    add_flux(&sum->all, 1.0, through);
    if (!pz_rest_cell_emits(&used))
        return;
    const pz_cell reduced = with_used_stresses(a->used, &used, *cell);
    add_flux(&sum->emitting, 1.0, through);
    add_flux(&sum->with_gas, 1.0, pz_rest_cell_emits(&whole) ? flux_through(cell, &gas) : through);
    add_flux(&sum->as_used, 1.0, flux_through(&reduced, &used.fluid.gas.c));
    sum->has_linear |= used.f.form == PZ_FORM_LINEAR;
}

typedef struct {
    const accountant *a;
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

static fluxes sum_cells(const accountant *a, const pz_surface *surface) {
    fluxes parts[PARTS] = {0}, sum = {0};
    pz_parallel_for(pz_thread_count(a->settings), PARTS, sum_part, &(flux_job){a, surface, parts});
    for (size_t k = 0; k < PARTS; k++) {
        add_flux(&sum.all, 1.0, parts[k].all);
        add_flux(&sum.emitting, 1.0, parts[k].emitting);
        add_flux(&sum.with_gas, 1.0, parts[k].with_gas);
        add_flux(&sum.as_used, 1.0, parts[k].as_used);
        sum.has_linear |= parts[k].has_linear;
    }
    return sum;
}

/* Roughly in proportion to the energy that the cell emits. */
static double importance(const pz_medium *medium, const pz_cell *cell) {
    if (!medium->keep_inflow && pz_cell_volume(cell) <= 0.0)
        return 0.0;
    const double u_t = pz_cell_u_tau(cell) * cosh(cell->eta) + cell->u[2] * sinh(cell->eta);
    return pz_cell_size(cell) * u_t * (cell->e > 0.0 ? cell->e : 500.0 * pow(cell->T, 4.0));
}

/* Takes one cell from each equal stretch of the summed importance, and scales its dsigma to stand
 * for the stretch. The place within it follows the golden ratio, so as not to beat with the hydro's
 * grid. Returns the number of different cells. */
static size_t draw_cells(const pz_medium *medium, const pz_surface *surface, pz_cell *drawn) {
    const double golden = 0.5 * (sqrt(5.0) - 1.0);
    double total = 0.0, reached = 0.0;
    for (size_t i = 0; i < surface->count; i++)
        total += importance(medium, &surface->cells[i]);
    const double stretch = total / DRAWN_CELLS;
    size_t count = 0, next = 0;
    for (size_t i = 0; i < surface->count; i++) {
        const double own = importance(medium, &surface->cells[i]);
        const size_t first = next;
        reached += own;
        while (next < DRAWN_CELLS && (next + fmod((next + 1) * golden, 1.0)) * stretch < reached)
            next++;
        if (next == first)
            continue;
        drawn[count] = surface->cells[i];
        for (int mu = 0; mu < 4; mu++)
            drawn[count].dsigma[mu] *= (next - first) * stretch / own;
        count++;
    }
    return count;
}

static pz_status emit(const accountant *a, const pz_surface *surface, const pz_settings *settings,
                      pz_flux *out, pz_error *err) {
    pz_emission e;
    PZ_TRY(pz_integrate_emission(surface, a->gas, settings, &e, err));
    *out = (pz_flux){{e.energy, e.charges[0], e.charges[1], e.charges[2]}};
    return PZ_OK;
}

/* Books what switching a term off does to the quantities from `first` on, and moves `flux` on. */
static pz_status book_charges(const accountant *a, const pz_surface *surface,
                              const pz_settings *without, int first, pz_flux *flux, pz_flux *cause,
                              pz_error *err) {
    const pz_flux with = *flux;
    PZ_TRY(emit(a, surface, without, flux, err));
    for (int q = first; q < PZ_QUANTITIES; q++)
        cause->of[q] = with.of[q] - flux->of[q];
    return PZ_OK;
}

static pz_status book_integrals(const accountant *a, const pz_surface *surface, pz_flux *causes,
                                pz_error *err) {
    const fluxes expected = sum_cells(a, surface);
    pz_settings settings = *a->settings;
    pz_flux emitted, clamped, plain;
    settings.regulate = settings.outflow = true;
    PZ_TRY(emit(a, surface, &settings, &emitted, err));
    settings.outflow = false;
    PZ_TRY(emit(a, surface, &settings, &clamped, err));
    settings.regulate = false;
    plain = clamped;
    if (expected.has_linear)
        PZ_TRY(emit(a, surface, &settings, &plain, err));
    causes[PZ_CAUSE_OUTFLOW] = difference(emitted, clamped);
    causes[PZ_CAUSE_CLAMP] = difference(clamped, plain);
    causes[PZ_CAUSE_MODEL] = difference(plain, expected.as_used);

    const int first_free = PZ_BARYON + a->used->table.conserved;
    settings.diffusion = false;
    if (a->used->diffusion)
        PZ_TRY(book_charges(a, surface, &settings, PZ_STRANGENESS, &plain,
                            &causes[PZ_CAUSE_DIFFUSION], err));
    settings.bulk = false;
    if (a->used->bulk && a->used->charged && first_free < PZ_QUANTITIES)
        PZ_TRY(
            book_charges(a, surface, &settings, first_free, &plain, &causes[PZ_CAUSE_BULK], err));
    add_flux(&causes[PZ_CAUSE_MODEL], -1.0, causes[PZ_CAUSE_DIFFUSION]);
    add_flux(&causes[PZ_CAUSE_MODEL], -1.0, causes[PZ_CAUSE_BULK]);
    return PZ_OK;
}

static pz_status book_drawn(const accountant *a, const pz_surface *surface, pz_balance *balance,
                            pz_error *err) {
    pz_surface drawn = *surface; /* with the ranges of T and mu, and so with the same `charges` */
    drawn.cells = calloc(DRAWN_CELLS, sizeof *drawn.cells);
    if (!drawn.cells)
        return pz_out_of_memory(err);
    balance->drawn_cells = drawn.count = draw_cells(a->used, surface, drawn.cells);
    const pz_status status = book_integrals(a, &drawn, balance->causes, err);
    free(drawn.cells);
    return status;
}

static pz_status book(const accountant *a, const pz_surface *surface, pz_balance *balance,
                      pz_error *err) {
    const fluxes sums = sum_cells(a, surface);
    *balance = (pz_balance){.surface = sums.all, .emitted = sums.all};
    balance->causes[PZ_CAUSE_SKIPPED] = difference(sums.emitting, sums.all);
    balance->causes[PZ_CAUSE_EOS] = difference(sums.with_gas, sums.emitting);
    balance->causes[PZ_CAUSE_SWITCHED_OFF] = difference(sums.as_used, sums.with_gas);
    PZ_TRY(surface->count > DRAWN_CELLS ? book_drawn(a, surface, balance, err)
                                        : book_integrals(a, surface, balance->causes, err));
    for (pz_cause cause = 0; cause < PZ_CAUSES; cause++)
        add_flux(&balance->emitted, 1.0, balance->causes[cause]);
    return PZ_OK;
}

pz_status pz_balance_draw_up(const pz_surface *surface, const pz_gas *gas,
                             const pz_settings *settings, pz_balance *out, pz_error *err) {
    pz_settings quiet = *settings;
    quiet.listener.notice = NULL;
    pz_settings everything = quiet;
    everything.baryon = true;
    everything.inflow_cells = PZ_INFLOW_KEEP;
    everything.deltaf = 0;
    while (pz_model_at(everything.deltaf)->neutral)
        everything.deltaf++;

    pz_medium *used = NULL, *whole = NULL;
    pz_status status = pz_medium_create(surface, gas, &quiet, &used, err);
    if (status == PZ_OK)
        status = pz_medium_create(surface, gas, &everything, &whole, err);
    if (status == PZ_OK)
        status = book(&(accountant){gas, &quiet, used, whole}, surface, out, err);
    pz_medium_free(used);
    pz_medium_free(whole);
    return status;
}
