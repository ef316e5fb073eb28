/* The hadron resonance gas: its species, thermodynamics and delta-f coefficients. */
#ifndef PARTICLIZE_GAS_H
#define PARTICLIZE_GAS_H

#include "settings.h"

#define PZ_MAX_SPECIES 16384

/* One charge state. An antiparticle is a species of its own. */
typedef struct pz_species {
    int32_t pdg;
    int32_t degeneracy; /* 2s + 1: even for fermions, odd for bosons */
    int32_t baryon, strangeness, charge;
    double mass, width; /* GeV */
    char name[32];      /* UTF-8; may be empty */
} pz_species;

typedef struct pz_gas pz_gas;

/* The gas of the given species, in their order, less any photons and leptons. Copies the array. */
PZ_API pz_status pz_gas_create(const pz_species *species, size_t count, pz_gas **out,
                               pz_error *err);
PZ_API void pz_gas_free(pz_gas *gas);

PZ_API size_t pz_gas_size(const pz_gas *gas);
/* NULL if the index or the code is not in the gas. The species are one array. */
PZ_API const pz_species *pz_gas_species(const pz_gas *gas, size_t index);
PZ_API const pz_species *pz_gas_find(const pz_gas *gas, int32_t pdg);

/* The paper's appendix. Arrays run over B, S, Q; a charge outside `charges` has A = G = 0. */
typedef struct pz_coefficients {
    double e, P;        /* GeV/fm^3 */
    double n;           /* hadrons per fm^3 */
    double n_charge[3]; /* net densities, 1/fm^3 */
    /* 14-moment */
    double A_T, A_E, A_pi; /* fm^3/GeV^3 */
    double A_charge[3];    /* fm^3/GeV^2; the first is the paper's A_B */
    double A_V;            /* fm^3/GeV */
    double A_Q;            /* fm^3/GeV^2; of diffusion, not of electric charge */
    /* Chapman-Enskog and PTM */
    double F;                /* GeV */
    double G[3];             /* dimensionless */
    double beta_pi, beta_Pi; /* GeV/fm^3 */
    double beta_V;           /* 1/fm^3 */
} pz_coefficients;

/* At temperature T and chemical potentials mu = (mu_B, mu_S, mu_Q), in GeV, by direct quadrature.
 * Reads `charges` and `thermodynamics`. */
PZ_API pz_status pz_gas_coefficients(const pz_gas *gas, double T, const double mu[3],
                                     const pz_settings *settings, pz_coefficients *out,
                                     pz_error *err);

#endif
