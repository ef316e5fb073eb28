/* A delta-f model of your own: f = w f_eq, with a weight w that you compute.
 *
 * The library calls `cell` for each cell, which leaves a few parameters and a bound on w. It then
 * calls `weight` on arrays of momenta. Everything is in the fluid's rest frame, which is reached
 * from the Milne frame by a boost without rotation. Both functions are called from several threads
 * at once and more than once for a cell, and must give the same result each time. */
#ifndef PARTICLIZE_MODEL_H
#define PARTICLIZE_MODEL_H

#include "gas.h"

#define PZ_MAX_MODEL_PARAMETERS 26
#define PZ_MAX_MODEL_INTEGRALS 4

/* The thermal integral J_rq of the paper's Appendix A.1, summed over the gas, in GeV^(r-1)/fm^3:
 *     J_rq = sum g int d^3p / (2 pi hbar)^3  E^(r - 2q - 1) p^2q f_eq (1 - Theta f_eq) / (2q + 1)!!
 * Here r is any real number from -2 to 8, and q is from 0 to 3. */
typedef struct pz_thermal_integral {
    double r;
    int32_t q;
} pz_thermal_integral;

/* One cell. What the settings switch off is zero. This struct may grow. */
typedef struct pz_fluid_view {
    size_t cell;                /* its index in the surface */
    double T, mu[3];            /* GeV; mu is for B, S, Q */
    double Pi, pi[3][3];        /* GeV/fm^3 */
    double V[3];                /* the baryon diffusion current, 1/fm^3 */
    double e, P, n_B;           /* the surface's or the gas's, as `thermodynamics` says */
    const pz_coefficients *gas; /* of the gas at this T and mu, with A_pi = 1 / (2 J_42) */
    const double *integrals;    /* those that the model lists, at this T and mu */
    const double *columns;      /* this cell's values of the columns that the model lists */
} pz_fluid_view;

/* What momenta are drawn from. It starts with a bound of 1 and with the cell's own T and alpha. A
 * distribution with a harder tail than the cell's f_eq needs a higher T. This struct may grow. */
typedef struct pz_proposal {
    double bound;       /* w never exceeds this; the sampler's cost is proportional to it */
    double T, alpha[3]; /* of the f_eq that w multiplies: GeV, and mu/T for B, S, Q */
} pz_proposal;

/* Each array has one item for each momentum, and the items may belong to different cells and
 * species. This struct may grow. */
typedef struct pz_weight_input {
    const float *E, *px, *py, *pz; /* GeV */
    const float *f_bar;            /* 1 - Theta f_eq, for the proposal's f_eq */
    const float *mass;             /* GeV; w must be a smooth function of it */
    const float *sign;             /* Theta: +1 for fermions, -1 for bosons */
    const float *baryon, *strangeness, *charge;
    const float *const *parameters; /* parameters[k][i] is parameter k of the cell of item i */
} pz_weight_input;

typedef struct pz_user_model {
    const char *name; /* letters, digits, '-' and '_'; a shared library is named by its file */
    void *context;    /* is passed to both functions */
    const char *const
        *columns; /* the surface's columns that `cell` needs, ended by NULL; or NULL */
    size_t parameter_count, integral_count;
    pz_thermal_integral integrals[PZ_MAX_MODEL_INTEGRALS];
    /* Returning false means that the model breaks down. The cell then emits in equilibrium, and is
     * counted as a fallback. */
    bool (*cell)(void *context, const pz_fluid_view *fluid, float *parameters,
                 pz_proposal *proposal);
    /* A weight that is negative, not finite or above its cell's bound ends the work with
     * PZ_BAD_INPUT. On a boost-invariant surface, w must be even in pz. */
    void (*weight)(void *context, size_t count, const pz_weight_input *in, float *weight);
    uint64_t reserved[6];
} pz_user_model;

/* Makes the model's name a value of `deltaf` in these settings and their copies, and sets `deltaf`
 * to it. The struct and its names are copied. `context` must outlive all work that uses the model.
 */
PZ_API pz_status pz_settings_add_model(pz_settings *settings, const pz_user_model *model,
                                       pz_error *err);

/* A shared library that `deltaf` names defines this function, and need not link to particlize. With
 * deltaf = ./mine.so:0.5:2 it gets the arguments 0.5 and 2, in an array that is never freed. It
 * fills in `model`, which starts as zeros. It returns NULL, or else a message that says what is
 * wrong with the arguments. */
PZ_API const char *particlize_model(size_t count, const double *arguments, pz_user_model *model);

#endif
