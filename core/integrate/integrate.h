/* The continuous Cooper-Frye integral. This is the one header that other folders include.
 *
 * The spectrum of a species with degeneracy g is a sum over the cells of the surface, Eq. (29):
 *
 *     E dN/d^3p = dN/(pT dpT dphi dy) = g / (2 pi hbar)^3  sum  Theta(p.dsigma) p.dsigma f(p).
 *
 * Here dsigma is a cell's normal, and f is its distribution from core/deltaf. The step function
 * Theta applies with `outflow`, and the regulation |delta-f| <= f_eq of Eq. (40), called the clamp
 * here, with `regulate`. A boost-invariant cell is also integrated over its space-time rapidity
 * eta_s. One species from one cell is called a term of the sum. Equation numbers are those of the
 * paper, arXiv:1912.08271.
 *
 * The results are tables of observables, such as dN/dy, v_n(pT) and dN/dtau (observe/layout.h).
 * Each of their axes holds either bins or points. Two quadratures fill them.
 *
 * - The grid (grid/) evaluates the formula at lab-frame momenta that many cells share, and gives
 *   the momentum tables. It is a product rule: the trapezoid rule in phi, and Gauss-Legendre panels
 *   in y and in the transverse rapidity rho = asinh(pT/m).
 * - The lattice rule (lattice/) integrates one term over all momenta, Eq. (30), in the frame where
 *   its f is isotropic. It is a quasi-Monte Carlo method, with a randomly shifted rank-1 lattice.
 *   It gives yields and the space-time tables, and serves *narrow* cells, whose f is squeezed
 *   into a range of momenta that the grid cannot resolve.
 *
 * Smooth integrands converge exponentially. Theta and the clamp add kinks, which converge only as a
 * power of the step. The nodes are therefore shifted at random between cells, so that the errors of
 * kinks average out over a large surface. The integrand is in single precision, scaled so that it
 * cannot underflow, and sums are in double precision, in an order that no thread count changes.
 *
 * That averaging fails if a few difficult cells make up much of a table. Such *hard* cells are
 * integrated on finer grids until two results agree, and a warning gives the error if they never
 * do.
 *
 * Some words have a meaning here that they do not have in other folders.
 *
 *     batch   up to 8192 cells, taken evenly from the whole surface
 *     share   a cell's fraction of what the surface emits, estimated by pz_cell_size
 *     row     the points of a grid that have one pT and one y; a strip is one vector of rows
 *     slice   one bin or point in y of the tables against pT and phi
 *     reach   how far the nodes extend, in thermal widths; but in pz_lab_grid, an energy in GeV
 *     tail    the hadrons near pT = 3 GeV, as in tail_share; in pz_tail, the end of a Legendre
 *             series; and in "far tail", the entries of a table that lie far below its peak
 *     patch   a piece of the table of densities (gas/density.h), and not a group of cells
 *
 * The loops run over batches of cells, then species, then groups of terms that need the same grid,
 * and then the grid's momenta. The files, from the top down:
 *
 *     spectra.c          all tables of all species: the loop over batches of cells
 *     decays/            the daughters of resonances, with the method of core/feeddown
 *     emission.c         yields of cells, and totals of the whole gas (effective_species.c)
 *     cell_emission.c    the charges and the four-momentum that each cell emits
 *     hard_cells.c       which cells must be checked; refinement.c checks them
 *     moments.c          the moments of f in each cell's rest frame
 *     masses.c           the loop over species, with interpolation in the mass
 *     batch.c            cells in the lab frame, and the terms of one species
 *     precision.c        how many nodes a term gets
 *     momentum.c         groups of terms that share a grid, for grid/tables.c
 *     polarization.c     the tables of spin polarization, on the nodes of the momentum tables
 *     spacetime.c        the space-time tables, from the lattice rule's yields
 *     backend.h          the innermost loops over terms, in cpu.c or on a GPU
 *     rules.c, tally.c   one-dimensional rules, and adding to the tables */
#ifndef PZ_INTEGRATE_INTEGRATE_H
#define PZ_INTEGRATE_INTEGRATE_H

#include "core/observe/result.h"

/* The settings that one integral may want to have differently from the rest of a run. */
typedef struct {
    bool outflow, regulate, bulk, diffusion;
    bool linear_yields; /* It needs `outflow` and `regulate`. */
    int quadrature, backend;
    bool quiet; /* The listener gets no notices, but still hears of progress. */
} pz_integral_options;

pz_integral_options pz_integral_options_of(const pz_settings *settings);
/* Returns quiet options under which the integral equals the mean of sampled events. */
pz_integral_options pz_options_as_sampled(const pz_settings *settings);

typedef struct pz_integrator pz_integrator;

