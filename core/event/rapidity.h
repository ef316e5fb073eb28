/* Boosts along the beam. They are written in the light-cone components t + z and t - z, or E + pz
 * and E - pz, which a boost only scales, so they stay accurate at any rapidity. */
#ifndef PZ_EVENT_RAPIDITY_H
#define PZ_EVENT_RAPIDITY_H

#include <math.h>
#include <particlize/event.h>

/* Adds ln(factor) to the hadron's rapidity, and puts it on its mass shell. */
static inline void pz_boost_momentum(pz_hadron *h, double factor) {
    const double mT2 = h->mass * h->mass + h->px * h->px + h->py * h->py;
    const double larger = sqrt(mT2 + h->pz * h->pz) + fabs(h->pz);
    const double plus = factor * (h->pz > 0.0 ? larger : mT2 / larger);
    h->pz = 0.5 * (plus - mT2 / plus);
    h->E = sqrt(mT2 + h->pz * h->pz);
}

/* Boosts a hadron of a boost-invariant surface, so that exp(eta_s) becomes `exp_eta`. For steps
 * that use this, the primary sampler's y_max is 0. Hadrons then start at y = 0, where t - z is
 * still accurate. */
static inline void pz_move_to_eta(pz_hadron *h, double exp_eta) {
    const double tau = sqrt((h->t + h->z) * (h->t - h->z));
    pz_boost_momentum(h, exp_eta * tau / (h->t + h->z));
    h->t = 0.5 * tau * (exp_eta + 1.0 / exp_eta);
    h->z = 0.5 * tau * (exp_eta - 1.0 / exp_eta);
}

#endif
