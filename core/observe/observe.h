/* Observables: what is measured on sampled events, and the tables that they share with the
 * continuous integral. This is the only header of the folder that module/ includes.
 *
 * layout.h defines the axes and the tables, such as dN/(2 pi pT dpT dy) and v_n(pT), and result.h
 * holds their values for some species. The integrator and the histograms fill the same tables, so
 * the two can be compared bin by bin.
 *
 * accumulator.h is the one way to sum over events. An accumulator says what a single event adds,
 * and gets totals that do not depend on how threads or processes shared the events. yields.c is the
 * simplest one. histograms.c is another: bin_kernel.c counts hadrons in bins, and sums their pT,
 * cos(n phi) and sin(n phi) in fixed point. average.c turns those sums into densities with Poisson
 * errors, and into means with standard errors. spin_tables.c does both for the polarization.
 *
 * validation.c tests whether histograms agree with the integral. In each bin it forms the pull,
 * which is the difference over its error. statistics.c then tests each table's mean pull, the
 * scatter about it and the largest pull, and a Bonferroni correction allows for the number of
 * tests. */
#ifndef PZ_OBSERVE_OBSERVE_H
#define PZ_OBSERVE_OBSERVE_H

#include "core/observe/accumulator.h"
#include "core/observe/result.h"
#include "core/observe/spin_tables.h"
#include "core/observe/yields.h"

#include <particlize/histograms.h>

/* The sums behind the histograms, which own them. */
pz_sums *pz_histograms_accumulated(pz_histograms *histograms);
/* Their species and bins. Unlike pz_histograms_spectra, this computes no values. */
const pz_spectra *pz_histograms_layout(const pz_histograms *histograms);

#endif
