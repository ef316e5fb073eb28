/* Inverting the gas's equation of state: from e and n_B to T and mu. */
#ifndef PZ_CHEMISTRY_INVERSION_H
#define PZ_CHEMISTRY_INVERSION_H

#include "core/gas/table.h"

/* T and mu are in GeV, and the pressure is in GeV/fm^3. */
typedef struct {
    double T, mu[3], P;
} pz_gas_point;

/* So many of the panels of gas/panels.h cover all the temperatures that a cell may have. */
enum { PZ_INVERSION_PANELS = 7 * 16 };

/* The temperatures that will be needed are not known beforehand, so each panel of the gas is taken
 * from its cache when a step first reaches it. The caller sets the first three members and zeroes
 * the rest. One thread at a time may use it. */
typedef struct {
    const pz_gas *gas;
    int potentials;      /* The first so many of mu_B, mu_S and mu_Q are found; the others are 0. */
    double largest_mu_B; /* is roughly the largest |mu_B| to expect, and matters only for speed */
    pz_gas_table tables[PZ_INVERSION_PANELS];
    pz_error failure; /* If its status is not PZ_OK, a table could not be made. */
} pz_inversion;

void pz_inversion_release(pz_inversion *inversion);

/* Finds the gas with the energy density e, the net baryon density n_B, n_S = 0 and n_Q = 0.4 n_B.
 * `point` holds a first guess. This returns false if no allowed T and mu give these densities. */
bool pz_invert(pz_inversion *inversion, double e, double n_B, pz_gas_point *point);

#endif
