#include "core/integrate/callback.h"

/* The caller holds the lock. */
static bool is_first(const pz_fault_log *log, uint32_t cell) {
    return !log->fault.function || cell < log->cell;
}

void pz_term_weights(const pz_work *work, const pz_cell_term *term,
                     const pz_momentum_arrays *momenta, float *weights) {
    pz_fault_log *log = work->faults;
    pthread_mutex_lock(&log->lock);
    const bool is_needed = is_first(log, term->cell);
    pthread_mutex_unlock(&log->lock);

    pz_weight_fault fault = {0};
    const pz_distribution *f = &work->cells[term->cell].f;
    if (is_needed && pz_callback_weights(f, work->species, momenta, weights, &fault))
        return;
    memset(weights, 0, momenta->count * sizeof *weights);
    pthread_mutex_lock(&log->lock);
    if (fault.function && is_first(log, term->cell)) {
        log->fault = fault;
        log->cell = term->cell;
    }
    pthread_mutex_unlock(&log->lock);
}

pz_status pz_check_even_weights(const pz_work *work, const pz_cell_term *term, size_t index,
                                pz_error *err) {
    enum { PAIRS = 4, COUNT = 2 * PAIRS };
    /* These momenta are in units of sqrt(T (T + m)), and lie in no plane of symmetry. */
    static const pz_vec3 probes[PAIRS] = {
        {0.3F, 0.5F, 0.4F}, {-1.1F, 0.4F, 0.9F}, {0.7F, -1.6F, 1.3F}, {-0.6F, -0.9F, 3.1F}};
    const pz_lab_cell *c = &work->cells[term->cell];
    const float mass = work->species.mass, unit = sqrtf(c->T * (c->T + mass));
    float E[COUNT], p[3][COUNT], f_bar[COUNT], w[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const pz_vec3 k = pz_scaled(unit, probes[i / 2]);
        p[0][i] = k.x;
        p[1][i] = k.y;
        p[2][i] = i % 2 ? -k.z : k.z;
        E[i] = sqrtf(mass * mass + pz_dot(k, k));
        f_bar[i] = pz_f_bar(expf(term->depth - (E[i] - mass) / c->T), term->sign);
    }
    const pz_momentum_arrays momenta = {COUNT, E, {p[0], p[1], p[2]}, f_bar};
    return pz_callback_check_mirrored(&c->f, work->species, &momenta, w, index, err);
}
