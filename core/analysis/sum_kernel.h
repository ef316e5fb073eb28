/* The sums of one event. */
#ifndef PZ_ANALYSIS_SUM_KERNEL_H
#define PZ_ANALYSIS_SUM_KERNEL_H

#include "core/analysis/sums.h"
#include "core/simd/isa.h"

/* A selection's windows as bounds on pT, on pz/E = tanh y and on pz/pT = sinh eta, so that no
 * particle needs a logarithm. */
typedef struct {
    double low[PZ_WINDOWS], high[PZ_WINDOWS];
} pz_cuts;

typedef struct {
    const pz_analysis *analysis;
    pz_cuts *cuts;  /* for each selection */
    double fastest; /* No selection takes a particle whose |pz|/E is larger. */
} pz_event_filter;

/* `sums` has an entry for each selection, and starts as zeros. */
typedef void pz_sum_fn(const pz_event_filter *filter, const pz_event *event,
                       pz_selection_sums *sums);
PZ_ISA_DECLARE(pz_sum_fn, pz_sum_event);

#endif
