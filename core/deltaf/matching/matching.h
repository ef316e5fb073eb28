/* Matching a distribution exactly to the fluid, as the models maxent and ptma do.
 *
 * The other models take their coefficients from an expansion about equilibrium. These two solve for
 * them in each cell: the distribution's own integrals, summed over the gas, must equal the fluid's
 * energy density, pressures and charge densities. Newton's method takes three or four steps.
 *
 * Both exponents have the form X = m w(u) - charges.alpha', where u = p/m and the function w is the
 * same for all species. So one set of nodes in u serves the whole gas, and the species are summed
 * at each node first. A cell without chemical potentials needs no solving at all, since its
 * solution depends only on T and the pressures, and is interpolated.
 *
 * The files, in the order in which to read them:
 *
 *     targets.c           the stresses to be matched, scaled down until a positive f can have them
 *     maxent_solver.c     Newton's method for each model
 *     ptma_solver.c
 *     elimination.c       the linear equations of one step
 *     mass_nodes.c        a few masses that stand for the gas's many
 *     population.c        the gas at a trial solution, and the radial nodes that suit it
 *     integrals_kernel.c  the vector loops
 *     solution_table.c    interpolating neutral solutions
 *     matcher.c           the tables that a surface holds
 *
 * Tables are built when a cell first needs them, and are kept in the gas's cache. A cell's result
 * depends on that cell alone. */
#ifndef PZ_DELTAF_MATCHING_MATCHING_H
#define PZ_DELTAF_MATCHING_MATCHING_H

#include "core/deltaf/matching/matcher.h"
#include "core/deltaf/matching/maxent_solver.h"
#include "core/deltaf/matching/ptma_solver.h"
#include "core/deltaf/matching/targets.h"

#endif
