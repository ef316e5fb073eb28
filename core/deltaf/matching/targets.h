/* What maxent and ptma match in a cell. The energy and charge densities are the gas's own, so a
 * cell without stress is in equilibrium. */
#ifndef PZ_DELTAF_MATCHING_TARGETS_H
#define PZ_DELTAF_MATCHING_TARGETS_H

#include "core/deltaf/model.h"

typedef struct {
    double stress[6]; /* Sigma = (P + s Pi) 1 + s pi, in GeV/fm^3 */
    double V[3];      /* s_V V, in 1/fm^3 */
    double s, s_V;
} pz_targets;

/* No positive f has a negative pressure along any axis, or an unlimited current. So s scales the
 * stresses until the least pressure is `pressure_min` times P, and s_V scales the current. Both are
 * continuous, and are 1 in a cell that needs no scaling. */
pz_targets pz_targets_of(const pz_model_context *context, const pz_fluid *fluid);

/* Whether s or s_V is below 1. */
bool pz_targets_are_scaled(const pz_model_context *context, const pz_fluid *fluid);

/* Whether some positive f has this energy density and these principal pressures. */
static inline bool pz_can_match(double e, const double pressures[3]) {
    const double trace = pressures[0] + pressures[1] + pressures[2];
    return pressures[0] > 0.0 && pressures[1] > 0.0 && pressures[2] > 0.0 && trace < e;
}

/* Whether alpha' is 0 by symmetry: the cell has no chemical potentials and no current, and each
 * hadron of the gas has its antiparticle. */
static inline bool pz_is_neutral(const pz_fluid *fluid) {
    return !pz_nonzero3(fluid->mu) && !pz_nonzero3(fluid->V) && !pz_nonzero3(fluid->gas.c.G);
}

/* Whether the mu of some boson reaches its mass in the distribution's bath. */
bool pz_bath_condenses(const pz_classes *classes, const pz_fluid *fluid, const pz_distribution *f);

/* Where the solvers start. It is the first-order solution, except that each of its small shifts x
 * stands as exp x, which keeps it positive at any stress. */
typedef struct {
    double inverse_T, alpha[3]; /* 1/T' in 1/GeV, and alpha' */
    double bulk;                /* Pi / (3 beta_Pi) */
    double shear[3];            /* pi / (2 beta_pi), along each axis */
} pz_first_order;

pz_first_order pz_first_order_of(const pz_fluid *fluid, const double pressures[3]);

#endif
