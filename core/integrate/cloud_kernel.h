/* The vector loops over the points of a cloud. */
#ifndef PZ_INTEGRATE_CLOUD_KERNEL_H
#define PZ_INTEGRATE_CLOUD_KERNEL_H

#include "core/integrate/backend.h"
#include "core/simd/isa.h"

enum { PZ_CLOUD_BLOCK = 256 };

/* Points of a cloud, as in pz_cloud_point. */
typedef struct {
    float weight[PZ_CLOUD_BLOCK], p_tau[PZ_CLOUD_BLOCK];
    float px[PZ_CLOUD_BLOCK], py[PZ_CLOUD_BLOCK], p_eta[PZ_CLOUD_BLOCK];
} pz_cloud_block;

typedef struct {
    /* Fills a block from point `first` on, and returns how many points it holds. */
    int (*fill)(const pz_work *work, const pz_item *item, int first, pz_cloud_block *block);
    pz_yield (*yield)(const pz_cloud_job *job, const pz_item *item);
} pz_cloud_loops;

PZ_ISA_DECLARE(const pz_cloud_loops, pz_cloud_loops);

#endif
