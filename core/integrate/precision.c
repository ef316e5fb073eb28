#include "core/integrate/precision.h"

#include "core/base/settings.h"
#include "core/deltaf/forms/type.h"
#include "core/integrate/lattice/integrand.h"

static const pz_precision fast = {.tolerance = 2e-4,
                                  .suppression = 3.0,
                                  .sharpness = 2.0,
                                  .reach = 5.2,
                                  .eta_step = 1.31,
                                  .panel = 1.35,
                                  .band = 2.0,
                                  .binned_points = 1e8};
static const pz_precision fine = {.tolerance = 1.5e-5,
                                  .suppression = 8.0,
                                  .sharpness = 1.4,
                                  .reach = 6.4,
                                  .eta_step = 0.65,
                                  .panel = 1.1,
                                  .band = 2.0,
                                  .binned_points = 2e9};

/* What kinks cost one cell on the coarsest grid. Refining phi and eta_s together by a factor k
 * divides it by k^2.5. */
static const double KINK_ERROR = 5e-3;

pz_precision pz_precision_of(int quadrature, bool check) {
    pz_precision precision = quadrature == PZ_QUADRATURE_FAST ? fast : fine;
    precision.paper = quadrature == PZ_QUADRATURE_PAPER && !check;
    if (precision.paper)
        precision.band = 1.0;
    if (check) {
        precision.reach *= 1.05;
        precision.eta_step *= 0.85;
        precision.panel *= 0.87;
        precision.band *= 0.9;
        precision.extra_order = 1;
        precision.seed = 0x9e3779b9U;
    }
    return precision;
}

int pz_level_factor(int level) {
    static const int factors[PZ_LEVELS] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32};
    return factors[level];
}

static int level_for(double factor, int levels) {
    int level = 0;
    while (level < levels - 1 && pz_level_factor(level) < factor)
        level++;
    return level;
}

/* The factor by which A and diffusion narrow f. */
static double narrowing(const pz_lab_cell *c) {
    return fmax(c->A_min * (1.0 - sqrtf(pz_dot(c->shape.r, c->shape.r))), 1e-6);
}

bool pz_is_narrow(const pz_lab_cell *c) {
    return narrowing(c) < 0.15;
}

/* About its peak f is like exp(kappa cos phi), whose harmonics fall as exp(-n^2 / 2 kappa). */
static double azimuths_needed(const pz_lab_cell *c, double mass, double pT, double suppression) {
    const double least = narrowing(c), squeeze = c->A_max / (least * least);
    const double light = pT * (squeeze * (c->u_T + 1.0) - 1.0 / c->A_max);
    const double heavy = fmin(mass * c->u_T, pT) * c->u_T / (least * least);
    return 6.0 + sqrt(2.0 * suppression * fmax(light, heavy) / c->T);
}

/* How much finer than for a pion in equilibrium the step in eta_s must be: near the pole of a Bose
 * distribution, at a Fermi edge, and where the peak lies away from y = eta_s. */
static double eta_refinement(const pz_lab_cell *c, const pz_cell_term *term, double mass) {
    const double gap = term->sign < -0.4F ? -logf(-term->sign) : 1.0;
    const double pole = sqrt(0.8 / fmax(fmin(gap, mass / c->T), 0.01));
    const double ring = c->shape.A.zz / narrowing(c) * fmin(2.0 * c->u_T, 1.0) / 1.2;
    return fmax(fmax(pole, 1.0 + 0.4 * term->depth), ring);
}

/* A clamped delta-f that is large at thermal momenta goes from -1 to 1 within a thermal width. */
static double steepness(const pz_lab_cell *c, double mass) {
    const pz_form_type *type = pz_form_type_of(c->f.form);
    return type->departure ? fmin(fmax(type->departure(&c->f, mass), 1.0), 2.7) : 1.0;
}

pz_resolution pz_resolve(const pz_precision *precision, const pz_lab_cell *c,
                         const pz_cell_term *term, double mass, double share, double pT,
                         bool boost_invariant) {
    if (precision->paper)
        return (pz_resolution){1, 1, boost_invariant ? 24 : 1};
    const double importance = sqrt(share) / precision->tolerance;
    const double excess = KINK_ERROR * importance;
    const double kinks = excess < 1.0 ? sqrt(excess) : pow(excess, 0.4);
    const double limit = 8.0 * fmax(kinks, 1.0); /* a minor cell is not worth resolving fully */

    const double suppression = fmax(log(importance + 1.0), precision->suppression);
    const double azimuths = azimuths_needed(c, mass, pT, suppression) / PZ_AZIMUTH_BLOCK;
    const double sharpness = (boost_invariant ? 1.0 : 1.25) * /* the rule in y is the weaker */
                             sqrt(0.15 / c->T * (1.0 + 0.4 * term->depth)) / narrowing(c);
    const double eta_step = fmin(precision->eta_step / fmin(eta_refinement(c, term, mass), limit),
                                 fmin(0.7 / sqrt(kinks), 1.0 / kinks));
    return (pz_resolution){
        .azimuth_level = level_for(
            fmax(fmin(azimuths, limit), boost_invariant ? kinks : fmin(kinks, 2.0 + 0.3 * kinks)),
            PZ_LEVELS),
        .radial_level = level_for(fmax(sharpness / precision->sharpness,
                                       fmin(0.4 * kinks, 0.9 * sqrt(kinks)) * steepness(c, mass)),
                                  PZ_RADIAL_LEVELS),
        .eta_nodes = boost_invariant ? (int)ceil(precision->reach / eta_step) : 1};
}

int pz_lattice_log2(double points) {
    int size = PZ_LATTICE_MIN_LOG2;
    while (size < PZ_LATTICE_MAX_LOG2 && (double)(2 << size) < points)
        size++;
    return size;
}

double pz_yield_points(const pz_precision *precision, double share) {
    return sqrt(share) / precision->tolerance;
}
