/* Describing the gas at a trial solution, for the loops of integrals_kernel.h. */
#ifndef PZ_DELTAF_MATCHING_POPULATION_H
#define PZ_DELTAF_MATCHING_POPULATION_H

#include "core/deltaf/matching/matcher.h"

/* How the function w of the exponent X = m w(u) - b kappa.v - charges.alpha' behaves. */
typedef struct {
    double least;     /* a close lower bound on w, in 1/GeV */
    double stiffness; /* w grows at most as this times rho^2, in the radial variable rho */
    double kappa;     /* the length of that vector */
    bool is_hollow;   /* w may be least away from u = 0 */
    bool is_rough;    /* integrals to about 1e-3 will do */
} pz_exponent_shape;

/* The number of B, S and Q that f depends on, given where the solver starts. */
int pz_charges_felt(const pz_matcher *matcher, const double alpha[3], bool has_current);

/* T is the fluid's. Returns false if X is not positive for every boson. */
bool pz_population_at(const pz_matcher *matcher, int charges, double T, const double alpha[3],
                      pz_exponent_shape shape, pz_population *out);

/* A charge cannot be matched if its carriers are too rare for single precision, and need not be. */
static inline bool pz_is_too_rare(double carriers, double hadrons) {
    return carriers < 1e-14 * hadrons;
}

#endif
