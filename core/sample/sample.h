/* Drawing primary hadrons from a surface. This is the header that other folders include.
 *
 * The hadrons of an event are a Poisson process. Its intensity, for a cell and a species of
 * degeneracy g, is the Cooper-Frye integrand of Eq. (35) in the paper (arXiv:1912.08271):
 *
 *     dN = g / (2 pi hbar)^3  Theta(p.dsigma) (p.dsigma / E)  f(p) d^3p.
 *
 * Here p and E are in the fluid's rest frame, dsigma is the cell's normal, and f is the cell's
 * distribution from core/deltaf. The paper draws a Poisson number for every cell, and nearly all of
 * those are 0. But independent Poisson processes add up to a single one, so the cost can follow the
 * hadrons and not the cells. The technique is thinning, or Poisson rejection sampling: *candidates*
 * are drawn from a simple upper bound on dN, and each is kept with the probability dN / bound. The
 * hadrons that remain have exactly the intensity dN. A loose bound wastes time, but causes no bias.
 *
 * Every f is a thermal gas, the bath, whose momenta p' are moved to p and given a weight (see
 * deltaf/forms/form.h). So dN is a product of three factors, and each has a bound of its own:
 *
 *     factor of dN                              its bound
 *     the species' density in the bath          the largest density in the cell's *bin*
 *     the normalised thermal spectrum of |p'|   an *envelope* made of boxes
 *     weight Theta(p.dsigma) p.dsigma / E       the cell's *flux bound*, in fm^3
 *
 * The steps, with their files, are these.
 *
 * 1. Once for a surface (prepare.c), each cell is packed into a row of floats and gets its flux
 *    bound (rows.c). Cells with like baths are grouped into bins (bins.c), and each bin gets a
 * bound on the density of each species (species_table.c, density_bound.c). Alias tables (alias.c)
 * are built from these bounds (process.c), and so are the envelopes (momentum_envelope.c).
 * 2. For each event, the number of candidates is drawn from a Poisson distribution. That is done in
 *    blocks of about 1600, which threads can share (primaries.c).
 * 3. Each candidate picks its cell and then its species from the alias tables. With widths, it also
 *    picks a mass (select_species.h).
 * 4. It draws |p'| from the envelope, and an isotropic direction (select_thermal.h).
 * 5. The cell's form maps both p' and -p' to momenta p, and weighs them. The three ratios of factor
 *    to bound give each its probability, Eq. (44), and at most one of the two is kept
 *    (select_kernel.c). The flux factor favours one of them by about as much as it disfavours the
 *    other, so the pair wastes few candidates. A probability above 1 ends the run with an error.
 * 6. A kept hadron is boosted to the lab frame, and gets its rapidity and its position
 *    (emit_kernel.c).
 *
 * Steps 3 to 6 work on 64 candidates at a time, in single precision. For conservation laws,
 * subset.c draws from some cells or species alone, and intensity.c evaluates dN at given momenta.
 */
#ifndef PZ_SAMPLE_SAMPLE_H
#define PZ_SAMPLE_SAMPLE_H

#include "core/sample/intensity.h"
#include "core/sample/primaries.h"
#include "core/sample/subset.h"

#endif
