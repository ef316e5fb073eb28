/* Decay kinematics, flat in Lorentz-invariant phase space. */
#ifndef PZ_DECAY_PHASE_SPACE_H
#define PZ_DECAY_PHASE_SPACE_H

#include "core/decay/buffered_rng.h"
#include "core/gas/particles.h"

#include <particlize/sampler.h>

/* The Kallen function is 4 M^2 times the squared momentum of a two-body decay in its rest frame. */
static inline double pz_kallen(double M, double m1, double m2) {
    const double value = (M - m1 - m2) * (M + m1 + m2) * (M - m1 + m2) * (M + m1 - m2);
    return value > 0.0 ? value : 0.0;
}

/* Sets the four-momenta of 1 to PZ_MAX_DAUGHTERS daughters. Their masses must be set, and must add
 * up to less than the mother's. They come out on shell. A single daughter takes the mother's mass.
 */
void pz_draw_momenta(const pz_hadron *mother, pz_hadron *const *daughters, int count,
                     pz_buffered_rng *random);

/* The masses that a daughter can have, in GeV. If `lowest` is `pole`, that is the only one. */
typedef struct {
    double pole, width, lowest;
} pz_line_shape;

/* Draws the masses of two or more daughters, each from its Breit-Wigner distribution, weighted by
 * the phase space that they leave. `mass` must exceed the sum of their lowest masses. */
void pz_draw_masses(double mass, const pz_line_shape *shapes, int count, double *masses,
                    pz_buffered_rng *random);

#endif
