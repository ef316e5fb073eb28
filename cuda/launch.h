/* The arguments of a kernel, and the layout of cells on the device. */
#ifndef PZ_CUDA_LAUNCH_H
#define PZ_CUDA_LAUNCH_H

#include "core/integrate/backend.h"

/* From compute capability 7.5 on, a block may have 1024 threads and 65536 registers, a thread 255
 * registers, and a grid 2^31 - 1 blocks. So a block of this size fits whatever it computes. */
enum { PZ_BLOCK_THREADS = 128 };

enum {
    PZ_CHUNK_CELLS = 256,   /* sent to the device at once */
    PZ_SLICE_CELLS = 4,     /* summed by one thread of a grid job, memory permitting */
    PZ_THREAD_AZIMUTHS = 6, /* which divides PZ_AZIMUTH_BLOCK */
    PZ_LATTICE_PARTS = 16   /* threads that share a lattice */
};

typedef struct {
    pz_cell_term term;
    pz_lab_cell cell;
} pz_device_cell;

/* A chunk is a struct of arrays: word w of cell i is cells[w * cell_count + i]. */
enum { PZ_CELL_WORDS = sizeof(pz_device_cell) / sizeof(uint32_t) };

typedef enum { PZ_GRID_KERNEL, PZ_YIELD_KERNEL, PZ_SUM_KERNEL, PZ_KERNELS } pz_kernel;

/* The work on one chunk. The grid or the yield kernel fills `parts` arrays of `size` numbers, and
 * the sum kernel adds them up. All pointers are to the device's memory. */
typedef struct {
    const uint32_t *cells;
    uint32_t cell_count, parts, size;
    double *partial, *sums;
    pz_grid_job grid;       /* for the grid kernel; `work` has no arrays */
    pz_lattice_job lattice; /* for the yield kernel; likewise */
} pz_launch;

PZ_KERNEL uint32_t pz_kernel_threads(pz_kernel kernel, const pz_launch *launch) {
    return kernel == PZ_GRID_KERNEL    ? launch->parts * (launch->size / PZ_THREAD_AZIMUTHS)
           : kernel == PZ_YIELD_KERNEL ? launch->parts * launch->cell_count
                                       : launch->size;
}

PZ_KERNEL uint32_t pz_kernel_blocks(pz_kernel kernel, const pz_launch *launch) {
    return (pz_kernel_threads(kernel, launch) + PZ_BLOCK_THREADS - 1) / PZ_BLOCK_THREADS;
}

#endif
