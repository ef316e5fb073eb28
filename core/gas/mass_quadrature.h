/* Gauss quadrature for a sum over masses: a few nodes that give the same sum as many masses, for
 * any function of the mass that is close to a polynomial. */
#ifndef PZ_GAS_MASS_QUADRATURE_H
#define PZ_GAS_MASS_QUADRATURE_H

#include <stddef.h>

enum { PZ_MAX_MASS_ORDER = 6 };

typedef struct {
    double mass, weight;
} pz_weighted_mass;

/* `points` have positive weights, and are in order of rising mass, as `nodes` will be. Returns the
 * number of nodes, which is below `order` if there are fewer different masses. */
size_t pz_mass_quadrature(const pz_weighted_mass *points, size_t count, int order,
                          pz_weighted_mass *nodes);

#endif
