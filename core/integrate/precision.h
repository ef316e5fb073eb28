/* How many nodes a term gets. It gets more the narrower its distribution is, and the larger its
 * cell's share of the surface, which is the cell's pz_cell_size over the sum for all cells.
 *
 * The errors from the kinks of Theta(p.dsigma) and of the clamp differ at random between cells, so
 * they add in quadrature. If a cell with the share s has a relative error of tolerance / sqrt(s),
 * the whole surface then has the tolerance. hard_cells.h deals with cells for which that fails.
 *
 * Such arguments give the rules their form, but the constants in precision.c are empirical: they
 * are fitted to the cells of real surfaces, and have no derivation. test_spectra_reference.c and
 * test_spectra_exact.c in tests/physics hold the results to the promised accuracy. They do not
 * show that any one constant is the best. */
#ifndef PZ_INTEGRATE_PRECISION_H
#define PZ_INTEGRATE_PRECISION_H

#include "core/integrate/backend.h"

typedef struct {
    bool paper;         /* The grids are the paper's, and the numbers below do not apply to them. */
    double promise;     /* the accuracy that the manual states */
    double tolerance;   /* the accuracy that the rules aim at, which is a few times better */
    double suppression; /* The first harmonic that the azimuths alias is below exp(-suppression). */
    /* The coarsest grids in pT and y resolve an f that is this many times narrower than equilibrium
     * at 150 MeV. */
    double sharpness;
    double reach;         /* of the nodes, in thermal widths s = sqrt(2 (E - m)/T) */
    double eta_step;      /* the longest step in s between nodes in eta_s */
    double panel;         /* the widest Gauss panel in asinh(pT/m) */
    double band;          /* the largest ratio of masses in one interpolation; 1 turns that off */
    int extra_order;      /* It is added to the order of the Gauss rules within bins. */
    double binned_points; /* the lattice points for a surface whose cells are all narrow */
    /* It is 0 for ordinary cells. For hard ones it counts the passes: the first has grids one level
     * coarser than the rules ask for, and each later one has them one level finer than the last. */
    int pass;
    uint32_t seed; /* of the random shifts */
} pz_precision;

/* With `check`, the precision shares no nodes with the usual one, so that the difference of their
 * results estimates the error. */
pz_precision pz_precision_of(int quadrature, bool check);

/* The next pass also moves the nodes, so that they differ even where they cannot get closer. */
pz_precision pz_next_pass(pz_precision precision);

enum { PZ_LEVELS = 14, PZ_RADIAL_LEVELS = 10 };

/* The grid of a level is finer than the coarsest by this factor: 1, 2, 3, 4, 6, 8, 12 and so on. */
int pz_level_factor(int level);

typedef struct {
    int azimuth_level, radial_level; /* in phi; and in pT and y */
    int eta_nodes;
} pz_resolution;

/* Returns the share by which a cell's nodes are chosen for the momentum tables. `tail_share` is its
 * share of the hadrons at pT = 3 GeV, and `has_kinks` says whether its form has kinks. */
static inline double pz_importance(bool has_kinks, double share, double tail_share) {
    /* A few fast cells can make the whole tail. There a clamped delta-f is nearly a step, whose
     * error is several times that of a kink. */
    const double tail = (has_kinks ? 50.0 : 1.0) * tail_share;
    return share > tail ? share : tail < 1.0 ? tail : 1.0;
}

/* Returns the relative error that kinks cause in an ordinary cell of this importance. */
double pz_kink_error(const pz_precision *precision, double importance);

/* Below this fraction of the thermal width, f is too narrow for a grid that other cells share. */
#define PZ_NARROW 0.15F

bool pz_is_narrow(const pz_lab_cell *c);

/* Chooses a term's grid. `share` is its cell's share or pz_importance, and `pT` is the highest at
 * which results should be accurate, in GeV. */
pz_resolution pz_resolve(const pz_precision *precision, const pz_lab_cell *c,
                         const pz_cell_term *term, double mass, double share, double pT,
                         bool boost_invariant);

/* Grids cover kinetic energies in the rest frame up to this many T. */
static inline float pz_kinetic_cutoff(const pz_precision *precision) {
    return (float)(0.5 * precision->reach * precision->reach + 5.0);
}

/* Returns log2 of the number of nodes in the smallest lattice that has at least `points` points, or
 * in the largest if none has. Each node gives two points, p' and -p'. */
int pz_lattice_log2(double points);

/* The same for the precision's pass. Each pass multiplies the points by 2^growth. */
int pz_lattice_log2_of_pass(const pz_precision *precision, double points, int growth);

/* Returns the lattice points that the yield of a cell with this share needs. */
double pz_yield_points(const pz_precision *precision, double share);

#endif
