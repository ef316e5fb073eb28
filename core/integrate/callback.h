/* Weights from a user's model, whose function is called on arrays of momenta.
 *
 * The loops over terms cannot fail, so they note a bad weight in a log, which their caller reads.
 */
#ifndef PZ_INTEGRATE_CALLBACK_H
#define PZ_INTEGRATE_CALLBACK_H

#include "core/deltaf/forms/callback.h"
#include "core/integrate/backend.h"

#include <pthread.h>

/* It keeps the fault of the first cell, so that the message does not depend on the threads. */
typedef struct pz_fault_log {
    pthread_mutex_t lock;
    pz_weight_fault fault;
    uint32_t cell; /* in the batch */
} pz_fault_log;

#define PZ_FAULT_LOG_START \
    { .lock = PTHREAD_MUTEX_INITIALIZER }

/* Fills `weights` for a term whose form has a callback. After a fault they are all 0. */
void pz_term_weights(const pz_work *work, const pz_cell_term *term,
                     const pz_momentum_arrays *momenta, float *weights);

/* On a boost-invariant surface the integrator evaluates f on one side of y = eta_s alone. This
 * compares the term's weights at a few momenta with those at their mirror images in p_z, and fails
 * if they differ. `index` is that of the term's cell in the surface. */
pz_status pz_check_even_weights(const pz_work *work, const pz_cell_term *term, size_t index,
                                pz_error *err);

#endif
