/* The vector loops of the solvers. An average <A> is the sum over species of g A f d^3p / (2 pi
 * hbar)^3. The loops work in single precision, and their integrals are good to about 1e-6. */
#ifndef PZ_DELTAF_MATCHING_INTEGRALS_KERNEL_H
#define PZ_DELTAF_MATCHING_INTEGRALS_KERNEL_H

#include "core/deltaf/matching/mass_nodes.h"
#include "core/gas/coefficients.h"
#include "core/gas/density.h"
#include "core/simd/isa.h"

enum { PZ_LANES = 16 };

/* The gas with the exponent X = m w(u) - b kappa.v - charges.alpha' - mu_i/T, where u = p/m and
 * v = p/E. */
typedef struct {
    const pz_mass_nodes *all, *few;
    double alpha[3], alpha_per_mu; /* the second is 1/T of the fluid */
    double least_w, kappa;         /* as in pz_exponent_shape */
    double depth;                  /* f counts down to exp(-depth) of the largest f of its class */
    double last_w;                 /* no species counts beyond it */
    double offset;                 /* is taken off X, so that a cold gas does not underflow */
    double scale, step;            /* radial node j is at rho = scale sinh((j + 1/2) step) */
} pz_population;

/* A lower bound on X, for all members of the class and all momenta. */
static inline double pz_least_exponent(const pz_population *gas, const pz_node_class *class) {
    double least = class->mass * gas->least_w;
    if (gas->all->largest_mu > 0.0) {
        least = INFINITY;
        for (size_t i = class->first; i < class->end; i++) {
            const pz_mass_node *node = &gas->all->nodes[i];
            const double own = node->mass * gas->least_w - node->mu * gas->alpha_per_mu;
            least = own < least ? own : least;
        }
    }
    return least - pz_chemical_potential(class->charges, gas->alpha) -
           fabs(class->charges[0] * gas->kappa);
}

/* No member of the class counts beyond this m w. */
static inline double pz_largest_mw(const pz_population *gas, const pz_node_class *class,
                                   double least_X) {
    const double sea = least_X < 0.0 ? -least_X : 0.0;
    return gas->depth + sea + least_X + pz_chemical_potential(class->charges, gas->alpha) +
           2.0 * fabs(class->charges[0] * gas->kappa) + gas->all->largest_mu * gas->alpha_per_mu;
}

typedef struct {
    float n[3][PZ_LANES], weight[PZ_LANES]; /* unit vectors, whose weights add up to 4 pi */
} pz_direction_lanes;

typedef struct {
    const pz_direction_lanes *lanes;
    int count;
} pz_direction_rule;

typedef struct {
    int count;
    float cosine_squared[32], sine_squared[32], weight[32]; /* the weights add up to 1 */
} pz_polar_rule;

/* The exponent of maxent is the sum of lambda[k] A[k], with these multipliers and functions:
 *     -alpha'  charges       -kappa  b p/E       xi  p       M  p p/E       Lambda  m^2/E
 * An element of M off its diagonal counts twice, so its function is 2 p_i p_j / E. */
enum {
    PZ_MINUS_ALPHA = 0,
    PZ_MINUS_KAPPA = 3,
    PZ_XI = 6,
    PZ_M = 9,
    PZ_LAMBDA = 15,
    PZ_MULTIPLIERS
};

/* Without a current M must be diagonal, and only its diagonal, Lambda and alpha' get integrals. */
typedef struct {
    double lambda[PZ_MULTIPLIERS];
    bool has_charges, has_current;
    pz_direction_rule directions;
    double axes[3][3],
        volume;       /* a node is u = rho n[i] axes[i], and `volume` is their determinant */
    double inner_rho; /* w rises beyond it */
} pz_maxent_trial;

typedef struct {
    double mean[PZ_MULTIPLIERS];                       /* <A[k]> */
    double covariance[PZ_MULTIPLIERS][PZ_MULTIPLIERS]; /* <A[k] A[l] f_bar> */
} pz_maxent_integrals;

/* The spheroid of ptma has w = E'/(m T'). Its equations and unknowns are, in this order,
 *     n_B, n_S, n_Q    alpha'        2 P_perp  ln a_perp       P_L  ln a_L       <m^2/E>  ln(1/T')
 */
enum { PZ_TRANSVERSE = 3, PZ_LONGITUDINAL, PZ_THERMAL, PZ_SPHEROID_SIZE };

typedef struct {
    double alpha[3], a_perp, a_L, inverse_T;
} pz_spheroid;

typedef struct {
    double mean[PZ_SPHEROID_SIZE], slope[PZ_SPHEROID_SIZE][PZ_SPHEROID_SIZE];
    double beta_perp, beta_W; /* GeV/fm^3 */
} pz_spheroid_integrals;

/* A patch of a table holds PZ_PATCH_NODES nodes in each dimension, and the values vary fastest. */
enum { PZ_PATCH_NODES = 6, PZ_MAXENT_VALUES = 4, PZ_SPHEROID_VALUES = 8 };

typedef void pz_interpolate_fn(const float *patch, const float (*weights)[PZ_PATCH_NODES],
                               float *values);

typedef struct {
    void (*maxent)(const pz_population *gas, const pz_maxent_trial *trial,
                   pz_maxent_integrals *out);
    void (*spheroid)(const pz_population *gas, const pz_spheroid *trial, const pz_polar_rule *rule,
                     bool has_charges, pz_spheroid_integrals *out);
    pz_interpolate_fn *interpolate_maxent, *interpolate_spheroid; /* in 4 and in 3 dimensions */
} pz_matching_loops;

PZ_ISA_DECLARE(const pz_matching_loops, pz_matching_loops);

#endif
