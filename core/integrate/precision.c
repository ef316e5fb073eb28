#include "core/integrate/precision.h"

#include "core/base/settings.h"
#include "core/deltaf/forms/type.h"
#include "core/integrate/lattice/integrand.h"

static const pz_precision fast = {.promise = 1e-3,
                                  .tolerance = 2e-4,
                                  .suppression = 3.0,
                                  .sharpness = 2.0,
                                  .reach = 5.2,
                                  .eta_step = 1.31,
                                  .panel = 1.35,
                                  .band = 2.0,
                                  .binned_points = 1e8};
static const pz_precision fine = {.promise = 1e-4,
                                  .tolerance = 1.5e-5,
                                  .suppression = 8.0,
                                  .sharpness = 1.4,
                                  .reach = 6.4,
                                  .eta_step = 0.65,
                                  .panel = 1.1,
                                  .band = 2.0,
                                  .binned_points = 2e9};

/* The relative error that kinks cause in an ordinary cell on the coarsest grid. Refining phi and
 * eta_s together by a factor k divides it by k^2.5. */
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

pz_precision pz_next_pass(pz_precision precision) {
    precision.pass++;
    precision.reach *= 1.04;
    precision.panel *= 0.97;
    precision.seed = pz_mix_bits(precision.seed + 1U);
    return precision;
}

int pz_level_factor(int level) {
    static const int factors[PZ_LEVELS] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128};
    return factors[level];
}

static int level_for(double factor, int levels) {
    int level = 0;
    while (level < levels - 1 && pz_level_factor(level) < factor)
        level++;
    return level;
}

/* Returns by how many levels the pass differs from the rules. No grid lies below level 0. */
static int shift_of_pass(const pz_precision *precision, int level) {
    return precision->pass == 0 ? 0 : precision->pass - (level > 0 ? 2 : 1);
}

static int level_of_pass(const pz_precision *precision, int level, int levels) {
    level += shift_of_pass(precision, level);
    return level < levels ? level : levels - 1;
}

double pz_kink_error(const pz_precision *precision, double importance) {
    const double aim = precision->tolerance / sqrt(importance);
    return aim < KINK_ERROR ? aim : KINK_ERROR;
}

/* Returns the least width of f, as a fraction of the thermal one. A and diffusion reduce it. */
static double narrowing(const pz_lab_cell *c) {
    return fmax(c->A_min * (1.0 - sqrtf(pz_dot(c->shape.r, c->shape.r))), 1e-6);
}

bool pz_is_narrow(const pz_lab_cell *c) {
    return narrowing(c) < PZ_NARROW;
}

/* Near its peak f is like exp(kappa cos phi), whose harmonics fall as exp(-n^2 / 2 kappa), so
 * n = sqrt(2 suppression kappa) azimuths suffice. `light` and `heavy` are empirical estimates of
 * kappa T for a massless and for a slow hadron. The tables need harmonics up to the sixth. */
static double azimuths_needed(const pz_lab_cell *c, double mass, double pT, double suppression) {
    const double least = narrowing(c), squeeze = c->A_max / (least * least);
    const double light = pT * (squeeze * (c->u_T + 1.0) - 1.0 / c->A_max);
    const double heavy = fmin(mass * c->u_T, pT) * c->u_T / (least * least);
    return 6.0 + sqrt(2.0 * suppression * fmax(light, heavy) / c->T);
}

/* Returns how much shorter the step in eta_s must be than for a pion in equilibrium. There are
 * three causes: the pole of a Bose distribution, a Fermi edge, and a deformation that moves the
 * peak away from y = eta_s. The constants of all three are empirical. */
static double eta_refinement(const pz_lab_cell *c, const pz_cell_term *term, double mass) {
    const double gap = term->sign < -0.4F ? -logf(-term->sign) : 1.0;
    const double pole = sqrt(0.8 / fmax(fmin(gap, mass / c->T), 0.01));
    const double ring = c->shape.A.zz / narrowing(c) * fmin(2.0 * c->u_T, 1.0) / 1.2;
    return fmax(fmax(pole, 1.0 + 0.4 * term->depth), ring);
}

