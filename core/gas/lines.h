/* Resonance masses, for `widths = on`.
 *
 * A resonance's spectral function is the Breit-Wigner form 1 / (1 + d^2), with the detuning
 * d = (m - pole) / (width / 2), normalised to 1 over the masses within two widths of the pole at
 * which it can decay. Without that cut, the thermal weight would favour the far lower tail, where
 * the form means nothing. Each mass counts as a species of its own, so thermal weights follow by
 * themselves.
 *
 * With `line_shape = frzout` the cut is at four widths, and the width grows as the square root of
 * the mass above the lower cut. That is the form which frzout's manual gives. */
#ifndef PZ_GAS_LINES_H
#define PZ_GAS_LINES_H

#include "core/gas/gas.h"

/* The masses are in GeV. A species with a sharp mass has low = high. */
typedef struct {
    double pole, half_width, low, high;
    double peak;   /* the spectral function at the pole, 1/GeV */
    double growth; /* as in pz_running_lorentzian; 0 for a constant width */
} pz_mass_line;

pz_mass_line pz_line_of(const pz_gas *gas, const pz_species *species);

static inline double pz_line_detuning(const pz_mass_line *line, double mass) {
    return (mass - line->pole) / line->half_width;
}

/* Returns a bound on the spectral function between two masses, in units of `peak`. */
double pz_line_bound(const pz_mass_line *line, double from, double to);

enum { PZ_MAX_MASS_NODES = 160 };

/* The weights sum to 1. */
typedef struct {
    int count;
    double mass[PZ_MAX_MASS_NODES], weight[PZ_MAX_MASS_NODES];
} pz_mass_rule;

/* Makes a quadrature rule for averages of thermal quantities over the line. It is good to 1e-5 from
 * T = 20 MeV up. */
void pz_mass_rule_for(const pz_mass_line *line, pz_mass_rule *rule);

/* Fails if `widths` or `line_shape` is not what it was when the gas was made, and that matters. */
pz_status pz_lines_check(const pz_gas *gas, const pz_settings *settings, pz_error *err);

#endif
