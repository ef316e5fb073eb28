/* One cell: its checks, its dependent components and its rest frame. */
#ifndef PZ_SURFACE_CELL_H
#define PZ_SURFACE_CELL_H

#include <math.h>
#include <particlize/surface.h>

/* The T and mu that a cell may have, in GeV. Outside them, the unit is probably wrong. */
#define PZ_MIN_TEMPERATURE 0.005
#define PZ_MAX_TEMPERATURE 0.5
#define PZ_MAX_MU 1.5

/* The order in which a symmetric 3 x 3 tensor is held. */
enum { PZ_XX, PZ_XY, PZ_XZ, PZ_YY, PZ_YZ, PZ_ZZ };

#define PZ_CELL_FIELDS (sizeof(pz_cell) / sizeof(double))

/* The name of a cell's i-th double, as a column of the native format. */
const char *pz_cell_field_name(size_t i);

pz_status pz_temperature_check(double T, pz_error *err);

/* PZ_BAD_INPUT, naming the field, if a value is not finite or far outside anything physical. */
pz_status pz_cell_check(const pz_cell *cell, pz_error *err);

static inline double pz_dot3(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline bool pz_nonzero3(const double a[3]) {
    return a[0] != 0.0 || a[1] != 0.0 || a[2] != 0.0;
}

static inline double pz_cell_u_tau(const pz_cell *cell) {
    return sqrt(1.0 + pz_dot3(cell->u, cell->u));
}

/* The fluid's rapidity in the lab frame. */
static inline double pz_cell_rapidity(const pz_cell *cell) {
    return cell->eta + atanh(cell->u[2] / pz_cell_u_tau(cell));
}

/* u.dsigma, in fm^3. */
static inline double pz_cell_volume(const pz_cell *cell) {
    return pz_cell_u_tau(cell) * cell->dsigma[0] + pz_dot3(cell->u, cell->dsigma + 1);
}

/* All of pi^{mu nu} in the Milne frame, from pi.u = 0 and tr pi = 0. */
void pz_cell_shear_tensor(const pz_cell *cell, double pi[4][4]);

/* A cell seen from the fluid, reached from the Milne frame by a boost without rotation. */
typedef struct {
    double dsigma[4]; /* fm^3, lower index: p.dsigma = E dsigma[0] + p^i dsigma[i] */
    double pi[6];     /* GeV/fm^3, PZ_XX ... PZ_ZZ */
    double V[3];      /* 1/fm^3 */
} pz_rest_frame;

void pz_cell_rest_frame(const pz_cell *cell, pz_rest_frame *rest);

#endif
