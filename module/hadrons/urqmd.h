/* Hadrons reach UrQMD 3.4 through a converter, osc2u. Its two versions give some states different
 * codes, so each has its own table. */
#ifndef PZ_HADRONS_URQMD_H
#define PZ_HADRONS_URQMD_H

#include "core/gas/gas.h"

typedef enum { PZ_URQMD_DUKE, PZ_URQMD_IEBE } pz_urqmd_converter;

/* True if the converter takes the species for the state that it is: it knows the code, and UrQMD's
 * state of that code has the same charges and, within half its width plus 20 MeV, the same mass.
 * False for photons, leptons and heavy flavour. It searches a list, so call it once for each
 * species. */
bool pz_urqmd_reads(pz_urqmd_converter converter, const pz_species *species);

/* Adds the light and strange hadrons that the converter knows, with UrQMD's masses and spins. */
pz_status pz_urqmd_table(pz_urqmd_converter converter, pz_particle_table *table, pz_error *err);

#endif
