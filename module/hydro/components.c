#include "module/hydro/components.h"

#include "core/surface/surface.h"

/* Codes that interpolate each component of u on its own miss u.u = 1 by up to 4e-3. */
#define MAX_NORM_ERROR 0.1

void pz_set_velocity(pz_full_cell *out, double v_x, double v_y, double v_eta) {
    const double v[3] = {v_x, v_y, v_eta};
    const double square = pz_dot3(v, v);
    out->superluminal = square >= 1.0;
    const double gamma = out->superluminal ? 1.0 : 1.0 / sqrt(1.0 - square);
    for (int i = 0; i < 3; i++)
        out->cell.u[i] = gamma * v[i];
}

void pz_set_shear(pz_full_cell *out, const double pi[10], double unit, double eta_scale) {
    const double eta_unit = unit * eta_scale;
    for (int i = 0; i < 4; i++)
        out->pi_tau[i] = pi[i] * (i == 3 ? eta_unit : unit);
    for (int i = 0; i < 5; i++)
        out->cell.pi[i] = pi[4 + i] * (i == PZ_XZ || i == PZ_YZ ? eta_unit : unit);
    out->pi_etaeta = pi[9] * eta_unit * eta_scale;
    out->has_full_pi = true;
}

void pz_set_transverse_shear(pz_full_cell *out, const double pi[6], double pi_etaeta) {
    const double all[10] = {pi[0], pi[1], pi[2], 0.0, pi[3], pi[4], 0.0, pi[5], 0.0, pi_etaeta};
    pz_set_shear(out, all, 1.0, 1.0);
}

pz_status pz_full_cell_check(const pz_full_cell *full, pz_error *err) {
    const double *u = full->cell.u, *pi = full->pi_tau;
    if (full->superluminal)
        return pz_fail(err, PZ_BAD_INPUT, "|v| = %g, must be below 1", sqrt(pz_dot3(u, u)));
    if (!isfinite(full->u_tau + pi[0] + pi[1] + pi[2] + pi[3] + full->pi_etaeta + full->V_tau))
        return pz_fail(err, PZ_BAD_INPUT, "a component of u, pi or V is not finite");
    if (!full->has_u_tau)
        return PZ_OK;
    const double square = full->u_tau * full->u_tau;
    const double norm = square - pz_dot3(u, u);
    if (full->u_tau > 0.0 && norm > 0.0 && fabs(norm - 1.0) <= MAX_NORM_ERROR * square)
        return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT, "u.u = %g with u_tau = %g, which is no velocity%s", norm,
                   full->u_tau, norm <= 0.0 ? " (|v| >= 1)" : "");
}

static double minkowski(const double a[4], const double b[4]) {
    return a[0] * b[0] - pz_dot3(a + 1, b + 1);
}

static double shear_size(const pz_cell *cell) {
    double pi[4][4], square = 0.0;
    pz_cell_shear_tensor(cell, pi);
    for (int i = 0; i < 4; i++)
        square += (i == 0 ? 1.0 : -1.0) * minkowski(pi[i], pi[i]);
    return sqrt(fabs(square));
}

pz_misfit pz_measure_misfit(const pz_full_cell *full) {
    const pz_cell *cell = &full->cell;
    const double *t = full->pi_tau, *s = cell->pi;
    const double u[4] = {full->has_u_tau ? full->u_tau : pz_cell_u_tau(cell), cell->u[0],
                         cell->u[1], cell->u[2]};
    const double V[4] = {full->V_tau, cell->V[0], cell->V[1], cell->V[2]};
    const double pi[4][4] = {{t[0], t[1], t[2], t[3]},
                             {t[1], s[PZ_XX], s[PZ_XY], s[PZ_XZ]},
                             {t[2], s[PZ_XY], s[PZ_YY], s[PZ_YZ]},
                             {t[3], s[PZ_XZ], s[PZ_YZ], full->pi_etaeta}};

    pz_misfit misfit = {.u_norm = fabs(minkowski(u, u) - 1.0)};
    if (full->has_V_tau) {
        const double V_tau = pz_dot3(cell->V, cell->u) / pz_cell_u_tau(cell);
        misfit.V_u = fabs(minkowski(V, u));
        misfit.V_size = sqrt(fabs(pz_dot3(cell->V, cell->V) - V_tau * V_tau));
    }
    if (full->has_full_pi) {
        for (int i = 0; i < 4; i++)
            misfit.pi_u = fmax(misfit.pi_u, fabs(minkowski(pi[i], u)));
        misfit.pi_trace = fabs(pi[0][0] - pi[1][1] - pi[2][2] - pi[3][3]);
        misfit.pi_size = shear_size(cell);
    }
    return misfit;
}
