/* The workers of one process. Threads share a small surface badly, because reading and preparing it
 * is mostly serial. If there are enough small surfaces, each thread therefore takes whole ones. */
#ifndef PZ_CAMPAIGN_WORKERS_H
#define PZ_CAMPAIGN_WORKERS_H

#include "module/campaign/state.h"

typedef struct {
    int count;
    pz_worker *first; /* It has the campaign's own run, and stays the caller's. */
    struct pz_further_worker *further;
} pz_workers;

/* Opens the further runs, which share the first one's gas and so its tables. Call
 * pz_workers_close even if this fails. */
pz_status pz_workers_open(pz_workers *workers, pz_worker *first, pz_error *err);
void pz_workers_close(pz_workers *workers);

pz_worker *pz_worker_at(const pz_workers *workers, int i);

#endif
