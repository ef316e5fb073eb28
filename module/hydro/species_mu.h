/* Hydro runs in partial chemical equilibrium, which give each species a chemical potential. */
#ifndef PZ_HYDRO_SPECIES_MU_H
#define PZ_HYDRO_SPECIES_MU_H

#include "module/hydro/layout.h"

#define PZ_FULL_EQUILIBRIUM                                                                    \
    "hadrons are made in full chemical equilibrium, without a potential for each species, so " \
    "a surface in partial chemical equilibrium gives too few"

/* Warns that the file of this name beside the surface is not used, unless it is absent or holds
 * only zeros after its first column. */
pz_status pz_warn_of_species_mu(const pz_origin *origin, const char *name, pz_error *err);

#endif
