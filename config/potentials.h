/* Reading a file of `code mu` rows, for the setting `species_mu`. */
#ifndef PZ_CONFIG_POTENTIALS_H
#define PZ_CONFIG_POTENTIALS_H

#include "core/surface/surface.h"

/* Fails only for want of memory, and records any fault of the file in the list. The caller frees
 * `*out`. */
pz_status pz_potentials_read(const char *path, pz_potentials **out, pz_error *err);

#endif
