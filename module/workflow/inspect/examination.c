#include "module/workflow/inspect/examination.h"

#include "core/deltaf/medium.h"

#include <stdlib.h>

#define EARLY 0.1        /* of the surface's span in tau */
#define SAME_TIME 1e-3   /* relative */
#define OFF_DENSITY 1.15 /* interpolation leaves cells of one surface closer than this */
#define FLOOR_AREA 0.1   /* of the area that faces the future */

static void count_cell(pz_share *share, const pz_cell *cell) {
    share->cells++;
    share->volume += fabs(pz_cell_volume(cell));
}

static void widen(pz_range *range, const pz_cell *cell, double value) {
    if (!isfinite(value))
        return;
    range->least = range->where.cells > 0 ? fmin(range->least, value) : value;
    range->most = range->where.cells > 0 ? fmax(range->most, value) : value;
    range->sum += value * fabs(pz_cell_volume(cell));
    count_cell(&range->where, cell);
}

/* The stresses are the cell's own, whatever the settings switch off. */
static void measure_cell(pz_examination *exam, const pz_medium *medium, const pz_cell *cell) {
    double P = cell->P, n_B = cell->n_B;
    const bool diffuses = pz_dot3(cell->V, cell->V) > 0.0;
    if (!(P > 0.0) || (diffuses && n_B == 0.0)) {
        pz_rest_cell rest_cell;
        pz_medium_rest_cell(medium, cell, &rest_cell);
        const bool known = pz_rest_cell_emits(&rest_cell);
        P = P > 0.0 ? P : known ? rest_cell.fluid.gas.c.P : NAN;
        n_B = n_B != 0.0 ? n_B : known ? rest_cell.fluid.gas.c.n_charge[0] : NAN;
    }
    pz_rest_frame rest;
    pz_cell_rest_frame(cell, &rest);
    double square = 0.0;
    for (int k = 0; k < 6; k++)
        square += (k == PZ_XX || k == PZ_YY || k == PZ_ZZ ? 1.0 : 2.0) * rest.pi[k] * rest.pi[k];
    const double values[PZ_RANGES] = {
        [PZ_RANGE_TAU] = cell->tau,
        [PZ_RANGE_ETA] = cell->eta,
        [PZ_RANGE_T] = cell->T,
        [PZ_RANGE_MU_B] = cell->mu[0],
        [PZ_RANGE_MU_S] = cell->mu[1],
        [PZ_RANGE_MU_Q] = cell->mu[2],
        [PZ_RANGE_SHEAR] = sqrt(square) / P,
        [PZ_RANGE_BULK] = cell->Pi / P,
        [PZ_RANGE_DIFFUSION] = diffuses ? sqrt(pz_dot3(rest.V, rest.V)) / fabs(n_B) : 0.0};
    for (pz_range_id id = 0; id < PZ_RANGES; id++)
        widen(&exam->ranges[id], cell, values[id]);
    if (rest.dsigma[0] <= 0.0)
        count_cell(&exam->sorts[PZ_CELLS_INFLOW], cell);
    if (values[PZ_RANGE_SHEAR] > 1.0)
        count_cell(&exam->sorts[PZ_CELLS_LARGE_SHEAR], cell);
    if (values[PZ_RANGE_BULK] < -1.0)
        count_cell(&exam->sorts[PZ_CELLS_NEGATIVE_PRESSURE], cell);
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

/* Finders write corona cells and lids with a normal that has no spatial part. */
static bool is_level(const pz_cell *cell) {
    return pz_dot3(cell->dsigma + 1, cell->dsigma + 1) < 1e-12 * cell->dsigma[0] * cell->dsigma[0];
}

/* The logarithm of the energy density, up to a constant. Near 150 MeV, e goes as T^6. */
static double log_density(const pz_cell *cell) {
    return cell->e > 0.0 ? log(cell->e) : 6.0 * log(cell->T);
}

/* The mean log_density of the cells that a finder placed; NaN if there are none. */
static double switching_density(const pz_surface *surface) {
    double sum = 0.0, count = 0.0;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++)
        if (!is_level(cell) && pz_cell_volume(cell) > 0.0) {
            sum += log_density(cell);
            count++;
        }
    return count > 0.0 ? sum / count : NAN;
}

