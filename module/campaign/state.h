/* A campaign in progress. */
#ifndef PZ_CAMPAIGN_STATE_H
#define PZ_CAMPAIGN_STATE_H

#include "module/campaign/journal.h"
#include "module/campaign/restart.h"
#include "module/campaign/surface_list.h"

#include <sys/types.h>

enum { PZ_MAX_OUTPUTS = PZ_MAX_STAGES + 2 };

/* Nothing here changes once the surfaces are handed out, so all threads may read it. */
typedef struct {
    pz_run *run;
    const pz_settings *overrides;
    pz_ranks *ranks;
    pz_surface_list surfaces;
    uint64_t first_index;
    bool gathers;            /* A stage puts the rows of all surfaces into one output. */
    pz_journal_index stored; /* The journal had these rows when the campaign began. */
} pz_campaign;

/* A worker takes one surface at a time. Each has a run of its own. */
typedef struct {
    const pz_campaign *campaign;
    pz_run *run;
    pz_restart_records records;
    size_t position;      /* of the surface in hand, in the list */
    pz_bytes fingerprint; /* of the surface in hand */

    pz_paths patterns; /* what each output is named after */
    struct {
        pz_settings *settings; /* NULL if its stage names it */
        const char *name;
    } homes[PZ_MAX_OUTPUTS];     /* the setting that holds each */
    ino_t older[PZ_MAX_OUTPUTS]; /* each one's inode before the surface in hand was begun */
} pz_worker;

#endif
