/* A campaign in progress. */
#ifndef PZ_WORKFLOW_CAMPAIGN_STATE_H
#define PZ_WORKFLOW_CAMPAIGN_STATE_H

#include "module/workflow/campaign/restart.h"
#include "module/workflow/campaign/surface_list.h"

#include <sys/types.h>

enum { PZ_MAX_OUTPUTS = PZ_MAX_STAGES + 2 };

typedef struct {
    pz_run *run;
    pz_ranks *ranks;
    pz_surface_list surfaces;
    pz_restart_records records;
    uint64_t first_index;
    size_t position;      /* of the surface in hand, in the list */
    size_t made;          /* surfaces that this rank has worked on */
    pz_bytes fingerprint; /* of the surface in hand */
    pz_bytes log;         /* this rank's outcomes */

    pz_paths patterns; /* what each output is named after */
    struct {
        pz_settings *settings; /* NULL if its stage names it */
        const char *name;
    } homes[PZ_MAX_OUTPUTS];     /* the setting that holds each */
    ino_t older[PZ_MAX_OUTPUTS]; /* each one's inode before the surface in hand was begun */
} pz_campaign;

#endif
