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

#endif
