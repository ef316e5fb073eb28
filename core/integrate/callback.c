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
