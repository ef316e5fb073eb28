/* Gases and surfaces from files. */
#ifndef PARTICLIZE_LOAD_H
#define PARTICLIZE_LOAD_H

#include "gas.h"
#include "surface.h"

/* The gas that `hadrons` names, less those in `exclude`. Also reads `heavy_flavour`, `widths`,
 * `decay_modes`, and the file that `species_mu` may name. */
PZ_API pz_status pz_gas_load(const pz_settings *settings, pz_gas **out, pz_error *err);

/* A surface from a file, a folder, or "-" for standard input. Reads `format`, `music_extra` and
 * the settings of pz_surface_create. */
PZ_API pz_status pz_surface_load(const char *path, const pz_settings *settings, pz_surface **out,
                                 pz_error *err);

/* One surface from several files, such as those of MUSIC's threads. */
PZ_API pz_status pz_surface_load_parts(const char *const *paths, size_t count,
                                       const pz_settings *settings, pz_surface **out,
                                       pz_error *err);

#endif
