#include "core/integrate/hard_cells.h"

#include "core/deltaf/forms/type.h"
#include "core/integrate/lattice/integrand.h"

#include <stdlib.h>

enum { HASHES = 1 << 16 };

/* Cells are checked if the predicted error passes TRIGGER times the promised accuracy. The worst
 * are then checked, until the predicted error of the rest is below REMAINDER times that
 * accuracy. */
static const double TRIGGER = 0.8, REMAINDER = 0.3;

/* A cell with this share of the surface no longer has others to make up for what Theta(p.dsigma) or
 * the clamp takes from it. What remains of its spectrum then has much larger relative errors. */
static const double LONE_SHARE = 0.03;

/* Mixes the leading three digits of x into the hash, so that nearly equal cells hash alike. */
static uint32_t hash_with(uint32_t hash, float x) {
    return pz_mix_bits(hash + ((uint32_t)pz_float_bits(x + 0.0123F) >> 13));
}

/* Returns the least width of f, as a fraction of the thermal one. The harmonic mean of A's
 * eigenvalues is quicker to compute than the least of them, and serves for all but narrow cells.
 * With boost invariance the nodes in eta_s follow A_zz, so only the transverse plane counts. */
static float width_of(pz_shape shape, bool boost_invariant) {
    pz_sym3 A = shape.A;
    A.zz = boost_invariant ? 1.0F : A.zz;
    const float minors =
        A.xx * A.yy + A.xx * A.zz + A.yy * A.zz - A.xy * A.xy - A.xz * A.xz - A.yz * A.yz;
    const float drift = 1.0F - sqrtf(pz_dot(shape.r, shape.r));
    const float mean = 3.0F * pz_determinant(A) / minors * drift;
    if (mean >= 3.0F * PZ_NARROW)
        return mean;
    double wide[6];
    pz_widen_matrix(A, wide);
    return (float)pz_matrix_least_eigenvalue(wide) * drift;
}

/* The four parts of the difficulty are empirical. They are fitted to the errors of random cells,
 * and are good to a factor of about three. In tests/physics/test_spectra_exact.c,
 * random_hard_cells_meet_the_promise and both_quadratures_agree_on_hard_viscous_cells guard against
 * ratings that are too low, and a_real_surface_has_no_hard_cells against ones that are too high. */
pz_cell_rating pz_rate_cell(const pz_cell *cell, const pz_rest_cell *rest_cell,
                            bool boost_invariant) {
    if (!pz_rest_cell_emits(rest_cell))
        return (pz_cell_rating){0};
    const pz_form_type *type = pz_form_type_of(rest_cell->f.form);
    const double *dsigma = rest_cell->dsigma;
    const float u2 = (float)(cell->u[0] * cell->u[0] + cell->u[1] * cell->u[1]), u = sqrtf(u2);
    const float of_flow = 0.5F * u2 * (boost_invariant ? 1.0F : 1.0F + u2);

    /* Theta cuts deeper the more space-like the normal is, and the further it turns from the flow.
     */
    const double space = sqrt(pz_dot3(dsigma + 1, dsigma + 1)) + 1e-300;
    const float cut = pz_maxf(1.0F - (float)fmin(dsigma[0] / space, 1.0), 0.0F);
    const float turn = u - (float)((dsigma[1] * cell->u[0] + dsigma[2] * cell->u[1]) / space);
    const float of_theta = pz_minf(cut, 1.0F) * (1.0F + u2 + 6.0F * turn);

    const float departure = type->departure ? (float)type->departure(&rest_cell->f, 1.0) : 0.0F;
    const float of_clamp = pz_minf(departure, 4.0F) * (1.0F + 0.5F * u2);

    const float width = width_of(type->shape(&rest_cell->f), boost_invariant);
    const float squeeze = 0.4F / pz_maxf(width, 0.04F), of_shape = squeeze * squeeze * squeeze;

    const uint32_t hash = hash_with(
        hash_with(hash_with(hash_with(hash_with(0, u), cut), departure), width), (float)cell->T);
    return (pz_cell_rating){of_flow + of_theta + of_clamp + of_shape, (uint16_t)hash,
                            type->departure != NULL, width < PZ_NARROW};
}

/* A cell's share differs between observables. It is estimated for these three. */
enum { ALL_HADRONS, HIGH_PT, BARYONS, PROBES };

typedef struct {
    float of[PROBES];
} probes;

/* In 3+1D, a cell counts less the further it lies from the rapidities of the tables. */
static probes weights_of(const pz_batch *batch, const pz_cell *cell, float y_low, float y_high) {
    float size = (float)(pz_batch_cell_size(batch, cell) / batch->total_size);
    if (!batch->surface->boost_invariant) {
        const float y = (float)pz_cell_rapidity(cell);
        const float distance = pz_maxf(pz_maxf(y_low - y, y - y_high), 0.0F);
        size *= pz_expf(-pz_minf(distance * distance, 40.0F));
    }
    const float inverse_T = (float)(1.0 / cell->T),
                least_beta = (float)(1.0 / batch->surface->T_max);
    const float mu = batch->medium->mu ? (float)fabs(cell->mu[0]) : 0.0F;
    return (probes){{size,
                     size * (float)(pz_tail_factor(cell) * batch->total_size / batch->total_tail),
                     size * pz_expf(pz_minf((mu - 1.0F) * inverse_T + least_beta, 40.0F))}};
}

