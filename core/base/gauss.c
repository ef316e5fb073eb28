#include "core/base/gauss.h"

#include <gsl/gsl_sf_legendre.h>
#include <math.h>

/* Newton's method on the Legendre polynomial. GSL's own rules allocate, and abort if they cannot.
 */
pz_gauss pz_gauss_rule(int order) {
    pz_gauss rule = {.order = order};
    for (int i = 0; i < order; i++) {
        double x = -cos(M_PI * (i + 0.75) / (order + 0.5)), slope = 1.0;
        for (int step = 0; step < 6; step++) {
            const double value = gsl_sf_legendre_Pl(order, x);
            slope = order * (gsl_sf_legendre_Pl(order - 1, x) - x * value) / (1.0 - x * x);
            x -= value / slope;
        }
        rule.x[i] = x;
        rule.weight[i] = 2.0 / ((1.0 - x * x) * slope * slope);
    }
    return rule;
}

pz_composite pz_composite_rule(const pz_gauss *gauss, double low, double high, double step) {
    if (!(high > low))
        return (pz_composite){.gauss = gauss};
    const double pieces = ceil((high - low) / step * (1.0 - 1e-9));
    return (pz_composite){gauss, low, (high - low) / pieces, (size_t)pieces * gauss->order};
}

pz_rule_node pz_composite_node(const pz_composite *rule, size_t i) {
    const size_t piece = i / rule->gauss->order, j = i % rule->gauss->order;
    return (pz_rule_node){rule->low + rule->width * (piece + 0.5 * (1.0 + rule->gauss->x[j])),
                          0.5 * rule->width * rule->gauss->weight[j]};
}

void pz_lagrange_weights(const pz_gauss *gauss, double x, double *weight) {
    for (int j = 0; j < gauss->order; j++) {
        double above = 1.0, below = 1.0;
        for (int k = 0; k < gauss->order; k++) {
            above *= k == j ? 1.0 : x - gauss->x[k];
            below *= k == j ? 1.0 : gauss->x[j] - gauss->x[k];
        }
        weight[j] = above / below;
    }
}
