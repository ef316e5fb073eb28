/* vHLLE's freezeout.dat: text, GeV, and but for the position Cartesian components in the lab. */
#include "module/hydro/layout.h"

typedef struct {
    double cosh, sinh;
} boost;

/* Takes the t and z components of an upper index to tau and eta. */
static void to_milne(boost by, double *t, double *z) {
    const double tau = by.cosh * *t - by.sinh * *z;
    *z = by.cosh * *z - by.sinh * *t;
    *t = tau;
}

/* The file holds the lower triangle by rows: tt tx xx ty xy yy tz xz yz zz. */
static void set_shear(boost by, const double *triangle, pz_full_cell *out) {
    double pi[4][4], upper[10];
    for (int i = 0; i < 4; i++)
        for (int j = 0; j <= i; j++)
            pi[i][j] = pi[j][i] = *triangle++;
    for (int i = 0; i < 4; i++)
        to_milne(by, &pi[0][i], &pi[3][i]);
    for (int i = 0, k = 0; i < 4; i++) {
        to_milne(by, &pi[i][0], &pi[i][3]);
        for (int j = i; j < 4; j++)
            upper[k++] = pi[i][j];
    }
    pz_set_shear(out, upper, 1.0, 1.0);
}

static void convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    const double growth = exp(fmin(fmax(c[4], -100.0), 100.0));
    const boost by = {0.5 * (growth + 1.0 / growth), 0.5 * (growth - 1.0 / growth)};
    pz_cell *cell = &out->cell;
    pz_set_position(out, c + 1);
    for (int i = 0; i < 4; i++)
        cell->dsigma[i] = c[5 + i];
    to_milne((boost){by.cosh, -by.sinh}, &cell->dsigma[0], &cell->dsigma[3]); /* a lower index */
    pz_set_flow(out, c + 9, 1.0);
    to_milne(by, &out->u_tau, &cell->u[2]);
    cell->T = c[13];
    cell->mu[0] = c[14];
    cell->mu[2] = c[15];
    cell->mu[1] = c[16];
    if (reading->width >= 27) {
        set_shear(by, c + 17, out);
        cell->Pi = c[27];
    }
    if (reading->width == 29) {
        cell->e = c[28];
        cell->n_B = c[29];
    }
}

static const pz_file_layout layouts[] = {
    {.title = "vHLLE's layout",
     .widths = {17, 27, 29},
     .boost_invariant = PZ_OFF,
     .remark = "it has no pressure, so the hadron gas's e, P and n_B are used",
     .convert = convert},
    {0},
};

const pz_family pz_family_vhlle = {.name = "vhlle", .layouts = layouts};
