/* A delta-f model turns the state of the fluid into a distribution. To add one, write a file that
 * defines its pz_model, and name it in models.c. */
#ifndef PZ_DELTAF_MODEL_H
#define PZ_DELTAF_MODEL_H

#include "core/deltaf/forms/callback.h"
#include "core/deltaf/forms/type.h"
#include "core/gas/table.h"

/* A cell in its rest frame, with the parts that the settings switch off set to zero. */
typedef struct {
    const pz_cell *cell; /* in the surface */
    double T, mu[3];
    double Pi, pi[6], V[3];
    pz_gas_state gas;
    double e, P, n_B, A_pi; /* the surface's or the gas's, as `thermodynamics` says */
    bool dropped_mu;        /* the cell has a chemical potential that `mu` leaves out */
} pz_fluid;

typedef struct {
    const pz_gas_table *table;
    double eigenvalue_min, pressure_min;
    void *data;                 /* the model's own, from `prepare` */
    struct pz_user_state *user; /* NULL unless the model is a user's */
} pz_model_context;

typedef struct pz_model {
    const char *name;
    bool neutral;         /* it has no chemical potentials and no diffusion */
    bool drops_diffusion; /* it has chemical potentials, but no diffusion */
    /* The form that its cells take. Some may be linear or in equilibrium instead, so a linear model
     * need not say. */
    pz_form form;
    const pz_weight_function *weight;     /* is needed by the weighted form alone */
    const struct pz_wrapped_model *wraps; /* is set for a user's model; see models/user.h */
    /* Optional. Makes the model's own tables. */
    pz_status (*prepare)(const pz_gas_table *table, void **data, pz_error *err);
    void (*release)(void *data); /* If NULL, free() releases them. */
    /* Sets the form and its coefficients in `out`, which is otherwise filled in. Returns false if
     * the model breaks down in this cell. A cell without stress is in equilibrium, and comes here
     * only under a user's model. */
    bool (*distribution)(const pz_model_context *context, const pz_fluid *fluid,
                         pz_distribution *out);
    /* Is used where the model breaks down. If it is NULL, such a cell emits in equilibrium. */
    bool (*fallback)(const pz_model_context *context, const pz_fluid *fluid, pz_distribution *out);
    /* Optional. Whether the model scales down the stresses or the current of this cell. */
    bool (*is_scaled)(const pz_model_context *context, const pz_fluid *fluid);
} pz_model;

/* Returns the built-in models in turn, and NULL past the last. */
const pz_model *pz_model_at(int index);

/* The rest is shared between models. */
bool pz_chapman_enskog(const pz_model_context *context, const pz_fluid *fluid,
                       pz_distribution *out);

/* Returns stress / beta. A gas that cannot carry the stress, as one without baryons cannot carry
 * their current, has beta = 0 and ignores it. */
static inline double pz_per_beta(double stress, double beta) {
    return beta > 0.0 ? stress / beta : 0.0;
}

/* Computes the matrix A of Eq. (17) and Eq. (20a). Returns false if an eigenvalue is too small. */
static inline bool pz_deformation(const pz_model_context *context, const pz_fluid *fluid,
                                  double lambda, double A[6]) {
    pz_matrix_combine(1.0 + lambda, pz_per_beta(0.5, fluid->gas.c.beta_pi), fluid->pi, A);
    return pz_matrix_exceeds(A, context->eigenvalue_min);
}

/* Returns the S of the linear form that equals that deformation to first order. */
static inline pz_sym3 pz_linearised_deformation(const pz_fluid *fluid, double diagonal) {
    double S[6];
    pz_matrix_combine(diagonal, pz_per_beta(0.5 / fluid->T, fluid->gas.c.beta_pi), fluid->pi, S);
    return pz_narrow_matrix(S);
}

#endif
