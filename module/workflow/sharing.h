/* The ranks share the events or the cells of one surface. Without other ranks, these do the
 * whole work. */
#ifndef PZ_WORKFLOW_SHARING_H
#define PZ_WORKFLOW_SHARING_H

#include "module/workflow/internal.h"

#include <particlize/spectra.h>

/* Sets the run's ranks if its stages can share a surface, and gives all ranks one seed. */
pz_status pz_run_choose_ranks(pz_run *run, pz_error *err);

/* As pz_sampler_stream. Only rank 0's sink accepts events, and those of other ranks come without
 * their hadrons: it has their number, count, energy and bytes. */
pz_status pz_share_events(pz_run *run, const pz_sampler *sampler, uint64_t first, uint64_t count,
                          const pz_sink *sink, pz_error *err);

/* As pz_spectra_create without options, for the run's surface. Only rank 0's result is whole. */
pz_status pz_share_cells(pz_run *run, const pz_settings *settings, pz_spectra **out, pz_error *err);

/* Adds the counts of all ranks to those of rank 0. */
pz_status pz_share_counts(pz_run *run, uint64_t *counts, size_t count, pz_error *err);

#endif
