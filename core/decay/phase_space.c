#include "core/decay/phase_space.h"

#include <math.h>

/* Real tables need about 100 trials at worst, for two narrow daughters that are just out of reach.
 */
enum { MAX_MASS_TRIALS = 100000 };

static inline double momentum_squared(double M, double m1, double m2) {
    return pz_kallen(M, m1, m2) / (4.0 * M * M);
}

static inline void set_momentum(pz_hadron *h, double px, double py, double pz) {
    h->px = px;
    h->py = py;
    h->pz = pz;
    h->E = sqrt(h->mass * h->mass + px * px + py * py + pz * pz);
}

/* A two-body decay is isotropic in the mother's rest frame. The second daughter takes the momentum
 * that is left. */
static inline void split(const pz_hadron *mother, pz_hadron *first, pz_hadron *second,
                         pz_buffered_rng *random) {
    double u, v, s; /* Marsaglia, Ann. Math. Statist. 43 (1972) 645 */
    do {
        u = 2.0 * pz_buffered_uniform(random) - 1.0;
        v = 2.0 * pz_buffered_uniform(random) - 1.0;
        s = u * u + v * v;
    } while (s >= 1.0);
    const double M = mother->mass, m1 = first->mass, m2 = second->mass, inverse = 1.0 / M;
    const double p = 0.5 * inverse * sqrt(pz_kallen(M, m1, m2)), across = 2.0 * p * sqrt(1.0 - s);
    const double energy = 0.5 * (M + (m1 - m2) * (m1 + m2) * inverse);
    const double qx = across * u, qy = across * v, qz = p * (1.0 - 2.0 * s);

    const double Px = mother->px, Py = mother->py, Pz = mother->pz;
    const double boost = ((Px * qx + Py * qy + Pz * qz) / (mother->E + M) + energy) * inverse;
    set_momentum(first, qx + boost * Px, qy + boost * Py, qz + boost * Pz);
    set_momentum(second, Px - first->px, Py - first->py, Pz - first->pz);
}

static void draw_ascending(double *values, int count, pz_buffered_rng *random) {
    for (int k = 0; k < count; k++) {
        const double value = pz_buffered_uniform(random);
        int place = k;
        for (; place > 0 && values[place - 1] > value; place--)
            values[place] = values[place - 1];
        values[place] = value;
    }
}

/* masses[k] is the invariant mass of daughters 0 to k. Phase space is flat in these masses but for
 * the product of the momenta in each step (James, CERN 68-15, section 9). */
static void draw_invariant_masses(double M, pz_hadron *const *daughters, int count, double *masses,
                                  pz_buffered_rng *random) {
    double sums[PZ_MAX_DAUGHTERS] = {daughters[0]->mass};
    for (int k = 1; k < count; k++)
        sums[k] = sums[k - 1] + daughters[k]->mass;
    const double released = M - sums[count - 1];
    double bound = 1.0;
    for (int k = 1; k < count; k++)
        bound *= momentum_squared(sums[k] + released, sums[k - 1], daughters[k]->mass);
    masses[0] = sums[0];
    masses[count - 1] = M;
    /* When so little is released that rounding decides the weights, any division of it will do. */
    const bool at_threshold = released < 1e-12 * M;
    double weight, u;
    do {
        draw_ascending(masses + 1, count - 2, random);
        for (int k = 1; k < count - 1; k++)
            masses[k] = sums[k] + masses[k] * released;
        weight = 1.0;
        for (int k = 1; k < count; k++)
            weight *= momentum_squared(masses[k], masses[k - 1], daughters[k]->mass);
        u = pz_buffered_uniform(random);
    } while (!(u * u * bound < weight) && !at_threshold);
}

void pz_draw_momenta(const pz_hadron *mother, pz_hadron *const *daughters, int count,
                     pz_buffered_rng *random) {
    if (count == 2) {
        split(mother, daughters[0], daughters[1], random);
    } else if (count == 1) {
        daughters[0]->mass = mother->mass;
        set_momentum(daughters[0], mother->px, mother->py, mother->pz);
    } else {
        double masses[PZ_MAX_DAUGHTERS] = {0};
        draw_invariant_masses(mother->mass, daughters, count, masses, random);
        pz_hadron cluster = *mother, rest;
        for (int k = count - 1; k > 1; k--) {
            rest.mass = masses[k - 1];
            split(&cluster, daughters[k], &rest, random);
            cluster = rest;
        }
        split(&cluster, daughters[1], daughters[0], random);
    }
}

/* A Breit-Wigner distribution is uniform in this angle. */
static double angle_of(const pz_line_shape *shape, double mass) {
    return atan(2.0 * (mass - shape->pole) / shape->width);
}

/* Returns the square of the phase space that the masses leave, as a share of the most that there
 * can be. It is exact for two daughters. For more, it has the non-relativistic form, released^((3n
 * - 5)/2). */
static double weight_squared(double mass, const pz_line_shape *shapes, const double *masses,
                             int count, double spare) {
    double released = mass;
    for (int k = 0; k < count; k++)
        released -= masses[k];
    if (released <= 0.0)
        return 0.0;
    if (count == 2)
        return pz_kallen(mass, masses[0], masses[1]) /
               pz_kallen(mass, shapes[0].lowest, shapes[1].lowest);
    return pow(released / spare, 3 * count - 5);
}

void pz_draw_masses(double mass, const pz_line_shape *shapes, int count, double *masses,
                    pz_buffered_rng *random) {
    double spare = mass, start[PZ_MAX_DAUGHTERS] = {0}, range[PZ_MAX_DAUGHTERS] = {0};
    for (int k = 0; k < count; k++)
        spare -= shapes[k].lowest;
    for (int k = 0; k < count; k++) {
        masses[k] = shapes[k].lowest;
        if (shapes[k].lowest < shapes[k].pole) {
            start[k] = angle_of(&shapes[k], shapes[k].lowest);
            range[k] = angle_of(&shapes[k], shapes[k].lowest + spare) - start[k];
        }
    }
    for (int trial = 0; trial < MAX_MASS_TRIALS; trial++) {
        for (int k = 0; k < count; k++)
            if (range[k] > 0.0) {
                const double offset = tan(start[k] + range[k] * pz_buffered_uniform(random));
                masses[k] = fmax(shapes[k].lowest, shapes[k].pole + 0.5 * shapes[k].width * offset);
            }
        const double u = pz_buffered_uniform(random);
        if (u * u < weight_squared(mass, shapes, masses, count, spare))
            return;
    }
    for (int k = 0; k < count; k++) /* still conserves energy */
        masses[k] = shapes[k].lowest + (range[k] > 0.0 ? spare / (count + 1) : 0.0);
}
