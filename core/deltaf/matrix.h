/* Symmetric 3 x 3 matrices in double precision, held as PZ_XX ... PZ_ZZ. */
#ifndef PZ_DELTAF_MATRIX_H
#define PZ_DELTAF_MATRIX_H

#include "core/simd/kernel.h"
#include "core/surface/cell.h"

/* Narrows to single precision. Nonsense stresses give a huge coefficient, never an infinite one. */
static inline float pz_narrow(double x) {
    return x < 1e12 ? (x > -1e12 ? (float)x : -1e12F) : 1e12F;
}

static inline pz_vec3 pz_narrow_vector(double scale, const double v[3]) {
    return pz_vec(pz_narrow(scale * v[0]), pz_narrow(scale * v[1]), pz_narrow(scale * v[2]));
}

static inline pz_sym3 pz_narrow_matrix(const double m[6]) {
    return (pz_sym3){pz_narrow(m[PZ_XX]), pz_narrow(m[PZ_XY]), pz_narrow(m[PZ_XZ]),
                     pz_narrow(m[PZ_YY]), pz_narrow(m[PZ_YZ]), pz_narrow(m[PZ_ZZ])};
}

static inline void pz_widen_matrix(pz_sym3 m, double out[6]) {
    const double wide[6] = {m.xx, m.xy, m.xz, m.yy, m.yz, m.zz};
    memcpy(out, wide, sizeof wide);
}

/* out = diagonal 1 + scale m */
static inline void pz_matrix_combine(double diagonal, double scale, const double m[6],
                                     double out[6]) {
    for (int k = 0; k < 6; k++)
        out[k] = scale * m[k] + (k == PZ_XX || k == PZ_YY || k == PZ_ZZ ? diagonal : 0.0);
}

double pz_matrix_determinant(const double m[6]);

/* True if every eigenvalue exceeds `bound`. */
bool pz_matrix_exceeds(const double m[6], double bound);

double pz_matrix_least_eigenvalue(const double m[6]);

/* For a matrix that is not singular. */
void pz_matrix_invert(const double m[6], double inverse[6]);

void pz_matrix_apply(const double m[6], const double v[3], double out[3]);

/* The eigenvalues are in no particular order, and axes[i] is the unit eigenvector of values[i]. */
typedef struct {
    double values[3], axes[3][3];
} pz_eigensystem;

/* If a coordinate axis is an eigenvector already, it stays one exactly. */
pz_eigensystem pz_matrix_eigensystem(const double m[6]);

/* Makes the vector that has these components along the axes. */
static inline void pz_from_axes(const pz_eigensystem *frame, const double along[3], double out[3]) {
    for (int j = 0; j < 3; j++)
        out[j] = along[0] * frame->axes[0][j] + along[1] * frame->axes[1][j] +
                 along[2] * frame->axes[2][j];
}

/* Makes the matrix that has the same axes, and these eigenvalues. */
void pz_matrix_along_axes(const pz_eigensystem *frame, const double values[3], double out[6]);

#endif
