/* Building a surface cell by cell, so that readers need no second copy of it. */
#ifndef PZ_SURFACE_SURFACE_H
#define PZ_SURFACE_SURFACE_H

#include "core/base/settings.h"
#include "core/surface/cell.h"

struct pz_surface {
    pz_cell *cells;
    size_t count, capacity;
    size_t bad_cells;
    bool boost_invariant;
    bool has_diffusion; /* in any cell */
    bool several_etas;  /* it is not one slice */
    bool has_eta_flow;  /* some cell came with a dsigma_eta or u_eta */
    bool has_eta_rest;  /* or with an eta, or an eta component of pi or V */
    double T_min, T_max;
    double mu_min[3], mu_max[3]; /* ranges that include 0 */
    double volume;
    const char *format; /* a string constant */
};

/* An empty surface. The caller adds cells and then finishes it, or frees it. */
pz_status pz_surface_begin(const char *format, pz_surface **out, pz_error *err);

/* Applies `temperature`, checks the cell and appends it. An unphysical cell is PZ_BAD_INPUT, with
 * a message to which the caller adds the place; under `bad_cells = skip` it is only counted. */
pz_status pz_surface_add(pz_surface *surface, const pz_cell *cell, const pz_settings *settings,
                         pz_error *err);

/* Settles boost invariance. `declared` is what the source itself says: PZ_ON, PZ_OFF or PZ_AUTO.
 * The setting `boost_invariant` overrides it. */
pz_status pz_surface_finish(pz_surface *surface, int declared, const pz_settings *settings,
                            pz_error *err);

#endif
