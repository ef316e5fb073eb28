#include "core/deltaf/matrix.h"

static void cofactors(const double m[6], double c[6]) {
    c[PZ_XX] = m[PZ_YY] * m[PZ_ZZ] - m[PZ_YZ] * m[PZ_YZ];
    c[PZ_XY] = m[PZ_XZ] * m[PZ_YZ] - m[PZ_XY] * m[PZ_ZZ];
    c[PZ_XZ] = m[PZ_XY] * m[PZ_YZ] - m[PZ_XZ] * m[PZ_YY];
    c[PZ_YY] = m[PZ_XX] * m[PZ_ZZ] - m[PZ_XZ] * m[PZ_XZ];
    c[PZ_YZ] = m[PZ_XY] * m[PZ_XZ] - m[PZ_XX] * m[PZ_YZ];
    c[PZ_ZZ] = m[PZ_XX] * m[PZ_YY] - m[PZ_XY] * m[PZ_XY];
}

double pz_matrix_determinant(const double m[6]) {
    double c[6];
    cofactors(m, c);
    return m[PZ_XX] * c[PZ_XX] + m[PZ_XY] * c[PZ_XY] + m[PZ_XZ] * c[PZ_XZ];
}

/* Sylvester's criterion. The determinant alone would let two negative eigenvalues pass. */
bool pz_matrix_exceeds(const double m[6], double bound) {
    double shifted[6], c[6];
    pz_matrix_combine(-bound, 1.0, m, shifted);
    cofactors(shifted, c);
    return shifted[PZ_XX] > 0.0 && c[PZ_ZZ] > 0.0 && pz_matrix_determinant(shifted) > 0.0;
}

/* The trigonometric solution of the characteristic cubic. */
double pz_matrix_least_eigenvalue(const double m[6]) {
    const double mean = (m[PZ_XX] + m[PZ_YY] + m[PZ_ZZ]) / 3.0;
    double d[6];
    pz_matrix_combine(-mean, 1.0, m, d);
    const double diagonal = d[PZ_XX] * d[PZ_XX] + d[PZ_YY] * d[PZ_YY] + d[PZ_ZZ] * d[PZ_ZZ];
    const double mixed = d[PZ_XY] * d[PZ_XY] + d[PZ_XZ] * d[PZ_XZ] + d[PZ_YZ] * d[PZ_YZ];
    const double spread = sqrt((diagonal + 2.0 * mixed) / 6.0);
    if (spread < 1e-50)
        return mean;
    const double cosine = pz_matrix_determinant(d) / (2.0 * spread * spread * spread);
    return mean + 2.0 * spread * cos((acos(fmin(fmax(cosine, -1.0), 1.0)) + 2.0 * M_PI) / 3.0);
}

void pz_matrix_invert(const double m[6], double inverse[6]) {
    double c[6];
    cofactors(m, c);
    pz_matrix_combine(0.0, 1.0 / pz_matrix_determinant(m), c, inverse);
}

void pz_matrix_apply(const double m[6], const double v[3], double out[3]) {
    out[0] = m[PZ_XX] * v[0] + m[PZ_XY] * v[1] + m[PZ_XZ] * v[2];
    out[1] = m[PZ_XY] * v[0] + m[PZ_YY] * v[1] + m[PZ_YZ] * v[2];
    out[2] = m[PZ_XZ] * v[0] + m[PZ_YZ] * v[1] + m[PZ_ZZ] * v[2];
}

/* Turns axes p and q so that the element between them vanishes. `mixed[k]` is the element between
 * the two axes other than k. Returns false if that element is negligible already. */
static inline bool rotate(pz_eigensystem *e, double mixed[3], int p, int q) {
    const int r = 3 - p - q;
    const double element = mixed[r], half_gap = 0.5 * (e->values[q] - e->values[p]);
    if (!(fabs(element) > 1e-10 * (fabs(e->values[p]) + fabs(e->values[q]))))
        return false;
    const double root = sqrt(half_gap * half_gap + element * element);
    const double tangent = root > 0.0 ? element / (half_gap + copysign(root, half_gap)) : 1.0;
    const double cosine = 1.0 / sqrt(1.0 + tangent * tangent), sine = tangent * cosine;
    e->values[p] -= tangent * element;
    e->values[q] += tangent * element;
    const double with_p = mixed[q], with_q = mixed[p];
    mixed[r] = 0.0;
    mixed[q] = cosine * with_p - sine * with_q;
    mixed[p] = sine * with_p + cosine * with_q;
    for (int j = 0; j < 3; j++) {
        const double along_p = e->axes[p][j], along_q = e->axes[q][j];
        e->axes[p][j] = cosine * along_p - sine * along_q;
        e->axes[q][j] = sine * along_p + cosine * along_q;
    }
    return true;
}

/* Jacobi's method. A boost-invariant cell takes one rotation. */
pz_eigensystem pz_matrix_eigensystem(const double m[6]) {
    pz_eigensystem e = {{m[PZ_XX], m[PZ_YY], m[PZ_ZZ]}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    double mixed[3] = {m[PZ_YZ], m[PZ_XZ], m[PZ_XY]};
    bool turned = true;
    for (int sweep = 0; turned && sweep < 16; sweep++) {
        turned = rotate(&e, mixed, 0, 1);
        turned |= rotate(&e, mixed, 0, 2);
        turned |= rotate(&e, mixed, 1, 2);
    }
    return e;
}

void pz_matrix_along_axes(const pz_eigensystem *frame, const double values[3], double out[6]) {
    const double(*axes)[3] = frame->axes;
    for (int i = 0, k = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            out[k++] = values[0] * axes[0][i] * axes[0][j] + values[1] * axes[1][i] * axes[1][j] +
                       values[2] * axes[2][i] * axes[2][j];
}
