/* Lagrange interpolation between eight of many equally spaced nodes. If the function changes by a
 * factor exp(s) from one node to the next, the relative error is at most 1e-3 s^8. */
#ifndef PZ_FEEDDOWN_STENCIL_H
#define PZ_FEEDDOWN_STENCIL_H

#include <math.h>

enum { PZ_STENCIL = 8, PZ_STENCIL_REACH = PZ_STENCIL / 2 };

/* f(x) is the sum of weight[k] f(first + k), where nodes lie at the whole numbers. */
typedef struct {
    int first;
    double weight[PZ_STENCIL];
} pz_stencil;

static inline pz_stencil pz_stencil_from(int first, double x) {
    /* These are the inverses of the products of (k - j) over all j other than k. */
    static const double scale[PZ_STENCIL] = {-1.0 / 5040, 1.0 / 720, -1.0 / 240, 1.0 / 144,
                                             -1.0 / 144,  1.0 / 240, -1.0 / 720, 1.0 / 5040};
    pz_stencil stencil = {.first = first};
    const double t = x - first;
    double below = 1.0, above = 1.0;
    for (int k = 0; k < PZ_STENCIL; k++) {
        stencil.weight[k] = scale[k] * below;
        below *= t - k;
    }
    for (int k = PZ_STENCIL - 1; k >= 0; k--) {
        stencil.weight[k] *= above;
        above *= t - k;
    }
    return stencil;
}

/* The first of the eight nodes that have x in their middle interval. It must lie above -1000. */
static inline int pz_stencil_start(double x) {
    return (int)(x + 1024.0) - 1024 - (PZ_STENCIL_REACH - 1);
}

static inline pz_stencil pz_stencil_at(double x) {
    return pz_stencil_from(pz_stencil_start(x), x);
}

/* Rapidities have their nodes at (j + 1/2) step, so that none lies at 0. A stencil there reaches to
 * negative j, whose mirror image is this node. */
static inline int pz_mirrored(int j) {
    return j < 0 ? -1 - j : j;
}

#endif
