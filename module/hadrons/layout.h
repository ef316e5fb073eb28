/* The layout of a hadron table is told from its rows, never from its file's name. */
#ifndef PZ_HADRONS_LAYOUT_H
#define PZ_HADRONS_LAYOUT_H

#include "module/hadrons/rows.h"

typedef enum { PZ_TABLE_IS3D, PZ_TABLE_SMASH, PZ_TABLE_THERMAL_FIST } pz_table_layout;

/* Finds the layout, and the first row below any title. For a table that cannot be read, it fails
 * with advice. */
pz_status pz_detect_table_layout(const pz_rows *rows, pz_table_layout *layout, size_t *first,
                                 pz_error *err);

#endif
