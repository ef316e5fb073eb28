/* Thermal integrals of one species, by quadrature. */
#ifndef PZ_GAS_THERMAL_H
#define PZ_GAS_THERMAL_H

#include <math.h>
#include <particlize/base.h>

/* 4 pi / (2 pi hbar c)^3, in 1/(GeV fm)^3. */
#define PZ_PHASE_SPACE (1.0 / (2.0 * M_PI * M_PI * PZ_HBARC * PZ_HBARC * PZ_HBARC))

enum { PZ_RULE_MAX_NODES = 1536 };

/* Nodes and weights for integrals over the kinetic energy kappa = (E - m)/T, from 0 to infinity. */
typedef struct {
    int count;
    double kappa[PZ_RULE_MAX_NODES], weight[PZ_RULE_MAX_NODES];
} pz_thermal_rule;

/* Makes a rule that is good to about 1e-10 for an occupation 1/(exp(kappa - a) + sign) at z = m/T.
 * Here and below a = (mu - m)/T, which is negative for bosons. The sign is +1 for fermions, -1 for
 * bosons and 0 for Boltzmann statistics. */
void pz_thermal_rule_for(double z, double a, int sign, pz_thermal_rule *rule);

/* Eq. (2) in double precision, for tables. Loops over hadrons use pz_f_eq. */
static inline double pz_occupation(double kappa, double a, int sign) {
    return 1.0 / (exp(kappa - a) + sign);
}

/* The first three are integrals of f: the densities of number and energy, and the pressure. The
 * others, of f (1 - sign f), are the J_rq of Appendix A.1. All in GeV and fm. */
enum {
    PZ_N,
    PZ_E,
    PZ_P,
    PZ_J10,
    PZ_J11,
    PZ_J20,
    PZ_J30,
    PZ_J32,
    PZ_J40,
    PZ_J41,
    PZ_J42,
    PZ_MOMENTS,
    PZ_MOMENT_SLOTS = (PZ_MOMENTS + 3) / 4 * 4 /* whole vectors; the spare ones hold 0 */
};

typedef struct {
    double of[PZ_MOMENT_SLOTS];
} pz_moments;

/* Returns the moments of one spin state. */
pz_moments pz_species_moments(double mass, double T, double a, int sign);

static inline void pz_moments_add(pz_moments *sum, double weight, const pz_moments *term) {
    for (int i = 0; i < PZ_MOMENT_SLOTS; i++)
        sum->of[i] += weight * term->of[i];
}

#endif
