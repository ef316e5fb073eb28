#include "core/inspect/inspect.h"

#include "core/deltaf/deltaf.h"

#include <stdlib.h>

static void widen(pz_range *range, const pz_cell *cell, double value) {
    if (!isfinite(value))
        return;
    range->least = range->where.cells > 0 ? fmin(range->least, value) : value;
    range->most = range->where.cells > 0 ? fmax(range->most, value) : value;
    range->sum += value * fabs(pz_cell_volume(cell));
    pz_share_add_cell(&range->where, pz_cell_volume(cell));
}

/* The stresses are the cell's own, whatever the settings switch off. */
static void measure_cell(pz_examination *exam, const pz_medium *medium, const pz_cell *cell) {
    pz_densities gas = {NAN, NAN, {NAN, NAN, NAN}};
    if (!pz_cell_has_densities(cell)) {
        pz_rest_cell rest_cell;
        pz_medium_rest_cell(medium, cell, &rest_cell);
        if (pz_rest_cell_emits(&rest_cell))
            gas = pz_gas_densities(&rest_cell.fluid.gas.c);
    }
    const pz_densities hydro = pz_cell_densities(cell, gas);
    const bool diffuses = pz_nonzero3(cell->V);
    pz_rest_frame rest;
    pz_cell_rest_frame(cell, &rest);
    const double values[PZ_RANGES] = {
        [PZ_RANGE_TAU] = cell->tau,
        [PZ_RANGE_ETA] = cell->eta,
        [PZ_RANGE_T] = cell->T,
        [PZ_RANGE_MU_B] = cell->mu[0],
        [PZ_RANGE_MU_S] = cell->mu[1],
        [PZ_RANGE_MU_Q] = cell->mu[2],
        [PZ_RANGE_SHEAR] = sqrt(pz_shear_square(rest.pi)) / hydro.P,
        [PZ_RANGE_BULK] = cell->Pi / hydro.P,
        [PZ_RANGE_DIFFUSION] = diffuses ? sqrt(pz_dot3(rest.V, rest.V)) / fabs(hydro.n[0]) : 0.0};
    for (pz_range_id id = 0; id < PZ_RANGES; id++)
        widen(&exam->ranges[id], cell, values[id]);
    if (rest.dsigma[0] <= 0.0)
        pz_share_add_cell(&exam->flaws[PZ_FLAW_INFLOW], rest.dsigma[0]);
    pz_count_stresses(rest.dsigma[0], hydro.P, cell->Pi, rest.pi, exam->flaws);
}

static pz_status measure_cells(pz_examination *exam, pz_error *err) {
    pz_settings settings = *exam->settings;
    settings.listener.notice = NULL;
    settings.inflow_cells = PZ_INFLOW_KEEP;
    pz_medium *medium;
    PZ_TRY(pz_medium_create(exam->surface, exam->gas, &settings, &medium, err));
    for (size_t i = 0; i < exam->surface->count; i++)
        measure_cell(exam, medium, &exam->surface->cells[i]);
    pz_medium_free(medium);
    return PZ_OK;
}

typedef struct {
    pz_species_constants lightest;
    bool *breaks; /* by cell */
} breakdown_search;

static bool is_clamped(const pz_distribution *f, pz_species_constants species) {
    const pz_form_type *type = pz_form_type_of(f->form);
    return type->is_clamped && type->is_clamped(f, species);
}

static void note_breakdown(void *context, size_t index, const pz_rest_cell *rest_cell) {
    const breakdown_search *search = context;
    search->breaks[index] =
        rest_cell->fate == PZ_CELL_FALLBACK ||
        (rest_cell->fate == PZ_CELL_REGULAR && is_clamped(&rest_cell->f, search->lightest));
}

/* Only the chosen model gives its notices and its survey. */
static pz_status try_model(pz_examination *exam, int model, breakdown_search *search,
                           pz_error *err) {
    const pz_surface *surface = exam->surface;
    const bool chosen = pz_examined_model(exam, model) == exam->settings->deltaf;
    pz_settings settings = *exam->settings;
    settings.deltaf = pz_examined_model(exam, model);
    if (!chosen) {
        settings.listener.notice = NULL;
        settings.mean_yields = PZ_YIELDS_EMITTED;
    }
    pz_medium *medium;
    pz_survey other;
    PZ_TRY(pz_medium_create(surface, exam->gas, &settings, &medium, err));
    const pz_status status = pz_medium_survey(medium, surface, &settings, note_breakdown, search,
                                              chosen ? &exam->survey : &other, err);
    pz_medium_free(medium);
    PZ_TRY(status);
    for (size_t i = 0; i < surface->count; i++)
        if (search->breaks[i])
            pz_share_add_cell(&exam->breakdowns[model], pz_cell_volume(&surface->cells[i]));
    return pz_progress(&settings.listener, "trying the models", 1.0, err);
}

static pz_status try_models(pz_examination *exam, pz_error *err) {
    breakdown_search search = {pz_constants_of(exam->gas, &exam->gas->species[exam->gas->lightest]),
                               calloc(exam->surface->count + 1, sizeof(bool))};
    pz_status status = search.breaks ? PZ_OK : pz_out_of_memory(err);
    for (int model = 0; status == PZ_OK && pz_examined_model(exam, model); model++)
        status = try_model(exam, model, &search, err);
    free(search.breaks);
    return status;
}

static pz_status match_models(pz_examination *exam, pz_error *err) {
    const pz_model *models[PZ_MAX_MODELS];
    int count = 0;
    for (; pz_examined_model(exam, count); count++)
        models[count] = pz_examined_model(exam, count);
    return pz_match_models(exam->surface, exam->gas, exam->settings, models, count, exam->matching,
                           &exam->matched_cells, err);
}

pz_status pz_examine(pz_examination *exam, pz_error *err) {
    PZ_TRY(try_models(exam, err));
    if (exam->surface->count == 0)
        return PZ_OK;
    PZ_TRY(measure_cells(exam, err));
    pz_count_closures(exam->surface, exam->flaws);
    PZ_TRY(match_models(exam, err));
    return pz_balance_compute(exam->surface, exam->gas, exam->settings, &exam->balance, err);
}
