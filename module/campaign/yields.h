/* The setting `yields` for a whole campaign. Every surface has the same weight, whatever its number
 * of events, as every collision has in an experiment. */
#ifndef PZ_CAMPAIGN_YIELDS_H
#define PZ_CAMPAIGN_YIELDS_H

#include "module/workflow/internal.h"

/* Appends to `yields` those in a surface's summary, for each model and species. */
pz_status pz_yields_extract(const pz_summary *surface, pz_bytes *yields, pz_error *err);

/* Start with `pz_yield_sums sums = {0}`, and release `bytes` at the end. */
typedef struct {
    pz_bytes bytes;
    size_t surfaces;
} pz_yield_sums;

/* Adds what pz_yields_extract gave for one surface. */
pz_status pz_yield_sums_add(pz_yield_sums *sums, const char *yields, size_t size, pz_error *err);
void pz_yield_sums_report(const pz_yield_sums *sums, const pz_run *run);

#endif
