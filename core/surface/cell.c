#include "core/surface/cell.h"

#include "core/base/error.h"
#include "core/base/memory.h"

#include <string.h>

/* The limits lie far above any real surface. They keep single precision from overflowing. */
static const struct {
    const char *name;
    double limit;
} fields[] = {
    {"tau", 1e6},         {"x", 1e6},          {"y", 1e6},          {"eta", 20.0},
    {"dsigma_tau", 1e30}, {"dsigma_x", 1e30},  {"dsigma_y", 1e30},  {"dsigma_eta", 1e30},
    {"u_x", 1e3},         {"u_y", 1e3},        {"u_eta", 1e3},      {"T", 1e6},
    {"e", 1e6},           {"P", 1e6},          {"Pi", 1e6},         {"pi_xx", 1e6},
    {"pi_xy", 1e6},       {"pi_xeta", 1e6},    {"pi_yy", 1e6},      {"pi_yeta", 1e6},
    {"mu_B", PZ_MAX_MU},  {"mu_S", PZ_MAX_MU}, {"mu_Q", PZ_MAX_MU}, {"n_B", 1e6},
    {"V_x", 1e6},         {"V_y", 1e6},        {"V_eta", 1e6},
};
_Static_assert(PZ_LENGTH(fields) == PZ_CELL_FIELDS, "one row for each field of pz_cell");

const char *pz_cell_field_name(size_t i) {
    return fields[i].name;
}

static double field_of(const pz_cell *cell, size_t i) {
    double value;
    memcpy(&value, (const char *)cell + i * sizeof value, sizeof value);
    return value;
}

static pz_status refuse_field(const pz_cell *cell, size_t i, pz_error *err) {
    const double value = field_of(cell, i);
    if (!isfinite(value))
        return pz_fail(err, PZ_BAD_INPUT, "%s = %g is not finite", fields[i].name, value);
    return pz_fail(err, PZ_BAD_INPUT, "%s = %g is unphysical: its size may be at most %g",
                   fields[i].name, value, fields[i].limit);
}

pz_status pz_temperature_check(double T, pz_error *err) {
    if (!(T >= PZ_MIN_TEMPERATURE && T <= PZ_MAX_TEMPERATURE))
        return pz_fail(err, PZ_BAD_INPUT, "T = %g GeV, must lie between %g and %g GeV", T,
                       PZ_MIN_TEMPERATURE, PZ_MAX_TEMPERATURE);
    return PZ_OK;
}

pz_status pz_cell_check(const pz_cell *cell, pz_error *err) {
#pragma GCC unroll 32
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++)
        if (!(fabs(field_of(cell, i)) <= fields[i].limit))
            return refuse_field(cell, i, err);
    if (cell->tau <= 0.0)
        return pz_fail(err, PZ_BAD_INPUT, "tau = %g fm, must be positive", cell->tau);
    return pz_temperature_check(cell->T, err);
}

void pz_cell_shear_tensor(const pz_cell *cell, double pi[4][4]) {
    const double inverse = 1.0 / pz_cell_u_tau(cell);
    const double v[3] = {cell->u[0] * inverse, cell->u[1] * inverse, cell->u[2] * inverse};
    const double xx = cell->pi[PZ_XX], xy = cell->pi[PZ_XY], xz = cell->pi[PZ_XZ];
    const double yy = cell->pi[PZ_YY], yz = cell->pi[PZ_YZ];
    const double mixed = xy * v[0] * v[1] + xz * v[0] * v[2] + yz * v[1] * v[2];
    const double zz =
        (xx * (v[0] * v[0] - 1.0) + yy * (v[1] * v[1] - 1.0) + 2.0 * mixed) / (1.0 - v[2] * v[2]);
    const double spatial[3][3] = {{xx, xy, xz}, {xy, yy, yz}, {xz, yz, zz}};

    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            pi[i + 1][j + 1] = spatial[i][j];
        pi[0][i + 1] = pi[i + 1][0] = pz_dot3(spatial[i], v);
    }
    pi[0][0] = xx + yy + zz;
}

void pz_cell_rest_frame(const pz_cell *cell, pz_rest_frame *rest) {
    const double *u = cell->u;
    const double u_tau = pz_cell_u_tau(cell);
    const double scale = 1.0 / (1.0 + u_tau);
    const double w[3] = {u[0] * scale, u[1] * scale, u[2] * scale};

    /* For a vector orthogonal to u, the boost is a^i -> a^i - w^i a^tau. */
    const double V_tau = pz_dot3(cell->V, u) / u_tau;
    const double along = pz_dot3(w, cell->dsigma + 1) + cell->dsigma[0];
    double pi[4][4];
    pz_cell_shear_tensor(cell, pi);

    rest->dsigma[0] = pz_cell_volume(cell);
    for (int i = 0, k = 0; i < 3; i++) {
        rest->dsigma[i + 1] = cell->dsigma[i + 1] + u[i] * along;
        rest->V[i] = cell->V[i] - w[i] * V_tau;
        for (int j = i; j < 3; j++)
            rest->pi[k++] = pi[i + 1][j + 1] - w[i] * pi[0][j + 1] - w[j] * pi[0][i + 1] +
                            w[i] * w[j] * pi[0][0];
    }
}
