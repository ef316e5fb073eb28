/* The energy and the charges that the fluid carries through a cell. */
#ifndef PZ_SURFACE_FLUX_H
#define PZ_SURFACE_FLUX_H

#include "core/surface/cell.h"

#include <particlize/gas.h>

/* The energy density and the pressure in GeV/fm^3, and the net densities of B, S and Q in 1/fm^3.
 */
typedef struct {
    double e, P, n[3];
} pz_densities;

static inline pz_densities pz_gas_densities(const pz_coefficients *gas) {
    return (pz_densities){gas->e, gas->P, {gas->n_charge[0], gas->n_charge[1], gas->n_charge[2]}};
}

/* A cell's e, P and n_B count only if e and P are both positive, since values from two equations of
 * state would not fit together. */
static inline bool pz_cell_has_densities(const pz_cell *cell) {
    return cell->e > 0.0 && cell->P > 0.0;
}

/* The hydro's densities in a cell. `gas` is the hadron gas at the cell's T and mu, which supplies
 * whatever the cell does not record. */
static inline pz_densities pz_cell_densities(const pz_cell *cell, pz_densities gas) {
    return pz_cell_has_densities(cell)
               ? (pz_densities){cell->e, cell->P, {cell->n_B, gas.n[1], gas.n[2]}}
               : gas;
}

enum { PZ_ENERGY, PZ_BARYON, PZ_STRANGENESS, PZ_CHARGE, PZ_QUANTITIES };

/* The lab-frame energy in GeV, and the net charges. They are per unit of eta_s on a boost-invariant
 * surface. */
typedef struct {
    double of[PZ_QUANTITIES];
} pz_flux;

static inline void pz_flux_add(pz_flux *sum, double weight, pz_flux term) {
    for (int q = 0; q < PZ_QUANTITIES; q++)
        sum->of[q] += weight * term.of[q];
}

/* T^{t mu} dsigma_mu and N^mu dsigma_mu, where
 *     T^{mu nu} = e u^mu u^nu - (P + Pi)(g^{mu nu} - u^mu u^nu) + pi^{mu nu},
 *     N^mu = n u^mu, to which the baryon current adds V^mu.
 * The flow and the viscous terms are the cell's. */
pz_flux pz_cell_flux(const pz_cell *cell, pz_densities densities);

#endif