static void find_closures(pz_examination *exam) {
    const pz_surface *surface = exam->surface;
    const pz_range *tau = &exam->ranges[PZ_RANGE_TAU];
    const double switching = switching_density(surface);
    const double early = tau->least + EARLY * (tau->most - tau->least);
    double floor_area = 0.0, future_area = 0.0;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        const double *dsigma = cell->dsigma;
        future_area += fmax(dsigma[0], 0.0) / cell->tau;
        if (cell->tau <= early && -dsigma[0] > sqrt(pz_dot3(dsigma + 1, dsigma + 1))) {
            floor_area -= dsigma[0] / cell->tau;
            count_cell(&exam->sorts[PZ_CELLS_FLOOR], cell);
        }
        if (!is_level(cell) || dsigma[0] < 0.0)
            continue;
        const double excess = log_density(cell) - switching;
        if (cell->tau <= early && excess < 0.0)
            count_cell(&exam->sorts[PZ_CELLS_CORONA], cell);
        if (cell->tau >= (1.0 - SAME_TIME) * tau->most && excess > log(OFF_DENSITY))
            count_cell(&exam->sorts[PZ_CELLS_LID], cell);
    }
    if (floor_area < FLOOR_AREA * future_area || tau->most == tau->least)
        exam->sorts[PZ_CELLS_FLOOR] = (pz_share){0}; /* mere ripples of the early surface */
}

typedef struct {
    pz_species_constants lightest;
    bool *breaks; /* by cell */
} breakdown_search;

/* Whether |delta-f| > f_eq in some direction at p = 3 T, the mean momentum of a light hadron. The
 * lightest hadron is a meson, whose odd term is small. */
static bool is_clamped(const pz_distribution *f, pz_species_constants species) {
    const float p = 3.0F * f->T, E = sqrtf(p * p + species.mass * species.mass);
    const float f_bar = pz_f_bar(expf(pz_dot(f->alpha, species.charges) - E / f->T), species.sign);
    double S[6];
    pz_widen_matrix(f->linear.S, S);
    for (int side = 1; side >= -1; side -= 2) {
        double oriented[6];
        pz_matrix_combine(0.0, side, S, oriented);
        const float pSp = (float)(side * pz_matrix_least_eigenvalue(oriented)) * p * p;
        const float bracket = pz_linear_even(&f->linear, species, E, pSp);
        if (fabsf(pz_linear_ratio(&f->linear, f_bar, 1.0F / E, bracket)) > 1.0F)
            return true;
    }
    return false;
}

static void note_breakdown(void *context, size_t index, const pz_rest_cell *rest_cell) {
    const breakdown_search *search = context;
    search->breaks[index] =
        rest_cell->fate == PZ_CELL_FALLBACK ||
        (rest_cell->fate == PZ_CELL_REGULAR && rest_cell->f.form == PZ_FORM_LINEAR &&
         is_clamped(&rest_cell->f, search->lightest));
}

/* Only the chosen model gives its notices and its survey. */
static pz_status try_model(pz_examination *exam, int model, breakdown_search *search,
                           pz_error *err) {
    const pz_surface *surface = exam->surface;
    const bool chosen = model == exam->settings->deltaf;
    pz_settings settings = *exam->settings;
    settings.deltaf = model;
    if (!chosen)
        settings.listener.notice = NULL;
    pz_medium *medium;
    pz_survey other;
    PZ_TRY(pz_medium_create(surface, exam->gas, &settings, &medium, err));
    const pz_status status = pz_medium_survey(medium, surface, &settings, note_breakdown, search,
                                              chosen ? &exam->survey : &other, err);
    pz_medium_free(medium);
    PZ_TRY(status);
    for (size_t i = 0; i < surface->count; i++)
        if (search->breaks[i])
            count_cell(&exam->breakdowns[model], &surface->cells[i]);
    return pz_progress(&settings.listener, "trying the models", 1.0, err);
}

static pz_status try_models(pz_examination *exam, pz_error *err) {
    breakdown_search search = {pz_constants_of(&exam->gas->species[exam->gas->lightest]),
                               calloc(exam->surface->count + 1, sizeof(bool))};
    pz_status status = search.breaks ? PZ_OK : pz_out_of_memory(err);
    for (int model = 0; status == PZ_OK && model < PZ_MAX_MODELS && pz_model_at(model); model++)
        status = try_model(exam, model, &search, err);
    free(search.breaks);
    return status;
}

pz_status pz_examine(pz_examination *exam, pz_error *err) {
    PZ_TRY(try_models(exam, err));
    if (exam->surface->count == 0)
        return PZ_OK;
    PZ_TRY(measure_cells(exam, err));
    find_closures(exam);
    return pz_balance_draw_up(exam->surface, exam->gas, exam->settings, &exam->balance, err);
}