/* The integrator keeps pointers to the surface, the gas and the settings. Freeing NULL is harmless.
 */
pz_status pz_integrator_create(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, pz_integral_options options,
                               pz_integrator **out, pz_error *err);
void pz_integrator_free(pz_integrator *integrator);

const pz_survey *pz_integrator_survey(const pz_integrator *integrator);

/* Makes the empty tables of pz_spectra_create, and checks the settings that choose them. With
 * `decays` they are those of final hadrons, and the listener hears of the hadron table's flaws. */
pz_status pz_integrate_allocate(const pz_surface *surface, const pz_gas *gas,
                                const pz_settings *settings, unsigned options, pz_spectra **out,
                                pz_error *err);

/* These two let several processes share the work of pz_spectra_create. Each fills tables from
 * pz_integrate_allocate with the sums over one of `parts` parts of the surface. One of them adds
 * the parts up and finishes the tables, which then hold the values of one process, to rounding. */
pz_status pz_integrate_part(pz_integrator *integrator, size_t part, size_t parts,
                            pz_spectra *spectra, pz_error *err);
pz_status pz_integrate_finish(pz_integrator *integrator, pz_spectra *spectra, pz_error *err);

/* Fills `by_cell` with the hadrons that each cell of the surface emits at all momenta. The species
 * is one of the gas. */
pz_status pz_cell_yields(pz_integrator *integrator, const pz_species *species, double *by_cell,
                         pz_error *err);

typedef struct {
    double *at;
    size_t count;
} pz_points;

/* Every combination of a rapidity, an azimuth and a pT in GeV. */
typedef struct {
    pz_points y, phi, pT;
} pz_momenta;

/* Fills values[(y * phi.count + phi) * pT.count + pT] with dN/(pT dpT dphi dy). */
pz_status pz_spectrum_at(pz_integrator *integrator, const pz_species *species,
                         const pz_momenta *momenta, double *values, pz_error *err);

/* Returns 0, unless hard cells have failed to converge in some call of pz_spectrum_at. It then
 * returns the largest error that was estimated, relative to the largest value at the same pT. */
double pz_spectrum_missed_accuracy(const pz_integrator *integrator);

/* On a boost-invariant surface these are per unit of eta_s, at eta_s = 0. */
typedef struct {
    double energy;     /* GeV, in the lab frame */
    double charges[3]; /* B, S, Q */
    double hadrons;
} pz_emission;

/* Sums what the whole gas emits at all momenta, always quietly and with the `fine` quadrature. The
 * nodes depend on neither the options nor the model, so differences between calls are more accurate
 * than the totals, which are good to 1e-4. */
pz_status pz_integrate_emission(const pz_surface *surface, const pz_gas *gas,
                                const pz_settings *settings, pz_integral_options options,
                                pz_emission *out, pz_error *err);

/* Gives the mean numbers of the settings' `species` that the sampler emits, in `count` classes. A
 * class is the species with the same B, S and Q, which `charges` lists for each. The numbers are
 * per unit of eta_s on a boost-invariant surface. It sends no notices. */
pz_status pz_integrate_classes(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, const int *charges, size_t count,
                               double *hadrons, pz_error *err);

/* What each cell emits of the settings' `species`, per unit of eta_s on a boost-invariant surface.
 * The caller sets all four fields, and clears the arrays. */
typedef struct {
    size_t class_count;
    const int (*charges)[3]; /* of each class */
    float *hadrons;          /* the mean numbers, at [cell * class_count + class] */
    double (*momenta)[4];    /* their four-momentum in the cell's Milne frame, in GeV */
} pz_cell_emission;

/* Fills `out`, and sends no notices. `groups` is roughly the number of groups of like size into
 * which the caller will sum the cells. Each such sum is good to a few times 1e-4. */
pz_status pz_integrate_cells(const pz_surface *surface, const pz_gas *gas,
                             const pz_settings *settings, double groups,
                             const pz_cell_emission *out, pz_error *err);

/* The moments of f in a cell's rest frame, summed over the gas: T^{00}, T^{0i} and T^{ij} in
 * GeV/fm^3, and the net densities of B, S and Q and the baryon current in 1/fm^3. */
typedef struct {
    bool emits; /* If it does not, the rest is 0. */
    double e, momentum[3], stress[6], n[3], V[3];
} pz_rest_moments;

/* Fills `by_cell` for every cell of the surface, with the clamp on a linear delta-f. It is quiet.
 */
pz_status pz_integrate_moments(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, pz_rest_moments *by_cell,
                               pz_error *err);

/* Returns a volume in fm^3 that is roughly proportional to what the cell emits. */
double pz_cell_size(const pz_cell *cell);

#endif
