/* From events to the observables that experiments publish. This is the only header of the folder
 * that module/ includes.
 *
 * selection.h defines an analysis as a list of selections, each a choice of particles in windows of
 * pT, rapidity and pseudorapidity. sums.h lists what is summed for each selection, such as the flow
 * vectors Q_n = sum of exp(i n phi). sum_kernel.c finds those sums for one event, and measurement.c
 * adds up the events of one surface in their order. The result is a row (rows.h).
 *
 * Every observable is a function of sums over rows. formulas.c gives the terms that a row adds, and
 * the functions. The flow harmonics follow the Q-cumulant method of Bilandzic, Snellings and
 * Voloshin, Phys. Rev. C 83, 044913 (2011).
 *
 * combination.c sorts rows into classes of centrality and sums their terms. resampling.c finds the
 * errors, by a bootstrap over the rows of a class or a jackknife over the events of one surface. */
#ifndef PZ_ANALYSIS_ANALYSIS_H
#define PZ_ANALYSIS_ANALYSIS_H

#include "core/analysis/combination.h"
#include "core/analysis/measurement.h"
#include "core/analysis/rows.h"

#endif
