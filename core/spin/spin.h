/* Spin polarization, to first order in the gradients of the fluid. This is the one header that
 * other folders include.
 *
 * With beta = u/T and alpha = mu_B/T, let D_{mu nu} = hbar c d_mu beta_nu. Its two parts are the
 * thermal vorticity w_{mu nu} = -(D_{mu nu} - D_{nu mu})/2 and the thermal shear
 * xi_{mu nu} = (D_{mu nu} + D_{nu mu})/2. A hadron of spin s, mass m and baryon number b leaves a
 * cell with the mean spin four-vector
 *
 *     S^mu = -s (s + 1)/(6 m) (1 - Theta f_eq) epsilon^{mu nu rho sigma} p_sigma
 *            [w_{nu rho} + 2 n_nu (xi_{rho lambda} p^lambda - b hbar c d_rho alpha) / n.p],
 *
 * where epsilon^{txyz} = +1, and Theta is +1 for fermions and -1 for bosons. The vector n is the
 * flow (Liu and Yin, arXiv:2103.09200) or the lab's time axis (Becattini, Buzzegoli and Palermo,
 * arXiv:2103.10917). The term in alpha is the spin Hall effect. An isothermal surface drops the
 * gradients of T from D (arXiv:2103.14621). The polarization is P = S/s in the hadron's rest frame.
 *
 * No delta-f enters S. A model only decides how many hadrons leave each cell with each momentum, so
 * the sampler and the integrator share one formula, and neither changes a spectrum.
 *
 * The formula is evaluated in the frame that moves along the beam with the hadron, which is called
 * its longitudinal rest frame. A boost-invariant surface prefers no other, and so that frame also
 * serves as its lab. The files, in the order in which to read them:
 * - field.c checks that a surface has the gradients asked for, and collects those of one cell.
 * - formula.h is the formula above, as a function of the azimuth that vector loops can evaluate.
 * - frames.c boosts the result to the lab and to the hadron's rest frame, and names its columns.
 */
#ifndef PZ_SPIN_SPIN_H
#define PZ_SPIN_SPIN_H

#include "core/spin/formula.h"
#include "core/surface/surface.h"

#include <particlize/event.h>

static inline bool pz_wants_spin(const pz_settings *settings) {
    return settings->polarization != PZ_POLARIZATION_OFF;
}

/* Refuses settings that polarization cannot be combined with, and warns of idle ones. */
pz_status pz_spin_check_settings(const pz_settings *settings, pz_error *err);

/* Fails, and says what would work, if the surface lacks a gradient that the settings ask for. */
pz_status pz_spin_check_surface(const pz_surface *surface, const pz_settings *settings,
                                pz_error *err);

/* A surface's gradients, with the choice of terms. It points into the surface. */
typedef struct {
    const pz_surface *surface;
    const double *gradients[PZ_GRADIENTS]; /* NULL stands for zeros */
    bool isothermal, has_mu, hall;
    int shear;
} pz_spin_source;

/* Makes both checks above. `has_mu` is false if the model or the settings drop the chemical
 * potentials, which also removes the spin Hall term. */
pz_status pz_spin_source_of(const pz_surface *surface, const pz_settings *settings, bool has_mu,
                            pz_spin_source *source, pz_error *err);

void pz_spin_field_of(const pz_spin_source *source, size_t cell, pz_spin_field *field);

/* P is this factor times the result of formula.h, once that is in the rest frame. */
static inline double pz_polarization_factor(int degeneracy) {
    return degeneracy > 1 ? (degeneracy + 1.0) / 6.0 : 0.0;
}

static inline double pz_spin_of(int degeneracy) {
    return degeneracy > 1 ? 0.5 * (degeneracy - 1.0) : 0.0;
}

/* A momentum in GeV, with the cosh and the sinh of its rapidity in the lab. */
typedef struct {
    double mass, mT, px, py, cosh_y, sinh_y;
} pz_spin_momentum;

pz_spin_momentum pz_spin_momentum_of(const pz_hadron *hadron);

/* These start from the spatial part of a spin vector in the longitudinal rest frame. They give the
 * four-vector in the lab, and the vector in the rest frame that a pure boost from the lab reaches.
 */
void pz_spin_in_lab(const pz_spin_momentum *p, const double spin[3], double lab[4]);
void pz_spin_at_rest(const pz_spin_momentum *p, const double spin[3], double rest[3]);

/* With polarization an event has these columns. The first four hold S^mu, in the Cartesian lab
 * frame and in units of hbar, and the others hold P. */
enum { PZ_SPIN_COLUMNS = 7 };
extern const char *const pz_spin_column_names[PZ_SPIN_COLUMNS];

typedef struct {
    const double *S[4], *P[3];
} pz_spin_columns;

/* Returns false if the event has no spins. */
bool pz_spin_columns_of(const pz_event *event, pz_spin_columns *columns);

static inline double pz_sin_2phi(double px, double py) {
    const double square = px * px + py * py;
    return square > 0.0 ? 2.0 * px * py / square : 0.0;
}

#endif
