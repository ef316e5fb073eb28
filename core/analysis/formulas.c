#include "core/analysis/formulas.h"

#include "core/base/memory.h"

#include <math.h>

const char *pz_class_observable_name(size_t index) {
    static const char *const names[] = {
        "density", "ET_density", "mean_pT", "pT_fluct", "v1",   "v2",         "v3",   "v4",
        "v5",      "v6",         "v7",      "v8",       "v2_2", "v3_2",       "v4_2", "v5_2",
        "v6_2",    "v7_2",       "v8_2",    "v2_4",     "v3_4", "v4_4",       "C1",   "C2",
        "C3",      "C4",         "P_x",     "P_y",      "P_z",  "P_z_sin2phi"};
    _Static_assert(PZ_LENGTH(names) == PZ_CLASS_OBSERVABLES + PZ_SPIN_OBSERVABLES,
                   "each observable has a name");
    return names[index];
}

/* Re(a b*) */
static double overlap(const double a[2], const double b[2]) {
    return a[0] * b[0] + a[1] * b[1];
}

/* The sum of cos n(phi_1 + phi_2 - phi_3 - phi_4) over quadruples of distinct particles. */
static double four_particle_sum(double M, const double Q_n[2], const double Q_2n[2]) {
    const double norm = overlap(Q_n, Q_n);
    const double square[2] = {Q_n[0] * Q_n[0] - Q_n[1] * Q_n[1], 2.0 * Q_n[0] * Q_n[1]};
    return norm * norm + overlap(Q_2n, Q_2n) - 2.0 * overlap(Q_2n, square) -
           4.0 * (M - 2.0) * norm + 2.0 * M * (M - 3.0);
}

/* Without pairs or quadruples a sum is zero, and the formulas would add only their rounding. */
static void add_correlators(const pz_selection_sums *s, pz_class_terms *t) {
    const double M = s->N;
    if (M < 2.0)
        return;
    t->pairs += M * (M - 1.0);
    t->pT_of_pairs += (M - 1.0) * s->sum_pT;
    t->pT_products += s->sum_pT * s->sum_pT - s->sum_pT2;
    for (int n = 2; n < 2 + PZ_V2_COUNT; n++)
        t->two[n - 2] += overlap(s->Q[n - 1], s->Q[n - 1]) - M;
    if (M < 4.0)
        return;
    t->quadruples += M * (M - 1.0) * (M - 2.0) * (M - 3.0);
    for (int n = 2; n < 2 + PZ_V4_COUNT; n++)
        t->four[n - 2] += four_particle_sum(M, s->Q[n - 1], s->Q[2 * n - 1]);
}

static void add_mixed_correlators(const pz_selection_sums *s, const pz_selection_sums *reference,
                                  pz_class_terms *t) {
    const double pairs = s->N * reference->N - s->shared;
    t->mixed_pairs += pairs;
    for (int n = 2; n < 2 + PZ_V2_COUNT && pairs > 0.0; n++)
        t->mixed_two[n - 2] += overlap(s->Q[n - 1], reference->Q[n - 1]) - s->shared;
}

/* Fisher's k-statistics, from the central moments m_r of K events. The r-th needs r events. */
static void add_cumulants(const double *powers, double K, pz_class_terms *t) {
    const double a1 = powers[0] / K, a2 = powers[1] / K, a3 = powers[2] / K, a4 = powers[3] / K;
    const double m2 = a2 - a1 * a1;
    const double m3 = a3 - a1 * (3.0 * a2 - 2.0 * a1 * a1);
    const double m4 = a4 - a1 * (4.0 * a3 - a1 * (6.0 * a2 - 3.0 * a1 * a1));
    const double k[PZ_CUMULANTS] = {a1, K * m2 / (K - 1.0), K * K * m3 / ((K - 1.0) * (K - 2.0)),
                                    K * K * ((K + 1.0) * m4 - 3.0 * (K - 1.0) * m2 * m2) /
                                        ((K - 1.0) * (K - 2.0) * (K - 3.0))};
    for (int r = 0; r < PZ_CUMULANTS && r < K; r++) {
        t->cumulants[r] += k[r];
        t->cumulant_rows[r] += 1.0;
    }
}

void pz_add_row_terms(const pz_analysis *analysis, uint64_t events, const pz_selection_sums *sums,
                      pz_class_terms *terms) {
    const double K = (double)events;
    for (size_t i = 0; i < analysis->count; i++) {
        const pz_selection_sums *s = &sums[i];
        pz_class_terms *t = &terms[i];
        t->rows += 1.0;
        t->N_per_event += s->N / K;
        t->pT_per_event += s->sum_pT / K;
        t->ET_per_event += s->sum_ET / K;
        t->M += s->N;
        t->pT += s->sum_pT;
        for (int n = 0; n < PZ_FLOW_HARMONICS; n++)
            t->cosines[n] += s->Q[n][0];
        for (int k = 0; k < PZ_SPIN_OBSERVABLES; k++)
            t->spin[k] += k < 3 ? s->sum_P[k] : s->sum_Pz_sin2phi;
        add_correlators(s, t);
        if (analysis->selections[i].has_reference)
            add_mixed_correlators(s, &sums[analysis->selections[i].reference], t);
        add_cumulants(s->powers, K, t);
    }
}

static double root(double x, bool keeps_sign) {
    return x >= 0.0 ? sqrt(x) : keeps_sign ? -sqrt(-x) : NAN;
}

static void evaluate_flow(const pz_class_terms *t, const pz_class_terms *reference,
                          bool signed_roots, pz_class_values *v) {
    for (int n = 0; n < PZ_FLOW_HARMONICS; n++)
        v->v[n] = t->cosines[n] / t->M;
    for (int k = 0; k < PZ_V2_COUNT; k++)
        v->v_2[k] = reference ? t->mixed_two[k] / t->mixed_pairs /
                                    root(reference->two[k] / reference->pairs, signed_roots)
                              : root(t->two[k] / t->pairs, signed_roots);
    for (int k = 0; k < PZ_V4_COUNT; k++) {
        const double two = t->two[k] / t->pairs, four = t->four[k] / t->quadruples;
        v->v_4[k] = root(root(2.0 * two * two - four, signed_roots), signed_roots);
    }
}

void pz_evaluate_terms(const pz_analysis *analysis, const pz_class_terms *terms, bool signed_roots,
                       double *values) {
    for (size_t i = 0; i < analysis->count; i++) {
        const pz_selection *selection = &analysis->selections[i];
        const pz_class_terms *t = &terms[i];
        double *own = values + i * pz_observable_count(analysis);
        pz_class_values *v = (pz_class_values *)own;
        const pz_window *window = pz_rapidity_window(selection);
        const double width = window ? window->high - window->low : 1.0;
        v->density = t->N_per_event / t->rows / width;
        v->ET_density = t->ET_per_event / t->rows / width;
        v->mean_pT = t->pT_per_event / t->N_per_event;

        const double m = t->pT / t->M;
        const double covariance = (t->pT_products - 2.0 * m * t->pT_of_pairs) / t->pairs + m * m;
        v->pT_fluct = root(covariance, signed_roots) / m;

        evaluate_flow(t, selection->has_reference ? &terms[selection->reference] : NULL,
                      signed_roots, v);
        for (int r = 0; r < PZ_CUMULANTS; r++)
            v->C[r] = t->cumulants[r] / t->cumulant_rows[r];
        for (int k = 0; k < PZ_SPIN_OBSERVABLES && selection->has_spin; k++)
            own[PZ_CLASS_OBSERVABLES + k] = t->spin[k] / t->M;
    }
}