/* A clamped delta-f that is large at thermal momenta goes from -1 to 1 within a thermal width, so
 * it multiplies the `refinement` in pT by up to STEEPEST, which is empirical. Most terms stay on
 * the coarsest grid even then, and are spared the cost of `departure`. */
static double steepened(const pz_lab_cell *c, double mass, double refinement) {
    static const double STEEPEST = 2.7;
    const pz_form_type *type = pz_form_type_of(c->f.form);
    if (!type->departure || refinement * STEEPEST <= 1.0)
        return refinement;
    return refinement * fmin(fmax(type->departure(&c->f, mass), 1.0), STEEPEST);
}

/* Each quantity here is a factor by which a grid must be finer than the coarsest. `excess` is the
 * error of kinks on that grid over the error allowed to this cell, and `kinks` is the factor that
 * removes it. A smooth peak needs `azimuths` and `sharpness`. The power 0.4 inverts the k^2.5 of
 * KINK_ERROR, and the other constants are empirical (see precision.h). */
pz_resolution pz_resolve(const pz_precision *precision, const pz_lab_cell *c,
                         const pz_cell_term *term, double mass, double share, double pT,
                         bool boost_invariant) {
    if (precision->paper)
        return (pz_resolution){1, 1, boost_invariant ? 24 : 1};
    const double importance = sqrt(share) / precision->tolerance;
    const double excess = KINK_ERROR * importance;
    const double kinks = excess < 1.0 ? sqrt(excess) : pow(excess, 0.4);
    const double limit = 8.0 * fmax(kinks, 1.0); /* A minor cell is not worth resolving fully. */

    const double suppression = fmax(log(importance + 1.0), precision->suppression);
    const double azimuths = azimuths_needed(c, mass, pT, suppression) / PZ_AZIMUTH_BLOCK;
    const double sharpness =
        (boost_invariant ? 1.0 : 1.25) * /* The rule in y is weaker than that in pT. */
        sqrt(0.15 / c->T * (1.0 + 0.4 * term->depth)) / narrowing(c);
    const double eta_step = fmin(precision->eta_step / fmin(eta_refinement(c, term, mass), limit),
                                 fmin(0.7 / sqrt(kinks), 1.0 / kinks));
    const double for_phi =
        fmax(fmin(azimuths, limit), boost_invariant ? kinks : fmin(kinks, 2.0 + 0.3 * kinks));
    const double for_pT = fmax(sharpness / precision->sharpness,
                               steepened(c, mass, fmin(0.4 * kinks, 0.9 * sqrt(kinks))));
    const int azimuth_level = level_for(for_phi, PZ_LEVELS);
    /* Two levels make about a factor of 2. */
    const int eta_shift = shift_of_pass(precision, level_for(kinks, PZ_LEVELS));
    const double eta_nodes =
        precision->reach / eta_step * (eta_shift ? exp2(0.5 * eta_shift) : 1.0);
    return (pz_resolution){.azimuth_level = level_of_pass(precision, azimuth_level, PZ_LEVELS),
                           .radial_level = level_of_pass(
                               precision, level_for(for_pT, PZ_RADIAL_LEVELS), PZ_RADIAL_LEVELS),
                           .eta_nodes = boost_invariant ? (int)ceil(eta_nodes) : 1};
}

int pz_lattice_log2(double points) {
    int size = PZ_LATTICE_MIN_LOG2;
    while (size < PZ_LATTICE_MAX_LOG2 && (double)(2 << size) < points)
        size++;
    return size;
}

int pz_lattice_log2_of_pass(const pz_precision *precision, double points, int growth) {
    const int size = pz_lattice_log2(points);
    const int shift = shift_of_pass(precision, size >= PZ_LATTICE_MIN_LOG2 + growth);
    return size + growth * shift < PZ_LATTICE_MAX_LOG2 ? size + growth * shift
                                                       : PZ_LATTICE_MAX_LOG2;
}

double pz_yield_points(const pz_precision *precision, double share) {
    return sqrt(share) / precision->tolerance;
}
