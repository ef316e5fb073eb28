#include "module/hydro/analytic/revolve.h"

#include "core/surface/surface.h"

#include <math.h>
#include <string.h>

/* The midpoint rule for dsigma = tau r dphi (dr, -dtau cos phi, -dtau sin phi, 0). */
static pz_status add_cells(pz_surface *surface, pz_curve_fn *curve, const void *flow,
                           const pz_isotherm *isotherm, const pz_settings *settings,
                           pz_error *err) {
    const double ds = 1.0 / isotherm->rings, dphi = 2.0 * M_PI / isotherm->sectors;
    for (int ring = 0; ring < isotherm->rings; ring++) {
        const pz_curve_point inner = curve(flow, ring * ds), outer = curve(flow, (ring + 1) * ds);
        const pz_curve_point at = curve(flow, (ring + 0.5) * ds);
        const double arc = at.tau * at.r * dphi, dsigma_r = -arc * (outer.tau - inner.tau);
        for (int sector = 0; sector < isotherm->sectors; sector++) {
            const double c = cos((sector + 0.5) * dphi), s = sin((sector + 0.5) * dphi);
            pz_cell cell = {.tau = at.tau,
                            .x = at.r * c,
                            .y = at.r * s,
                            .dsigma = {arc * (outer.r - inner.r), dsigma_r * c, dsigma_r * s},
                            .u = {at.u_r * c, at.u_r * s},
                            .T = isotherm->T};
            memcpy(cell.mu, isotherm->mu, sizeof cell.mu);
            PZ_TRY(pz_surface_add(surface, &cell, settings, err));
        }
    }
    return pz_surface_finish(surface, PZ_ON, settings, err);
}

pz_status pz_revolve(const char *name, pz_curve_fn *curve, const void *flow,
                     const pz_isotherm *isotherm, const pz_settings *settings, pz_surface **out,
                     pz_error *err) {
    PZ_TRY(pz_surface_begin(name, out, err));
    (*out)->gradient_advice = "analytic flows have none, so read a surface from a file";
    const pz_status status = add_cells(*out, curve, flow, isotherm, settings, err);
    if (status != PZ_OK) {
        pz_surface_free(*out);
        *out = NULL;
    }
    return status;
}
