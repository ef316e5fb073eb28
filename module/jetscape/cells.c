#include "module/jetscape/cells.h"

#include "core/base/base.h"
#include "core/surface/surface.h"
#include "module/hydro/components.h"

/* Interpolation leaves pi.u at a few percent of pi. The wrong frame makes it of order one. */
#define MAX_SHEAR_MISFIT 0.3

/* Sums over the surface, in GeV/fm^3. */
typedef struct {
    double misfit, size;
} shear_check;

static void widen(double *to, const float *from, int count) {
    for (int i = 0; i < count; i++)
        to[i] = from[i];
}

/* The finder gives the right direction, (1, v), but multiplies it by sqrt(1 + v^2). */
static void normalise(double u[4]) {
    const double square = u[0] * u[0] - pz_dot3(u + 1, u + 1);
    for (int i = 0; i < 4 && square > 0.0; i++)
        u[i] /= sqrt(square);
}

/* Where P stays 0, the gas supplies e, P and n_B. */
static pz_full_cell convert(const pz_jetscape_cell *in, pz_jetscape_source source) {
    pz_full_cell out = {.cell = {.T = in->temperature,
                                 .e = in->energy_density,
                                 .Pi = in->bulk_Pi,
                                 .mu = {in->mu_B, in->mu_S, in->mu_Q}}};
    double normal[4], u[4], pi[10];
    widen(normal, in->d3sigma_mu, 4);
    widen(u, in->umu, 4);
    widen(pi, in->pi, 10);
    if (source == PZ_FROM_MEMORY) {
        out.cell.n_B = in->baryon_density;
    } else {
        normalise(u);
        if (in->mu_B == 0.0f && in->mu_S == 0.0f && in->mu_Q == 0.0f)
            out.cell.P = in->pressure; /* otherwise the missing n_B would be taken for 0 */
    }
    pz_set_position(&out, (const double[]){in->tau, in->x, in->y, in->eta});
    pz_set_bare_normal(&out, normal, normal[3]);
    pz_set_flow(&out, u, 1.0);
    pz_set_shear(&out, pi, 1.0, 1.0);
    return out;
}

static pz_status add_cell(pz_surface *surface, const pz_full_cell *full,
                          const pz_settings *settings, pz_error *err) {
    const bool skip = settings->bad_cells == PZ_BAD_CELLS_SKIP;
    if (pz_full_cell_check(full, skip ? NULL : err) == PZ_OK)
        return pz_surface_add(surface, &full->cell, settings, err);
    surface->bad_cells++;
    return skip ? PZ_OK : PZ_BAD_INPUT;
}

static pz_status add_cells(pz_surface *surface, const pz_jetscape_cells *given,
                           const pz_settings *settings, pz_error *err) {
    shear_check shear = {0.0, 0.0};
    PZ_TRY(pz_grow(&surface->cells, &surface->capacity, given->count, sizeof(pz_cell), err));
    for (size_t i = 0; i < given->count; i++) {
        const pz_full_cell full = convert(&given->cells[i], given->source);
        const size_t before = surface->count;
        const pz_status status = add_cell(surface, &full, settings, err);
        if (status != PZ_OK) {
            pz_error_prefix(err, "cell %zu of the hydro's surface", i);
            return status;
        }
        if (given->source == PZ_FROM_HISTORY && surface->count > before) {
            const pz_misfit misfit = pz_measure_misfit(&full);
            shear.misfit += misfit.pi_u + misfit.pi_trace;
            shear.size += misfit.pi_size;
        }
    }
    if (settings->shear && shear.misfit > MAX_SHEAR_MISFIT * shear.size)
        return pz_fail(err, PZ_BAD_INPUT,
                       "the shear stress of the evolution history is not traceless and transverse "
                       "in the orthonormal Milne frame; set shear = off, or read the hydro's file");
    return PZ_OK;
}

