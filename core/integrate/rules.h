/* The test of convergence on a Gauss panel, and the rules in the azimuth. */
#ifndef PZ_INTEGRATE_RULES_H
#define PZ_INTEGRATE_RULES_H

#include "core/base/gauss.h"
#include "core/observe/layout.h"

enum { PZ_PANEL_ORDER = 8, PZ_PAPER_ORDER = 48, PZ_MAX_AZIMUTHS = 3072 };

/* Weights with which the values at a panel's nodes give the two highest Legendre coefficients. */
typedef struct {
    double last[PZ_PANEL_ORDER], before[PZ_PANEL_ORDER];
} pz_tail;

pz_tail pz_tail_of(const pz_gauss *panel);

/* Returns a generous estimate of the error of interpolating the values, from those coefficients. */
double pz_roughness(const pz_tail *tail, const double values[PZ_PANEL_ORDER]);

/* The moments of a function of phi are its integrals with 1, cos n phi and sin n phi, and then its
 * integrals over each bin of phi. */
enum {
    PZ_MOMENT_COS = 1,
    PZ_MOMENT_SIN = PZ_MOMENT_COS + PZ_HARMONICS,
    PZ_MOMENT_BIN = PZ_MOMENT_SIN + PZ_HARMONICS,
    PZ_PHI_MOMENTS = PZ_MOMENT_BIN + PZ_PHI_BINS
};

typedef struct {
    double of[PZ_PHI_MOMENTS];
} pz_phi_moments;

typedef struct {
    size_t count;
    float cos_phi[PZ_MAX_AZIMUTHS], sin_phi[PZ_MAX_AZIMUTHS];
    double step[PZ_MAX_AZIMUTHS];
    pz_phi_moments weights[PZ_MAX_AZIMUTHS];
} pz_azimuths;

/* The trapezoid rule, whose first azimuth lies `offset` steps from 0. `count` is a multiple of
 * PZ_PHI_BINS. */
void pz_uniform_azimuths(size_t count, double offset, pz_azimuths *out);
void pz_paper_azimuths(const pz_gauss *paper, pz_azimuths *out);

/* These take the values at the azimuths, and return the first moment or all of them. */
double pz_azimuth_integral(const pz_azimuths *azimuths, const double *values);
pz_phi_moments pz_azimuth_moments(const pz_azimuths *azimuths, const double *values);

/* Sets the moments with 1, cos n phi and sin n phi to those of a weight at one angle. */
void pz_set_harmonics(double weight, double cos_phi, double sin_phi, pz_phi_moments *out);

#endif
