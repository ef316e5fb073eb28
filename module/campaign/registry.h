/* Campaigns with one pattern of outputs share a folder of records, as the jobs of an array do. Each
 * enters its list there (list_file.h), and holds a lock on that file while it runs. From the lists
 * of the others, a campaign learns three things:
 *
 *  - whether a running job writes any of its outputs, in which case it must not start;
 *  - which seed its own surfaces had before, if it was given none;
 *  - whether another surface has used the same seed and index. Their hadrons would be correlated.
 *
 * An output belongs to one list. A campaign takes its own outputs out of all other lists. */
#ifndef PZ_CAMPAIGN_REGISTRY_H
#define PZ_CAMPAIGN_REGISTRY_H

#include "module/campaign/state.h"

/* Enters the campaign, and settles the seed of the worker's run. The caller releases `*lock` at the
 * end, even if this fails. It is NULL if there are no records. */
pz_status pz_registry_enter(const pz_worker *w, pz_lock **lock, pz_error *err);

#endif
