/* The momenta in an iS3D folder's tables, and the spectrum at exactly those. */
#ifndef PZ_IS3D_POINTS_H
#define PZ_IS3D_POINTS_H

#include "core/integrate/batch.h"

typedef struct {
    double *at;
    size_t count, capacity;
} pz_points;

typedef struct {
    pz_points y, phi, pT;
} pz_momenta;

/* Appends the first column of a table of nodes and weights. */
pz_status pz_points_read(const char *path, double low, double high, pz_points *points,
                         pz_error *err);

/* Adds dN/(pT dpT dphi dy) to values[(y * phi.count + phi) * pT.count + pT]. */
pz_status pz_spectrum_at(pz_batch *batch, const pz_species *species, const pz_momenta *momenta,
                         double *values, pz_error *err);

#endif
