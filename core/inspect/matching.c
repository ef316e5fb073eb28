#include "core/inspect/matching.h"

#include "core/inspect/balance.h"
#include "core/inspect/drawing.h"
#include "core/integrate/integrate.h"
#include "core/surface/flaws.h"

#include <stdlib.h>

enum { DRAWN_CELLS = 256 };

static double importance(const pz_cell *cell, const pz_settings *settings) {
    const double volume = pz_cell_volume(cell);
    return settings->inflow_cells == PZ_INFLOW_KEEP ? fabs(volume) : fmax(volume, 0.0);
}

/* `gas` is the hadron gas at the cell's T and all its mu. */
static void add_cell(const pz_cell *cell, const pz_coefficients *gas, const pz_rest_moments *m,
                     pz_match_errors *errors, pz_match_errors *scales) {
    const pz_densities hydro = pz_cell_densities(cell, pz_gas_densities(gas));
    pz_rest_frame rest;
    pz_cell_rest_frame(cell, &rest);
    const double pressure = (m->stress[PZ_XX] + m->stress[PZ_YY] + m->stress[PZ_ZZ]) / 3.0;
    double shear[6], current[3];
    pz_matrix_combine(-pressure, 1.0, m->stress, shear);
    for (int k = 0; k < 6; k++)
        shear[k] -= rest.pi[k];
    for (int i = 0; i < 3; i++)
        current[i] = m->V[i] - rest.V[i];
    const struct {
        double error, scale;
    } parts[PZ_MATCH_PARTS] = {
        [PZ_MATCH_ENERGY] = {m->e - hydro.e, hydro.e},
        [PZ_MATCH_MOMENTUM] = {sqrt(pz_dot3(m->momentum, m->momentum)), hydro.e},
        [PZ_MATCH_PRESSURE] = {pressure - hydro.P - cell->Pi, hydro.P},
        [PZ_MATCH_SHEAR] = {sqrt(pz_shear_square(shear)), hydro.P},
        [PZ_MATCH_BARYON] = {m->n[0] - hydro.n[0], gas->n},
        [PZ_MATCH_STRANGENESS] = {m->n[1] - hydro.n[1], gas->n},
        [PZ_MATCH_CHARGE] = {m->n[2] - hydro.n[2], gas->n},
        [PZ_MATCH_DIFFUSION] = {sqrt(pz_dot3(current, current)), gas->n}};
    for (int k = 0; k < PZ_MATCH_PARTS; k++) {
        errors->of[k] += fabs(rest.dsigma[0] * parts[k].error);
        scales->of[k] += fabs(rest.dsigma[0]) * parts[k].scale;
    }
}

static pz_match_errors compare(const pz_surface *surface, const pz_medium *whole,
                               const pz_rest_moments *moments) {
    pz_match_errors errors = {{0}}, scales = {{0}};
    for (size_t i = 0; i < surface->count; i++) {
        pz_rest_cell rest_cell;
        pz_medium_rest_cell(whole, &surface->cells[i], &rest_cell);
        if (moments[i].emits && pz_rest_cell_emits(&rest_cell))
            add_cell(&surface->cells[i], &rest_cell.fluid.gas.c, &moments[i], &errors, &scales);
    }
    for (int k = 0; k < PZ_MATCH_PARTS; k++)
        errors.of[k] = scales.of[k] > 0.0 ? errors.of[k] / scales.of[k] : NAN;
    return errors;
}

static pz_status match_each(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, const pz_model *const *models,
                            size_t count, pz_match_errors *errors, pz_error *err) {
    const pz_settings everything = pz_with_everything(settings);
    pz_medium *whole;
    PZ_TRY(pz_medium_create(surface, gas, &everything, &whole, err));
    pz_rest_moments *moments = calloc(surface->count + 1, sizeof *moments);
    pz_status status = moments ? PZ_OK : pz_out_of_memory(err);
    for (size_t k = 0; status == PZ_OK && k < count; k++) {
        pz_settings own = *settings;
        own.deltaf = models[k];
        own.mean_yields = PZ_YIELDS_EMITTED;
        status = pz_integrate_moments(surface, gas, &own, moments, err);
        errors[k] = compare(surface, whole, moments);
        if (status == PZ_OK)
            status =
                pz_progress(&settings->listener, "comparing the models", (k + 1.0) / count, err);
    }
    free(moments);
    pz_medium_free(whole);
    return status;
}

pz_status pz_match_models(const pz_surface *surface, const pz_gas *gas, const pz_settings *settings,
                          const pz_model *const *models, size_t count, pz_match_errors *errors,
                          size_t *drawn_cells, pz_error *err) {
    *drawn_cells = 0;
    if (surface->count <= DRAWN_CELLS)
        return match_each(surface, gas, settings, models, count, errors, err);
    pz_surface drawn;
    pz_status status = pz_draw_cells(surface, settings, importance, DRAWN_CELLS, &drawn, err);
    *drawn_cells = drawn.count;
    if (status == PZ_OK)
        status = match_each(&drawn, gas, settings, models, count, errors, err);
    pz_drawn_surface_release(&drawn);
    return status;
}
