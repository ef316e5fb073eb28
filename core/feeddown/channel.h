/* One decay of a mother at rest: the distribution of one daughter's mass and rapidity.
 *
 * This is the mean of what core/decay/phase_space.c draws. The daughter has the energy
 * m cosh rho = (M^2 + m^2 - X^2) / 2M, where X is the invariant mass of its partners. */
#ifndef PZ_FEEDDOWN_CHANNEL_H
#define PZ_FEEDDOWN_CHANNEL_H

#include "core/feeddown/masses.h"

/* Weights at the nodes rho = (j + 1/2) step. They are 0 outside first <= j < end. */
typedef struct {
    double *weights;
    int first, end;
} pz_rho_weights;

/* Adds a weight at any rho to the nodes around it, of which there are `nodes`. */
void pz_add_at_rho(pz_rho_weights *to, int nodes, double rho_in_steps, double weight);

/* Receives the daughters of one mass. */
typedef void pz_daughter_visitor(void *context, double mass, const pz_rho_weights *rho);

typedef struct {
    const pz_gauss_rules *rules;
    int order; /* of the Gauss rules in the masses */
    double step;
    int nodes;
    double *scratch; /* `nodes` zeros, which are zeros again afterwards */

    double mass; /* of the mother */
    int count;   /* of the daughters, from 2 on; the first is the one that is wanted */
    /* A daughter's mass is drawn if `lowest` lies below `pole`. */
    pz_line_shape shapes[PZ_MAX_DAUGHTERS];
    const pz_mass_panels *panels; /* of the first daughter, or NULL */
} pz_channel_decay;

/* Calls `visit` for each node of the daughter's mass. Returns the sum of all weights, by which the
 * caller divides them. */
double pz_integrate_channel(const pz_channel_decay *decay, pz_daughter_visitor *visit,
                            void *context);

#endif