typedef struct {
    const pz_batch *batch;
    const pz_cell_rating *ratings;
    probes *weights;    /* of each cell */
    float *hash_shares; /* the sum of the shares of the cells with each hash */
    double totals[PROBES];
    bool is_binned; /* Narrow cells go wholly to the lattice rule, which has points to spare. */
    double slices;  /* how many independent slices in rapidity the tables have, roughly */
} error_model;

static void weigh_cells(error_model *m, const pz_layout *layout) {
    const pz_surface *surface = m->batch->surface;
    const pz_axis *y = &layout->axes[PZ_AXIS_Y];
    double low = layout->y_low, high = layout->y_high;
    for (size_t k = 0; !y->edges && k < y->count; k++) {
        low = k ? fmin(low, y->points[k]) : y->points[k];
        high = k ? fmax(high, y->points[k]) : y->points[k];
    }
    m->is_binned = layout->axes[PZ_AXIS_SLICE].edges && layout->axes[PZ_AXIS_PT].edges &&
                   !layout->direct; /* Mothers always use the grid. */
    m->slices = surface->boost_invariant ? 1.0 : fmin(fmax((high - low) / 2.0, 1.0), 3.0);
    for (size_t i = 0; i < surface->count; i++) {
        if (m->ratings[i].difficulty == 0.0F)
            continue;
        m->weights[i] = weights_of(m->batch, &surface->cells[i], (float)low, (float)high);
        m->hash_shares[m->ratings[i].hash] += m->weights[i].of[ALL_HADRONS];
        for (int k = 0; k < PROBES; k++)
            m->totals[k] += m->weights[i].of[k];
    }
}

/* Returns what cell i adds to the square of the relative error of the tables. */
static double variance_of(const error_model *m, size_t i) {
    const pz_cell_rating rating = m->ratings[i];
    const float *weights = m->weights[i].of;
    double share = 0.0;
    for (int k = 0; k < PROBES; k++)
        if (weights[k] > share * m->totals[k])
            share = weights[k] / m->totals[k];
    if (share == 0.0 || (m->is_binned && rating.is_narrow))
        return 0.0;
    /* Unrelated cells have the same hash by chance, but seldom many of them. */
    const double hashed = m->hash_shares[rating.hash] / m->totals[ALL_HADRONS];
    const double together = hashed > 1e-3 && hashed > share ? hashed : share;

    const double importance =
        pz_importance(rating.has_kinks, weights[ALL_HADRONS], weights[HIGH_PT]);
    const double error = rating.difficulty * pz_kink_error(&m->batch->precision, importance) *
                         (hashed > LONE_SHARE ? 10.0 : 1.0);
    return m->slices * share * together * error * error;
}

static double variance_below(const error_model *m, double threshold) {
    double sum = 0.0;
    for (size_t i = 0; i < m->batch->surface->count; i++) {
        const double variance = variance_of(m, i);
        sum += variance < threshold ? variance : 0.0;
    }
    return sum;
}

static pz_status flag_cells(const error_model *m, bool **out, pz_error *err) {
    const size_t count = m->batch->surface->count;
    const double promise = m->batch->precision.promise;
    if (sqrt(variance_below(m, INFINITY)) <= TRIGGER * promise)
        return PZ_OK;
    double threshold = promise * promise;
    while (sqrt(variance_below(m, threshold)) > REMAINDER * promise)
        threshold /= 8.0;
    *out = calloc(count + 1, sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < count; i++)
        (*out)[i] = variance_of(m, i) >= threshold;
    return PZ_OK;
}

pz_status pz_find_hard_cells(const pz_batch *batch, const pz_cell_rating *ratings,
                             const pz_layout *layout, bool **out, pz_error *err) {
    *out = NULL;
    if (batch->precision.paper)
        return PZ_OK;
    error_model m = {.batch = batch,
                     .ratings = ratings,
                     .weights = calloc(batch->surface->count + 1, sizeof(probes)),
                     .hash_shares = calloc(HASHES, sizeof(float))};
    pz_status status = m.weights && m.hash_shares ? PZ_OK : pz_out_of_memory(err);
    if (status == PZ_OK) {
        weigh_cells(&m, layout);
        status = flag_cells(&m, out, err);
    }
    free(m.weights);
    free(m.hash_shares);
    return status;
}

/* The energy u.p in the rest frame is the difference of two numbers that are gamma^2 times larger.
 */
double pz_rounding_error(const pz_batch *batch, double mass) {
    const pz_surface *surface = batch->surface;
    double sum = 0.0;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++)
        sum += pz_batch_cell_size(batch, cell) * pz_dot3(cell->u, cell->u) * (mass / cell->T + 5.0);
    return 1e-7 * sum / batch->total_size;
}
