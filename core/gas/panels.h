/* Interpolation in T. Each octave is cut into 16 panels, and a smooth function is held by its
 * values at a panel's Chebyshev nodes. For one that grows like T^10 the error is 4e-8. */
#ifndef PZ_GAS_PANELS_H
#define PZ_GAS_PANELS_H

#include <stdint.h>
#include <string.h>

enum { PZ_PANEL_NODES = 6, PZ_PANEL_SHIFT = 48 };

/* Panels are numbered by the leading bits of T. */
static inline int pz_panel_of(double T) {
    uint64_t bits;
    memcpy(&bits, &T, sizeof bits);
    return (int)(bits >> PZ_PANEL_SHIFT);
}

/* The temperature at position s of a panel, from -1 at its start to 1 at its end. */
double pz_panel_temperature(int panel, double s);
double pz_panel_node(int panel, int node);

/* f(T) is the sum of weight[j] f(node j), over the nodes of T's panel. */
void pz_panel_weights(double T, double weight[PZ_PANEL_NODES]);

/* Returns the position of a node, from -1 to 1. */
double pz_chebyshev_zero(int node);

/* Gives the weights of the nodes at four such positions at once, in single precision. */
void pz_chebyshev_weights(const float s[4], float weight[4][PZ_PANEL_NODES]);

/* `values` holds a row of `count` numbers for each node. */
static inline void pz_panel_interpolate(const double weight[PZ_PANEL_NODES], const double *values,
                                        int count, double *restrict out) {
    for (int i = 0; i < count; i++) {
        double sum = 0.0;
        for (int j = 0; j < PZ_PANEL_NODES; j++)
            sum += weight[j] * values[j * count + i];
        out[i] = sum;
    }
}

#endif
