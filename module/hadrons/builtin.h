/* The built-in table holds the established light and strange hadrons of the Particle Data Group. */
#ifndef PZ_HADRONS_BUILTIN_H
#define PZ_HADRONS_BUILTIN_H

#include "core/gas/gas.h"

pz_status pz_builtin_table(pz_particle_table *table, pz_error *err);
/* Appends the light nuclei, which are stable and have no channels. */
pz_status pz_builtin_nuclei(pz_particle_table *table, pz_error *err);

/* Its hadrons, its nuclei, and then the other products of decays; NULL past the last. */
const pz_species *pz_builtin_particle(size_t index);

#endif
