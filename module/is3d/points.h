/* The momenta in an iS3D folder's tables. */
#ifndef PZ_IS3D_POINTS_H
#define PZ_IS3D_POINTS_H

#include "core/integrate/integrate.h"

/* Appends the first column of a table of nodes and weights. */
pz_status pz_points_read(const char *path, double low, double high, pz_points *points,
                         pz_error *err);

#endif
