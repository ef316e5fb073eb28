/* The names by which users may give species in place of PDG codes. */
#ifndef PZ_HADRONS_NAMES_H
#define PZ_HADRONS_NAMES_H

#include <stdint.h>

/* The PDG code of a name in the built-in table, such as pi+ or K*(892)0, or of a usual short name,
 * such as phi or K_S. "anti-" before a name, or "bar" after it, means the antiparticle. Letter case
 * counts, since omega is not Omega. The result is 0 for any other text. */
int32_t pz_species_code(const char *name);

#endif
