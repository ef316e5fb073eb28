/* From thermal integrals to the delta-f coefficients of the paper's appendix. */
#ifndef PZ_GAS_COEFFICIENTS_H
#define PZ_GAS_COEFFICIENTS_H

#include "core/gas/lines.h"
#include "core/gas/thermal.h"

/* Sums over the gas, weighted with no, one and two charges: the paper's J, N and M. */
typedef struct {
    pz_moments J, N[3], M[3][3]; /* M[a][b] only for b <= a */
} pz_gas_sums;

static inline double pz_chemical_potential(const int charges[3], const double mu[3]) {
    return charges[0] * mu[0] + charges[1] * mu[1] + charges[2] * mu[2];
}

/* Integrates all spin states and all masses of a species directly. `mu` is its whole potential. */
pz_moments pz_line_moments(const pz_species *species, const pz_mass_line *line, double T,
                           double mu);

static inline void pz_gas_sums_add(pz_gas_sums *sums, const int charges[3],
                                   const pz_moments *moments) {
    pz_moments_add(&sums->J, 1.0, moments);
    for (int a = 0; a < 3; a++) {
        if (charges[a] == 0)
            continue;
        pz_moments_add(&sums->N[a], charges[a], moments);
        for (int b = 0; b <= a; b++)
            pz_moments_add(&sums->M[a][b], charges[a] * charges[b], moments);
    }
}

/* How many of B, S, Q the bulk correction leaves unchanged, given `charges` and which chemical
 * potentials occur. */
int pz_conserved_charges(int setting, const bool has_mu[3]);

/* `x` holds small changes of e and of the first `charges` net densities. This replaces them by the
 * changes of -1/T and of each mu/T that cause them, with the other mu/T held fixed. */
void pz_solve_response(const pz_gas_sums *sums, int charges, double x[4]);

/* A_pi is the exact one, 1/(2 J_42). */
pz_coefficients pz_coefficients_from(const pz_gas_sums *sums, double T, int conserved);

/* The A_pi of Appendix A.1, exact only for Boltzmann statistics. */
static inline double pz_paper_A_pi(double e, double P, double T) {
    return 1.0 / (2.0 * (e + P) * T * T);
}

#endif
