/* The vector loops over the points of a lattice. */
#ifndef PZ_INTEGRATE_LATTICE_POINTS_KERNEL_H
#define PZ_INTEGRATE_LATTICE_POINTS_KERNEL_H

#include "core/integrate/backend.h"
#include "core/simd/isa.h"

enum { PZ_LATTICE_BLOCK = 256 };

/* Points of a lattice, as in pz_lattice_point. */
typedef struct {
    float weight[PZ_LATTICE_BLOCK], p_tau[PZ_LATTICE_BLOCK];
    float px[PZ_LATTICE_BLOCK], py[PZ_LATTICE_BLOCK], p_eta[PZ_LATTICE_BLOCK];
} pz_lattice_block;

typedef struct {
    /* Fills a block from point `first` on, and returns how many points it holds. */
    int (*fill)(const pz_work *work, const pz_cell_term *term, int first, pz_lattice_block *block);
    pz_yield (*yield)(const pz_lattice_job *job, const pz_cell_term *term);
} pz_lattice_loops;

PZ_ISA_DECLARE(const pz_lattice_loops, pz_lattice_loops);

#endif
