/* How many nodes a cell gets: more the narrower its distribution, and the larger its share of the
 * surface. Errors from the kinks of Theta(p.dsigma) and the clamp differ at random between cells,
 * so if each cell's is the tolerance over sqrt(share), together they make up the tolerance. */
#ifndef PZ_INTEGRATE_PRECISION_H
#define PZ_INTEGRATE_PRECISION_H

#include "core/integrate/backend.h"

typedef struct {
    bool paper;
    double tolerance;   /* aimed at; a few times less than is promised */
    double suppression; /* a cell's first aliased harmonic is below exp(-suppression) */
    double sharpness; /* what the coarsest grids in pT and y resolve; 1 in equilibrium at 150 MeV */
    double reach;     /* in thermal widths, sqrt(2 (E - m)/T) */
    double eta_step;  /* likewise */
    double panel;     /* the widest panel in asinh(pT/m) */
    double band;      /* the widest panel in mass, as a factor; 1 for none */
    int extra_order;  /* of the Gauss rules within bins */
    double binned_points; /* the points of a whole surface of narrow cells */
    uint32_t seed;        /* of the staggering */
} pz_precision;

/* With `check`, one that shares no nodes with the first, so that their difference is the error. */
pz_precision pz_precision_of(int quadrature, bool check);

enum { PZ_LEVELS = 10, PZ_RADIAL_LEVELS = 7 };

/* 1, 2, 3, 4, 6, 8, 12, ...: how much finer than the coarsest a level's grid is. */
int pz_level_factor(int level);

typedef struct {
    int azimuth_level, radial_level; /* in phi; and in pT and y */
    int eta_nodes;
} pz_resolution;

/* Too narrow for any common grid. */
bool pz_is_narrow(const pz_lab_cell *c);

/* `pT` is the highest at which results should be accurate. */
pz_resolution pz_resolve(const pz_precision *precision, const pz_lab_cell *c,
                         const pz_cell_term *term, double mass, double share, double pT,
                         bool boost_invariant);

/* log2 of the nodes of a lattice with at least so many points, within what the lattices allow. */
int pz_lattice_log2(double points);

/* The points with which the yields of cells of this share add up to the tolerance. */
double pz_yield_points(const pz_precision *precision, double share);

#endif
