/* The polarization tables of sampled hadrons, as further counts of the histograms. */
#ifndef PZ_OBSERVE_SPIN_TABLES_H
#define PZ_OBSERVE_SPIN_TABLES_H

#include "core/observe/accumulator.h"
#include "core/observe/result.h"

/* The counts that one species needs, which is 0 without polarization. */
size_t pz_spin_sums_size(const pz_layout *layout);

/* Adds the event's hadrons of the tables' species. The sums of one species follow another's. */
pz_status pz_spin_sums_add(const pz_spectra *tables, const pz_species_map *species,
                           const pz_event *event, uint64_t *sums, pz_error *err);

/* Fills the means and their standard errors for every species. */
void pz_spin_sums_average(const uint64_t *sums, pz_spectra *tables);

/* Counts the hadrons with |P| > 1, which the first order in the gradients allows. */
pz_accumulator pz_overpolarized_accumulator(void);

#endif
