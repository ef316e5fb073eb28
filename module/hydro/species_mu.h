/* Hydro runs in partial chemical equilibrium, which give each species a chemical potential. */
#ifndef PZ_HYDRO_SPECIES_MU_H
#define PZ_HYDRO_SPECIES_MU_H

#include "module/hydro/layout.h"

#define PZ_FULL_EQUILIBRIUM                                                                  \
    "hadrons are made in full chemical equilibrium, which gives too few; set t_chem to the " \
    "run's temperature of chemical freeze-out, or species_mu to a file of codes and potentials"

/* Whether the user has left the chemistry to the surface, and so needs to be warned of it. */
static inline bool pz_chemistry_is_unset(const pz_settings *settings) {
    return settings->species_mu == PZ_SPECIES_MU_AUTO && settings->t_chem == 0.0;
}

/* Gives the surface the `code mu` rows of the file of this name beside it, if there is one. */
pz_status pz_read_species_mu(const pz_origin *origin, const char *name, pz_error *err);

/* Warns that the file of this name beside the surface is not used, unless it is absent or holds
 * only zeros after its first column. */
pz_status pz_warn_of_species_mu(const pz_origin *origin, const char *name, pz_error *err);

#endif
