/* Continuous feed-down: the spectra of the daughters of resonances, from those of their mothers.
 * This is the one header that other folders include.
 *
 * Write G(V) = m^2 E dN/d^3p for the density of a species in the space of four-velocities V = p/m.
 * A decay is isotropic, so it moves a daughter's V away from its mother's by some rapidity rho, in
 * any direction. That stays true for a whole chain of decays. The hadrons a that come from decays
 * therefore have the density
 *
 *     G_a(V) = sum over mothers R of  integral drho  K_Ra(rho) <G_R>(V, rho),
 *
 * where <G_R>(V, rho) is the mean of G_R over the sphere of velocities at the distance rho from V.
 * The kernel K_Ra(rho) is the mean number of final hadrons a per unit rho from one R. It depends on
 * the hadron table alone, and so it is kept in the gas's cache.
 *
 * A kernel has steps and spikes, but the mean over a sphere is a smooth and even function of rho.
 * That mean is interpolated between equally spaced nodes, and a kernel is stored as its integrals
 * with the interpolating functions (product integration). The integral over rho is then a sum over
 * the nodes. For each node, all mothers are added up first, and only that sum, the node's source,
 * is averaged over spheres.
 *
 * Decays commute with rotations about the beam, so each harmonic in phi is treated by itself.
 *
 * The files, from the bottom up:
 *
 *     stencil.h       interpolation between equally spaced nodes
 *     harmonics.c     spectra as tables of harmonics
 *     masses.c        quadrature and interpolation in the mass of a resonance
 *     channel.c       the distribution of rho in one decay, by the rules of core/decay
 *     cascade.c       the kernels of whole chains
 *     products.c      the final species, and the masses that they can have
 *     kernels.c       the kernels of the gas's species, and their cache
 *     sources.c       the sums over mothers
 *     spheres.c       the means over spheres
 *
 * core/integrate/decays/ supplies the mothers' spectra, and turns the result into tables. */
#ifndef PZ_FEEDDOWN_FEEDDOWN_H
#define PZ_FEEDDOWN_FEEDDOWN_H

#include "core/base/parallel.h"
#include "core/decay/decay.h"

enum { PZ_MAX_HARMONIC = 96 };

/* A spectrum at the transverse momenta pT = scale sinh((row + 1/2) step), in GeV, and at the
 * rapidities y_origin + line y_step, for `lines` lines from `first_line` on. A boost-invariant one
 * has a single line. Each point holds 2 harmonics + 1 numbers c_0, c_1, s_1, c_2 and so on, with
 *
 *     E dN/d^3p = c_0 + 2 sum over n of (c_n cos n phi + s_n sin n phi). */
typedef struct {
    double scale, step;
    int rows;
    double y_origin, y_step; /* y_step is 0 with boost invariance */
    int first_line, lines;
    int harmonics;
    double *values; /* by row, then by line; the owner frees them */
} pz_harmonics;

static inline size_t pz_harmonics_width(const pz_harmonics *table) {
    return 2 * (size_t)table->harmonics + 1;
}

static inline size_t pz_harmonics_size(const pz_harmonics *table) {
    return (size_t)table->rows * table->lines * pz_harmonics_width(table);
}

/* Interpolates the numbers of one point into `out`. They are 0 outside the table. */
void pz_harmonics_at(const pz_harmonics *table, double pT, double y, double *out);

/* Fills `finals` with the species of `list`, and fails if one of them decays. If the list says
 * `all`, they are the species of the gas that stay. The caller frees `finals->codes`. */
pz_status pz_final_species(const pz_gas *gas, const pz_decayer *decayer, const pz_code_list *list,
                           pz_code_list *finals, pz_error *err);

/* A final species with one mass. A resonance that is kept stable arrives with a spread of masses,
 * which is interpolated between several products. */
typedef struct {
    size_t final; /* its place in the list of final species */
    double mass;
} pz_product;

/* A kernel's weights for one product, at `count` nodes from `first` on. */
typedef struct {
    int product, first, count;
    size_t offset; /* of the weights in the kernels' array */
} pz_kernel_part;

/* A kernel consists of `count` parts from `first` on, in the kernels' array. */
typedef struct {
    size_t first, count;
} pz_decay_kernel;

/* A species of the gas that decays. Its kernel includes the degeneracy. With `widths`, a resonance
 * is several mothers, whose masses are nodes of an interpolation that all species share. */
typedef struct {
    size_t species;
    double mass;
    pz_decay_kernel kernel;
} pz_mother;

typedef struct {
    double step; /* Node j lies at rho = (j + 1/2) step. */
    int nodes;
    pz_product *products;
    pz_mother *mothers;
    pz_kernel_part *parts;
    double *weights;
    size_t product_count, mother_count, part_count, weight_count;
    size_t mother_capacity, part_capacity, weight_capacity;
} pz_kernels;

typedef struct {
    const pz_gas *gas;
    const pz_decayer *decayer; /* of that gas */
    const uint32_t *finals;    /* the indices in the gas of species that stay */
    size_t final_count;
    double step; /* in rho and in the logarithms of masses */
    int order;   /* of the Gauss rules in the masses, from 4 to 8 */
} pz_kernel_request;

/* Finds the kernels in the gas's cache, or builds them. Release them with pz_cache_drop. */
pz_status pz_kernels_hold(const pz_kernel_request *request, const pz_kernels **out, pz_error *err);

/* Adds the mean number of each final species that the mother gives, times `factor`, to `numbers`,
 * which may be NULL. Returns the largest rho that its kernel reaches. */
double pz_mother_yields(const pz_kernels *kernels, const pz_mother *mother, double factor,
                        double *numbers);

/* Where the sources are kept, and where the daughters are wanted. */
typedef struct {
    double step; /* of the sources in the transverse rapidity asinh(pT/m) */
    double y_origin, y_step;
    int first_emitting, end_emitting; /* No mother lies outside these lines. */
    int first_wanted, end_wanted;     /* the lines of the daughters */
    int harmonics;
    double resolution; /* the rapidity over which a source changes markedly, over 4 */
    double negligible; /* the fraction of a daughter's spectrum that a term must reach to count */
} pz_source_grid;

/* Sets the first line and the number of lines at which mothers are needed, if their kernels reach
 * as far as `rho`. */
void pz_lines_needed(const pz_source_grid *grid, double rho, int *first, int *count);

typedef struct pz_sources pz_sources;

/* The sources keep pointers to the kernels and the pool. Free them even if this fails. */
pz_status pz_sources_create(const pz_kernels *kernels, const pz_source_grid *grid, pz_pool *pool,
                            pz_sources **out, pz_error *err);
void pz_sources_free(pz_sources *sources);
size_t pz_sources_bytes(const pz_sources *sources);

/* Mothers that have the same mass and the same spectrum are gathered one by one, and then added at
 * once. `spectrum` is that of one spin state, on the lines of pz_lines_needed. */
void pz_sources_gather(pz_sources *sources, const pz_mother *mother);
pz_status pz_sources_add(pz_sources *sources, double mass, const pz_harmonics *spectrum,
                         pz_error *err);

/* Fills `out` with the spectrum of one product from decays, up to `highest_pT`. Its values are NULL
 * if no decay gives that product. */
pz_status pz_daughter_spectrum(const pz_sources *sources, size_t product, double highest_pT,
                               pz_harmonics *out, pz_error *err);

#endif
