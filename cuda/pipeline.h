/* The functions of a pz_backend that sends its jobs to a device, a chunk of cells at a time. */
#ifndef PZ_CUDA_PIPELINE_H
#define PZ_CUDA_PIPELINE_H

#include "core/base/error.h"
#include "cuda/device.h"

/* `*state` is released by pz_pipeline_close, even if this fails. After a failed job, only close. */
pz_status pz_pipeline_open(const pz_device *device, int local_rank, void **state, pz_error *err);
void pz_pipeline_close(void *state);

pz_status pz_pipeline_grid(void *state, const pz_grid_job *job, double *out, pz_error *err);
pz_status pz_pipeline_yields(void *state, const pz_lattice_job *job, pz_yield *out, pz_error *err);

#endif
