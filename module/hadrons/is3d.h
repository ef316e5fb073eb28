/* The tables of iS3D, iSS, MUSIC and their relatives give each species a row of 12 fields, and
 * below it a row of 8 for each decay channel. A baryon implies its antiparticle. */
#ifndef PZ_HADRONS_IS3D_H
#define PZ_HADRONS_IS3D_H

#include "core/gas/gas.h"
#include "module/hadrons/rows.h"

/* Reads the rows from `first` on. What concerns only decays goes to `decay_listener`. */
pz_status pz_is3d_table_read(const pz_rows *rows, size_t first, const pz_listener *listener,
                             const pz_listener *decay_listener, pz_particle_table *table,
                             pz_error *err);

#endif
