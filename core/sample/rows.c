#include "core/sample/rows.h"

#include "core/base/memory.h"

#include <stdlib.h>

pz_status pz_cell_rows_allocate(pz_cell_rows *rows, const pz_surface *surface, bool charged,
                                pz_error *err) {
    rows->extra_size = charged                    ? PZ_EXTRA_CHARGED_SIZE
                       : surface->boost_invariant ? 0
                                                  : PZ_EXTRA_3D_SIZE;
    rows->main = pz_allocate_table(surface->count, sizeof *rows->main);
    rows->extra = pz_allocate_table(surface->count * rows->extra_size, sizeof *rows->extra);
    return rows->main && rows->extra ? PZ_OK : pz_out_of_memory(err);
}

void pz_cell_rows_release(pz_cell_rows *rows) {
    free(rows->main);
    free(rows->extra);
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

/* Diffusion shifts A p' by (b - flow E') shift, so the velocities that belong to p' and -p' no
 * longer cancel. This bounds their mean along `normal`, a vector of that length, through
 * dv/dp = (1 - v v)/E. With c the cosine between normal and shift, 1 - v v gives at most
 * c + v^2 (1 - c)/2; and where 1/E is sqrt(1 - v^2)/m, v^2 sqrt(1 - v^2)/2 is below 0.2. */
static double drift_bound(const pz_modified *f, const double normal[3], double length,
                          double baryon_lightness) {
    const double shift[3] = {f->shift.x, f->shift.y, f->shift.z};
    const double size = sqrt(pz_dot3(shift, shift));
    if (size * length == 0.0)
        return 0.0;
    double A[6];
    pz_widen_matrix(f->A, A);
    const double c = fabs(pz_dot3(shift, normal)) / (size * length);
    const double of_charge = size * baryon_lightness, of_flow = size * fabsf(f->flow);
    const double least_ratio =
        (fmin(pz_matrix_least_eigenvalue(A), 1.0) - of_flow) / (1.0 + of_charge); /* E/E' */
    return least_ratio > 0.0 ? of_charge * (0.2 + 0.8 * c) + of_flow * 0.5 * (1.0 + c) / least_ratio
                             : 1.0;
}

/* The flux weight is max(0, a + v.b) with dsigma = (a, b). For v and -v it averages to a if both
 * flow out, and to at most (a + |b|)/2 if one does. The paper's Eq. (42) lacks the a. */
static double cell_bound(const pz_rest_cell *rest_cell, double baryon_lightness) {
    const pz_distribution *f = &rest_cell->f;
    const double a = rest_cell->dsigma[0],
                 b = sqrt(pz_dot3(rest_cell->dsigma + 1, rest_cell->dsigma + 1));
    if (a + b <= 0.0)
        return 0.0;
    if (f->form != PZ_FORM_MODIFIED) /* the clamp lets delta-f double f */
        return (f->form == PZ_FORM_LINEAR ? 2.0 : 1.0) * larger(a, 0.5 * (a + b));

    const double tilt =
        sqrtf(pz_dot(f->modified.r, f->modified.r)); /* the Jacobian lies within 1 +- tilt */
    const double drift = drift_bound(&f->modified, rest_cell->dsigma + 1, b, baryon_lightness);
    const double both = a + b * fmin(tilt + drift, 1.0);
    return larger(both, 0.5 * (1.0 + tilt) * (a + b));
}

static void put_vector(float *row, pz_vec3 v) {
    memcpy(row, &v, sizeof v);
}

static void put_matrix(pz_sym3 m, float *row, float *extra) {
    row[PZ_ROW_XX] = m.xx;
    row[PZ_ROW_XY] = m.xy;
    row[PZ_ROW_YY] = m.yy;
    row[PZ_ROW_ZZ] = m.zz;
    extra[PZ_EXTRA_XZ] = m.xz;
    extra[PZ_EXTRA_YZ] = m.yz;
}

static void fill_linear(const pz_linear *f, float *row, float *extra) {
    put_matrix(f->S, row, extra);
    row[PZ_ROW_TAG] = pz_tag(0, f->per_energy != 0.0F);
    row[PZ_ROW_CONSTANT] = f->constant;
    row[PZ_ROW_C_MASS] = f->c_mass;
    put_vector(extra + PZ_EXTRA_BULK, f->c_charge);
    put_vector(extra + PZ_EXTRA_DIFFUSION, f->V);
    extra[PZ_EXTRA_V_BARYON] = f->v_baryon;
    extra[PZ_EXTRA_V_ENERGY] = f->v_energy;
}

static void fill_modified(const pz_modified *f, pz_vec3 r, float *row, float *extra) {
    put_matrix(f->A, row, extra);
    row[PZ_ROW_TAG] = pz_tag(0, false);
    row[PZ_ROW_ABUNDANCE] = f->abundance;
    row[PZ_ROW_DLOG_T] = f->dlog_T;
    extra[PZ_EXTRA_FLOW] = f->flow;
    put_vector(extra + PZ_EXTRA_BULK, f->dalpha);
    put_vector(extra + PZ_EXTRA_DIFFUSION, f->shift);
    put_vector(extra + PZ_EXTRA_R, r);
}

static void fill_place(const pz_cell *cell, float *row, float *extra) {
    row[PZ_ROW_TAU] = (float)cell->tau;
    row[PZ_ROW_X] = (float)cell->x;
    row[PZ_ROW_Y] = (float)cell->y;
    row[PZ_ROW_U_X] = (float)cell->u[0];
    row[PZ_ROW_U_Y] = (float)cell->u[1];
    extra[PZ_EXTRA_U_Z] = (float)cell->u[2];
    extra[PZ_EXTRA_EXP_ETA] = cell->eta == 0.0 ? 1.0F : (float)exp(cell->eta);
}

double pz_cell_rows_fill(const pz_cell_rows *rows, size_t index, const pz_cell *cell,
                         const pz_rest_cell *rest_cell, double baryon_lightness) {
    const double bound = cell_bound(rest_cell, baryon_lightness);
    if (bound < 1e-300)
        return 0.0;
    const pz_distribution *f = &rest_cell->f;
    float *row = rows->main[index], extra[PZ_EXTRA_CHARGED_SIZE] = {0};

    const double scale = 0.5 / bound; /* each of p and -p has half the chance */
    for (int mu = 0; mu < 3; mu++)
        row[PZ_ROW_DSIGMA + mu] = (float)(scale * rest_cell->dsigma[mu]);
    extra[PZ_EXTRA_DSIGMA_Z] = (float)(scale * rest_cell->dsigma[3]);
    row[PZ_ROW_T] = f->T;
    put_vector(extra + PZ_EXTRA_ALPHA, f->alpha);
    if (f->form == PZ_FORM_MODIFIED)
        fill_modified(&f->modified, f->modified.r, row, extra);
    else
        fill_linear(&f->linear, row, extra);
    fill_place(cell, row, extra);
    if (rows->extra_size > 0)
        memcpy(rows->extra + index * rows->extra_size, extra, rows->extra_size * sizeof *extra);
    return bound;
}
