/* The shape of the vector loops over a tile. Each lane of a register holds one row of the grid. */
#ifndef PZ_INTEGRATE_GRID_LANES_H
#define PZ_INTEGRATE_GRID_LANES_H

#include "core/integrate/grid/tile_kernel.h"

#ifdef __AVX512F__
enum { LANES = 16 };
#else
enum { LANES = 8 };
#endif
enum { AZIMUTHS = PZ_AZIMUTH_BLOCK, STRIPS = PZ_TILE_ROWS / LANES };

/* Were this unrolled, the compiler would vectorise the loop around it instead, with shuffles. */
#define EACH_LANE _Pragma("GCC unroll 1") for (int l = 0; l < LANES; l++)
#define EACH_POINT                     \
    for (int a = 0; a < AZIMUTHS; a++) \
    EACH_LANE

typedef float lanes[LANES];

#endif
