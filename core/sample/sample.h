/* Drawing primary hadrons from a surface. This is the header that other folders include.
 *
 * The hadrons of an event are a Poisson process. Its intensity, for a cell and a species of
 * degeneracy g, is the Cooper-Frye integrand of Eq. (35) in the paper (arXiv:1912.08271):
 *
 *     dN = g / (2 pi hbar)^3  Theta(p.dsigma) (p.dsigma / E)  f(p) d^3p.
 *
 * Here p and E are in the fluid's rest frame, dsigma is the cell's normal, Theta is the step
 * function, and f is the cell's distribution from core/deltaf, regulated as in Eq. (40). The paper
 * draws a Poisson number for every cell, and nearly all of those are 0. But independent Poisson
 * processes add up to a single one, so the cost can follow the hadrons and not the cells. The
 * technique is thinning, or Poisson rejection sampling: *candidates* are drawn from a simple upper
 * bound on dN, and each is kept with the probability dN / bound. The hadrons that remain have
 * exactly the intensity dN. A loose bound wastes time, but causes no bias.
 *
 * Every f is written as a thermal reference gas, called the bath, whose momenta p' are moved to p
 * and given a weight. A linear delta-f has p = p' and the weight 1 + delta-f / f_eq, while PTM and
 * PTB rescale the momenta. Each such formula is called a form (see deltaf/forms/form.h). In any
 * form, dN is a product of three factors, and each has a bound of its own:
 *
 *     factor of dN                              its bound
 *     the species' density in the bath          the largest density in the cell's *bin*
 *     the normalised thermal spectrum of |p'|   an *envelope* made of boxes
 *     weight * Theta(p.dsigma) p.dsigma / E     the cell's *flux bound*, in fm^3
 *
 * The steps, with their files, are these.
 *
 * 1. Once for a surface (prepare.c), each cell is packed into a row of floats and gets its flux
 *    bound (rows.c). Cells with nearly the same T, mu and bulk correction are grouped into bins
 *    (bins.c), and each bin gets a bound on the density of each species (species_table.c,
 *    density_bound.c). A cell's mean number of candidates is proportional to its flux bound times
 *    the sum of those densities. Alias tables (alias.c) of the cells and of each bin's species are
 *    built with these weights (process.c), and then the envelopes (momentum_envelope.c).
 * 2. For each event, the number of candidates is drawn from a Poisson distribution. That is done in
 *    blocks of about 1600, which threads can share (primaries.c).
 * 3. Each candidate picks its cell and then its species from the alias tables. If resonances have
 *    widths, it also picks a mass (select_species.h).
 * 4. It draws |p'| from the envelope, and an isotropic direction (select_thermal.h).
 * 5. The cell's form maps both p' and -p' to momenta p, and weighs them. The three ratios of factor
 *    to bound multiply to a probability like Eq. (44). Each of the two momenta is kept with half
 *    of its own, and never both (select_kernel.c). The flux factor favours one by about as much as
 *    it disfavours the other, so this antithetic pair wastes few candidates. If the two halves add
 *    up to more than 1.01, a bound has failed, and the run ends with an error.
 * 6. A kept hadron is boosted to the lab frame, and gets its rapidity and its position
 *    (emit_kernel.c).
 *
 * Steps 3 to 6 work on 64 candidates at a time, in single precision. For conservation laws,
 * subset.c draws from some cells or species alone, and intensity.c evaluates dN at given momenta.
 * With `mean_yields = linear`, steps 3 to 5 go as linear_yields.h says.
 *
 * Some words have a meaning here that they do not have in other folders.
 *
 *     slice   an entry of the species table: a species, or a range of a resonance's masses
 *     row     the floats that a kernel reads for one cell or one slice
 *     box     in pz_box, the ranges of T, mu and so on in a bin; in an envelope, one rectangle
 *     patch   a piece of the table of densities over m/T and mu/T (gas/density.h), and not the
 *             group of cells of local conservation
 *     strip   a piece of that table for mu = 0, which depends on m/T alone
 *     terms   the coefficients of a patch or a strip; in pz_terms, the parts of delta-f in use
 *     batch   the 64 candidates of one vector loop */
#ifndef PZ_SAMPLE_SAMPLE_H
#define PZ_SAMPLE_SAMPLE_H

#include "core/sample/intensity.h"
#include "core/sample/primaries.h"
#include "core/sample/subset.h"

#endif
