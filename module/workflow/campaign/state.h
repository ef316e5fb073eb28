/* A campaign in progress. */
#ifndef PZ_WORKFLOW_CAMPAIGN_STATE_H
#define PZ_WORKFLOW_CAMPAIGN_STATE_H

#include "module/workflow/campaign/ledger.h"
#include "module/workflow/campaign/roster.h"

#include <sys/types.h>

enum { PZ_MAX_OUTPUTS = PZ_MAX_STAGES + 2 };

typedef struct {
    pz_run *run;
    pz_team *team;
    pz_roster roster;
    pz_ledger ledger;
    uint64_t first_index;
    size_t position; /* of the surface in hand, in the roster */
    size_t made;     /* surfaces that this rank has worked on */
    pz_bytes recipe; /* of the surface in hand */
    pz_bytes log;    /* this rank's outcomes */

    pz_paths patterns; /* what each output is named after */
    struct {
        pz_settings *settings; /* NULL if its stage names it */
        const char *name;
    } homes[PZ_MAX_OUTPUTS];     /* the setting that holds each */
    ino_t older[PZ_MAX_OUTPUTS]; /* each one's inode before the surface in hand was begun */
} pz_campaign;

#endif
