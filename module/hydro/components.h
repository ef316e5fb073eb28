/* A cell with the dependent components that its file holds, and the conversions that formats share.
 * Every result is in the frame and units of pz_cell. */
#ifndef PZ_HYDRO_COMPONENTS_H
#define PZ_HYDRO_COMPONENTS_H

#include "core/base/base.h"

#include <particlize/surface.h>

typedef struct {
    pz_cell cell;
    double u_tau, pi_tau[4], pi_etaeta, V_tau;
    bool has_u_tau, has_full_pi, has_V_tau, has_P;
    double *gradients; /* room for the columns of pz_gradient_column, if they are wanted */
    bool superluminal; /* the file's 3-velocity is not below 1 */
} pz_full_cell;

/* Below, `eta_scale` is tau for Milne coordinate components and 1 for orthonormal ones, and `unit`
 * is hbar c for files in powers of fm and 1 for those in GeV. */

static inline void pz_set_position(pz_full_cell *out, const double x[4]) {
    out->cell.tau = x[0];
    out->cell.x = x[1];
    out->cell.y = x[2];
    out->cell.eta = x[3];
}

/* From a surface finder's covariant normal, which has no Jacobian. Needs the cell's tau. */
static inline void pz_set_bare_normal(pz_full_cell *out, const double n[3], double n_eta) {
    for (int i = 0; i < 3; i++)
        out->cell.dsigma[i] = out->cell.tau * n[i];
    out->cell.dsigma[3] = n_eta;
}

static inline void pz_set_spatial(double to[3], const double from[3], double eta_scale) {
    to[0] = from[0];
    to[1] = from[1];
    to[2] = from[2] * eta_scale;
}

static inline void pz_set_flow(pz_full_cell *out, const double u[4], double eta_scale) {
    pz_set_spatial(out->cell.u, u + 1, eta_scale);
    out->u_tau = u[0];
    out->has_u_tau = true;
}

static inline void pz_set_diffusion(pz_full_cell *out, const double V[4], double eta_scale) {
    pz_set_spatial(out->cell.V, V + 1, eta_scale);
    out->V_tau = V[0];
    out->has_V_tau = true;
}

static inline void pz_set_thermal(pz_full_cell *out, double e, double T, double P, double unit) {
    out->cell.e = e * unit;
    out->cell.T = T * unit;
    out->cell.P = P * unit;
    out->has_P = true;
}

void pz_set_velocity(pz_full_cell *out, double v_x, double v_y, double v_eta);

/* From the upper triangle by rows: 00 01 02 03 11 12 13 22 23 33. */
void pz_set_shear(pz_full_cell *out, const double pi[10], double unit, double eta_scale);

/* From the components 00 01 02 11 12 22 of a boost-invariant fluid, and 33. */
void pz_set_transverse_shear(pz_full_cell *out, const double pi[6], double pi_etaeta);

/* Checks what pz_cell_check cannot see: that the dependent components are finite, and that u is a
 * velocity below that of light. */
pz_status pz_full_cell_check(const pz_full_cell *full, pz_error *err);

/* By how much the file's components miss their constraints, in absolute value. */
typedef struct {
    double u_norm;         /* u.u - 1 */
    double pi_trace, pi_u; /* the latter is the largest component */
    double V_u;
    double pi_size, V_size; /* the invariant sizes of the pi and V that the cell keeps */
} pz_misfit;

pz_misfit pz_measure_misfit(const pz_full_cell *full);

#endif