static void warn_of_history(const pz_surface *surface, const pz_listener *listener) {
    for (size_t i = 0; i < surface->count; i++) {
        const pz_cell *cell = &surface->cells[i];
        if (cell->Pi != 0.0 || cell->pi[PZ_XX] != 0.0 || cell->pi[PZ_XY] != 0.0 ||
            cell->pi[PZ_YY] != 0.0)
            return;
    }
    pz_notify(listener, PZ_WARNING,
              "the evolution history has no viscous stresses, so deltaf has no effect; the "
              "hydro's own surface has them");
}

/* MUSIC's first time step holds a sheet that faces the past, and may hold cold cells at equal tau,
 * to which it gives a width in eta of 0.1 instead of 1 in 2+1D. */
static void warn_of_first_step(const pz_surface *surface, const pz_settings *settings) {
    double first_tau = INFINITY;
    for (size_t i = 0; i < surface->count; i++)
        first_tau = surface->cells[i].tau < first_tau ? surface->cells[i].tau : first_tau;
    size_t floor_cells = 0, cold_cells = 0;
    for (size_t i = 0; i < surface->count; i++) {
        const pz_cell *cell = &surface->cells[i];
        if (cell->tau > first_tau + 0.2)
            continue;
        const bool flat = cell->dsigma[1] == 0.0 && cell->dsigma[2] == 0.0;
        floor_cells += cell->dsigma[0] < 0.0;
        cold_cells += flat && cell->dsigma[0] > 0.0 && cell->T < 0.97 * surface->T_max;
    }
    if (floor_cells > 0 && settings->inflow_cells == PZ_INFLOW_KEEP)
        pz_notify(&settings->listener, PZ_WARNING,
                  "inflow_cells = keep takes in %zu cells of the first time step that face the "
                  "past; if they are MUSIC's false floor, put Do_FreezeOut_lowtemp 0 in its input",
                  floor_cells);
    if (cold_cells > 0 && surface->boost_invariant)
        pz_notify(&settings->listener, PZ_WARNING,
                  "%zu cold cells lie at the first tau; in 2+1D MUSIC gives such cells a tenth of "
                  "their volume, and Do_FreezeOut_lowtemp 0 in its input leaves them out",
                  cold_cells);
}

static pz_status settle_invariance(pz_surface *surface, bool declared, const pz_settings *settings,
                                   pz_error *err) {
    PZ_TRY(pz_surface_finish(surface, declared ? PZ_ON : PZ_AUTO, settings, err));
    if (!declared && surface->boost_invariant && settings->boost_invariant == PZ_AUTO &&
        surface->count > 0)
        pz_notify(&settings->listener, PZ_WARNING,
                  "the grid in <IS> is 3+1D, but the hydro's cells are a single slice at eta = 0");
    return PZ_OK;
}

static pz_status fill(pz_surface *surface, const pz_jetscape_cells *given,
                      const pz_settings *settings, pz_error *err) {
    PZ_TRY(add_cells(surface, given, settings, err));
    PZ_TRY(settle_invariance(surface, given->boost_invariant, settings, err));
    if (given->count == 0)
        pz_notify(&settings->listener, PZ_WARNING,
                  "the hydro's surface has no cells, so there are no hadrons");
    else if (given->source == PZ_FROM_HISTORY)
        warn_of_history(surface, &settings->listener);
    else
        warn_of_first_step(surface, settings);
    return PZ_OK;
}

pz_status pz_jetscape_surface(const pz_jetscape_cells *given, const pz_settings *settings,
                              pz_surface **out, pz_error *err) {
    PZ_TRY(pz_surface_begin(given->source == PZ_FROM_MEMORY ? "memory" : "history", out, err));
    (*out)->gradient_advice = "JETSCAPE hands over none, so have MUSIC write its surface with "
                              "output_vorticity 1, and read that file";
    const pz_status status = fill(*out, given, settings, err);
    if (status != PZ_OK) {
        pz_surface_free(*out);
        *out = NULL;
    }
    return status;
}
