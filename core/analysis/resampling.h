/* Errors and covariances from resampling. */
#ifndef PZ_ANALYSIS_RESAMPLING_H
#define PZ_ANALYSIS_RESAMPLING_H

#include "core/analysis/formulas.h"

/* With fewer groups, errors are NaN. */
enum { PZ_FEWEST_GROUPS = 5 };

/* The data of one class. `total` and each group have terms for each selection. */
typedef struct {
    pz_class_terms *total, *groups;
    size_t group_count;
    /* In a bootstrap, a group is a row or a random set of rows, and `events` is 0. In a jackknife,
     * group g is the surface without its block g, and `events` is the number in all blocks. */
    uint64_t events;
    uint64_t seed, stream;
} pz_resampling;

/* Fills the error of each observable of each selection, and their covariance. Either may be NULL.
 * An observable whose value is NaN has NaN in both. */
pz_status pz_resample(const pz_analysis *analysis, const pz_resampling *data, const double *values,
                      double *errors, double *covariance, pz_error *err);

/* The events in one block, if they are dealt out to `blocks` in turn. */
static inline uint64_t pz_block_events(uint64_t events, size_t blocks, size_t block) {
    return events / blocks + (block < events % blocks);
}

#endif
