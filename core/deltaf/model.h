/* A delta-f model turns the state of the fluid into a distribution. To add one, write a file that
 * defines its pz_model, and name it in models.c. */
#ifndef PZ_DELTAF_MODEL_H
#define PZ_DELTAF_MODEL_H

#include "core/deltaf/forms/callback.h"
#include "core/deltaf/forms/type.h"
#include "core/gas/table.h"

/* A cell in its rest frame, with the parts that the settings switch off set to zero. */
typedef struct {
    double T, mu[3];
    double Pi, pi[6], V[3];
    pz_gas_state gas;
    double e, P, n_B, A_pi; /* the surface's or the gas's, as `thermodynamics` says */
    bool dropped_mu;        /* the cell has a chemical potential that `mu` leaves out */
} pz_fluid;

typedef struct {
    const pz_gas_table *table;
    double eigenvalue_min;
    void *data; /* the model's own, released by free() */
} pz_model_context;

typedef struct {
    const char *name;
    bool neutral; /* it has no chemical potentials and no diffusion */
    /* The form that its cells take. Some may be linear or in equilibrium instead, so a linear model
     * need not say. */
    pz_form form;
    const pz_weight_function *weight; /* is needed by the weighted form alone */
    /* Optional. Makes the model's own tables. */
    pz_status (*prepare)(const pz_gas_table *table, void **data, pz_error *err);
    /* Sets the form and its coefficients in `out`, which is otherwise filled in. Returns false if
     * the model breaks down in this cell. A cell without stress is in equilibrium, and never comes
     * here. */
    bool (*distribution)(const pz_model_context *context, const pz_fluid *fluid,
                         pz_distribution *out);
    /* What stands in then. If NULL, equilibrium does. */
    bool (*fallback)(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out);
} pz_model;

/* NULL past the last model. */
const pz_model *pz_model_at(int index);

/* Shared between models. */
bool pz_chapman_enskog(const pz_model_context *context, const pz_fluid *fluid,
                       pz_distribution *out);

/* stress / beta. A gas that cannot carry the stress, as one without baryons cannot carry their
 * current, has beta = 0 and ignores it. */
static inline double pz_per_beta(double stress, double beta) {
    return beta > 0.0 ? stress / beta : 0.0;
}

/* The matrix A of Eq. (17) and Eq. (20a). False if an eigenvalue is too small. */
static inline bool pz_deformation(const pz_model_context *context, const pz_fluid *fluid,
                                  double lambda, double A[6]) {
    pz_matrix_combine(1.0 + lambda, pz_per_beta(0.5, fluid->gas.c.beta_pi), fluid->pi, A);
    return pz_matrix_exceeds(A, context->eigenvalue_min);
}

/* The S of the linear form to which that matrix reduces. */
static inline pz_sym3 pz_linearised_deformation(const pz_fluid *fluid, double diagonal) {
    double S[6];
    pz_matrix_combine(diagonal, pz_per_beta(0.5 / fluid->T, fluid->gas.c.beta_pi), fluid->pi, S);
    return pz_narrow_matrix(S);
}

#endif
