/* The hadron resonance gas. This is the one header that module/ includes.
 *
 * The gas is a sum of ideal quantum gases, one for each species. A species of mass m, degeneracy g
 * and charges q = (B, S, Q) has the equilibrium distribution of Eq. (2) in the paper,
 * arXiv:1912.08271:
 *
 *     f_eq = g / (exp((E - q.mu) / T) + Theta),   with Theta = +1 for fermions and -1 for bosons.
 *
 * With widths, each mass on a resonance's Breit-Wigner line counts as a species of its own. The
 * delta-f models need moments of f_eq, the J_rq of Appendix A.1, summed over the whole gas at each
 * cell's T and mu. To integrate them in every cell would be far too slow. So species of equal
 * statistics and charges are gathered into classes, and each class's moments are expanded in powers
 * of its fugacity. The terms of that series depend on T alone, and are interpolated on Chebyshev
 * panels. A class that is close to condensation or degeneracy is integrated directly. Tables are
 * built when a surface first needs them, and the gas keeps them for later surfaces.
 *
 * The files, from the bottom up:
 *
 *     particles.c      a hadron table as it was read, with its decay channels
 *     gas.c            the species of the gas, and their checks
 *     lines.c          the masses of resonances
 *     thermal.c        the moments of one species, by quadrature
 *     coefficients.c   the coefficients of delta-f, from the summed moments
 *     classes.c        the classes of species
 *     panels.c         interpolation in T
 *     table.c          the fugacity series, which table_kernel.c sums for a cell
 *     density.c        the density of a single species, inside a vector loop */
#ifndef PZ_GAS_GAS_H
#define PZ_GAS_GAS_H

#include "core/base/cache.h"
#include "core/base/settings.h"
#include "core/gas/particles.h"

#include <particlize/gas.h>

/* A species may have a mass between these two, in GeV. */
#define PZ_MIN_MASS 0.001
#define PZ_MAX_MASS 20.0

/* Below this width, in GeV, a particle outlives the collision: it decays weakly or by
 * electromagnetism, if at all, and has a sharp mass. SMASH draws the same line. */
#define PZ_STABLE_WIDTH 1e-5

/* Where a gas has its mu_i from: nowhere, the file of `species_mu`, or core/chemistry. */
typedef enum { PZ_MU_NONE, PZ_MU_OF_FILE, PZ_MU_OF_SURFACE } pz_mu_origin;

enum { PZ_SIGMA_MESON = 9000221 };

struct pz_gas {
    pz_species *species;
    size_t count;
    size_t lightest;       /* its index; the first one wins a tie */
    double *lowest_masses; /* of each species, if the gas has widths; else NULL */
    /* In partial chemical equilibrium, each species has a potential mu_i in GeV, which adds to that
     * of its charges. It is below every boson's mass. In full equilibrium this is NULL. */
    double *mu;
    pz_mu_origin mu_origin;
    int line_shape;           /* PZ_LINE_..., for a gas with widths */
    pz_particle_table *table; /* what it was loaded from, with the decays; else NULL */
    /* The tables that were computed from this gas, for all surfaces, models and threads. The fields
     * above must not change once one has been. */
    pz_cache *cache;
    size_t extra_owners; /* see pz_gas_share */
};

/* Adds an owner, who calls pz_gas_free like the first. The last of those calls frees the gas. */
pz_gas *pz_gas_share(const pz_gas *gas);

/* The mu_i of the gas's species that has this one's code. */
static inline double pz_species_mu(const pz_gas *gas, const pz_species *species) {
    return gas->mu ? gas->mu[pz_gas_find(gas, species->pdg) - gas->species] : 0.0;
}

bool pz_gas_has_resonances(const pz_gas *gas);

/* Returns false for photons and leptons, which tables list as decay products. Tables give private
 * codes below 100 both to hadrons and to tagged photons, so there the mass, spin and charges
 * decide. */
bool pz_is_hadron(const pz_species *species);

/* Tells whether a particle of the table stays as it is, unless the user forces it to decay. */
bool pz_is_stable(const pz_particle_table *table, const pz_species *particle);

/* Warns if `emitted`, which stands for the whole gas if unset, has charm or bottom hadrons. */
void pz_gas_warn_of_heavy_flavour(const pz_gas *gas, const pz_code_list *emitted,
                                  const pz_listener *listener);

/* Returns PZ_BAD_INPUT if a hadron's properties make no sense. The caller adds the file and line.
 */
pz_status pz_species_check(const pz_species *species, pz_error *err);

/* Whether this is the sigma meson, and leaves the sampler only as pions. */
static inline bool pz_is_replaced_sigma(const pz_settings *settings, const pz_species *species) {
    return settings->sigma == PZ_SIGMA_DECAY && species->pdg == PZ_SIGMA_MESON;
}

/* Returns the paper's Theta, which is +1 for fermions and -1 for bosons. */
static inline int pz_species_sign(const pz_species *species) {
    return species->degeneracy % 2 == 0 ? 1 : -1;
}

/* Returns B, S or Q for a = 0, 1 or 2. */
static inline int pz_species_charge(const pz_species *species, int a) {
    return a == 0 ? species->baryon : a == 1 ? species->strangeness : species->charge;
}

/* Gives the indices in the gas of the species on a list, in the list's order and without repeats. A
 * list that says `all` or was not given means every species. It fails on a code that the gas lacks.
 * The caller frees `*indices`. */
pz_status pz_gas_select(const pz_gas *gas, const pz_code_list *list, uint32_t **indices,
                        size_t *count, pz_error *err);

/* Makes a gas of those species alone, with their widths and mu_i but without their decays. */
pz_status pz_gas_part(const pz_gas *gas, const pz_code_list *list, pz_gas **out, pz_error *err);

#endif
