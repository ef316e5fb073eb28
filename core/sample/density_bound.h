/* An upper bound on a species' density over all the cells of a bin. */
#ifndef PZ_SAMPLE_DENSITY_BOUND_H
#define PZ_SAMPLE_DENSITY_BOUND_H

#include "core/sample/bins.h"

/* Gives the bound for one spin state, in units of PZ_PHASE_SPACE (so in GeV^3), and makes `table`
 * cover every state that the species can be in there. It also holds for masses that exceed
 * species.mass by up to `mass_span`. */
pz_status pz_density_bound(const pz_box *box, pz_species_constants species, float mass_span,
                           pz_density_table *table, double *bound, pz_error *err);

/* Makes the strips of `table` (see gas/density.h) cover the same states. A bin without chemical
 * potentials needs them if its bath is shifted. */
void pz_cover_neutral_densities(const pz_box *box, pz_species_constants species, float mass_span,
                                pz_density_table *table);

/* The species at the box's highest T and highest mu/T. */
pz_thermal pz_hottest_state(const pz_box *box, pz_species_constants species);

#endif
