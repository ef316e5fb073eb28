/* The vector loops over the points of a grid. */
#ifndef PZ_INTEGRATE_GRID_TILE_KERNEL_H
#define PZ_INTEGRATE_GRID_TILE_KERNEL_H

#include "core/integrate/backend.h"
#include "core/simd/isa.h"

enum { PZ_TILE_ROWS = 2 * PZ_ROW_BLOCK };

/* Up to PZ_TILE_ROWS rows by PZ_AZIMUTH_BLOCK azimuths of a grid, and some of its terms. */
typedef struct {
    size_t row, azimuth, first_term, end_term;
} pz_tile;

/* Fills the tile's part of `out`, which is laid out as the whole grid. */
typedef void pz_sum_tile(const pz_grid_job *job, pz_tile tile, double *out);
PZ_ISA_DECLARE(pz_sum_tile, pz_sum_tile);

#endif
