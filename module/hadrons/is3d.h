/* The table layout of iS3D, iSS and MUSIC: a row for each species, then one for each channel. */
#ifndef PZ_HADRONS_IS3D_H
#define PZ_HADRONS_IS3D_H

#include "core/gas/particles.h"
#include "module/hadrons/rows.h"

bool pz_is3d_table_starts(const pz_text_row *row);

/* Reads the rows from `first` on. */
pz_status pz_is3d_table_read(const pz_rows *rows, size_t first, pz_particle_table *table,
                             pz_error *err);

#endif
