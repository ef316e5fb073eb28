/* The freeze-out surface: the cells over which the Cooper-Frye formula sums,
 *
 *     E dN/d^3p = g / (2 pi hbar c)^3  sum over cells of  (p.dsigma) f(x, p).
 *
 * A cell holds its position, its normal dsigma_mu, and the state of the fluid: u^mu, T, the
 * chemical potentials, and the dissipative currents Pi, pi^{mu nu} and V^mu. All vectors are in the
 * local orthonormal Milne frame. Only independent components are stored, and the others follow from
 * u.u = 1, pi.u = 0, tr pi = 0 and V.u = 0, so these constraints hold exactly whatever the hydro
 * code wrote. On a boost-invariant surface each cell stands for one unit of space-time rapidity.
 *
 * A surface is built one cell at a time, so that a reader needs no second copy of it. Each cell is
 * checked as it is added, and the ranges of T and mu are taken in the same pass. A finished surface
 * never changes, and threads may share it.
 *
 * Code outside core/ includes only this header. The files, in the order in which to read them:
 * - cell.c checks one cell, completes its shear stress, and boosts it to the fluid's rest frame.
 * - surface.c builds the surface, and decides whether it is boost invariant.
 * - columns.c holds named values beside the cells, such as gradients, for the runs that need them.
 * - potentials.h holds a chemical potential for each species, if the hydro code wrote them.
 * - flux.c gives the energy and the charges that flow through a cell.
 * - flaws.c looks for the faults that hydro codes are known to leave in a surface.
 */
#ifndef PZ_SURFACE_SURFACE_H
#define PZ_SURFACE_SURFACE_H

#include "core/base/settings.h"
#include "core/surface/cell.h"
#include "core/surface/columns.h"
#include "core/surface/flux.h"
#include "core/surface/potentials.h"

#include <particlize/survey.h>

/* What the gradients leave out, if a reader could rebuild them only in part. */
enum { PZ_LACKS_T_GRADIENT = 1, PZ_LACKS_LAB_SHEAR = 2, PZ_LACKS_MU_RATE = 4 };

struct pz_surface {
    pz_cell *cells;
    size_t count, capacity;
    pz_cell_columns columns;
    size_t *original_indices; /* of cells that were drawn from a larger surface; else NULL */
    unsigned gradient_gaps;
    const char *gradient_advice; /* how to get gradients from this source; a constant or NULL */
    bool has_unread_gradients;   /* Its file has some, but the settings did not ask for them. */
    size_t bad_cells;
    bool boost_invariant;
    bool has_diffusion; /* in any cell */
    bool several_etas;  /* it is not one slice */
    bool has_eta_flow;  /* some cell came with a dsigma_eta or u_eta */
    bool has_eta_rest;  /* or with an eta, or an eta component of pi or V */
    double T_min, T_max;
    double mu_min[3], mu_max[3]; /* ranges that include 0 */
    double volume;
    const char *format;        /* a string constant */
    pz_potentials *potentials; /* the hydro's own list of each species' mu, or NULL */
    bool is_rematched;         /* by core/chemistry */
    pz_share unmatched;        /* the cells for which that found no solution */
};

/* Makes an empty surface. The caller declares its columns, if it has any, adds cells, and then
 * finishes it or frees it. */
pz_status pz_surface_begin(const char *format, pz_surface **out, pz_error *err);

/* Applies `temperature`, checks the cell and appends it. An unphysical cell is PZ_BAD_INPUT, with
 * a message to which the caller adds the place; under `bad_cells = skip` it is only counted. */
pz_status pz_surface_add(pz_surface *surface, const pz_cell *cell, const pz_settings *settings,
                         pz_error *err);

/* The same for a surface with columns, each of which has its value in `row`. */
pz_status pz_surface_add_with(pz_surface *surface, const pz_cell *cell, const double *row,
                              const pz_settings *settings, pz_error *err);

/* Decides boost invariance. `declared` is what the source itself says: PZ_ON, PZ_OFF or PZ_AUTO.
 * The setting `boost_invariant` overrides it. */
pz_status pz_surface_finish(pz_surface *surface, int declared, const pz_settings *settings,
                            pz_error *err);

/* Takes the ranges of T and mu anew, after the cells have been changed. */
void pz_surface_measure_state(pz_surface *surface);

#endif
