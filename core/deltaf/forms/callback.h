/* Calling the function w of the weighted form on arrays of momenta, and checking its results. */
#ifndef PZ_DELTAF_FORMS_CALLBACK_H
#define PZ_DELTAF_FORMS_CALLBACK_H

#include "core/deltaf/forms/distribution.h"

#include <particlize/model.h>

typedef struct pz_weight_function {
    char name[256]; /* of the model */
    void *context;
    size_t parameter_count;
    void (*weight)(void *context, size_t count, const pz_weight_input *in, float *weight);
} pz_weight_function;

/* A weight that is negative, not finite or above its bound. Start with {0}. */
typedef struct {
    const pz_weight_function *function; /* NULL while there is no fault */
    size_t index;                       /* of the momentum, in the call that found the fault */
    float weight, bound, mass;
    pz_vec3 p;
} pz_weight_fault;

/* Momenta in the rest frame, with the bath's f_bar at each. */
typedef struct {
    size_t count;
    const float *E, *p[3], *f_bar;
} pz_momentum_arrays;

/* Fills `weights` for one cell and species, and any number of momenta. The form's traits must say
 * has_callback. If a weight is not valid, this returns false and fills `fault`. */
bool pz_callback_weights(const pz_distribution *f, pz_species_constants species,
                         const pz_momentum_arrays *momenta, float *weights, pz_weight_fault *fault);

typedef struct {
    const float *mass, *sign, *charges[3];
} pz_species_arrays;

/* Does the same where each momentum has a cell and a species of its own. Item i of each column of
 * `rows` belongs to momentum i. */
bool pz_callback_weights_mixed(const pz_weight_function *function, pz_packed_view rows,
                               const pz_species_arrays *species, const pz_momentum_arrays *momenta,
                               float *weights, pz_weight_fault *fault);

/* The bound on the weight of momentum i. */
PZ_KERNEL float pz_callback_bound(pz_packed_view rows, int i) {
    return rows.near[PZ_WEIGHTED_BOUND * rows.stride + i];
}

/* Returns PZ_BAD_INPUT, with a message that names the model and the surface's cell of this index.
 */
pz_status pz_weight_fault_report(const pz_weight_fault *fault, size_t cell, pz_error *err);

/* The momenta come in pairs that are mirror images in p_z. This fills `w` with their weights, and
 * fails if one is not valid or if those of a pair differ by more than rounding. */
pz_status pz_callback_check_mirrored(const pz_distribution *f, pz_species_constants species,
                                     const pz_momentum_arrays *momenta, float *w, size_t cell,
                                     pz_error *err);

#endif
