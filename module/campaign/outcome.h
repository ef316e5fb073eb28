/* An outcome tells what became of one surface. It is a run of bytes, so that it can go from a
 * thread to rank 0, and from there into the journal. */
#ifndef PZ_CAMPAIGN_OUTCOME_H
#define PZ_CAMPAIGN_OUTCOME_H

#include "module/workflow/run.h"

typedef enum {
    PZ_SURFACE_MADE,
    PZ_SURFACE_KEPT,
    PZ_SURFACE_FAILED,
    PZ_SURFACE_FATES
} pz_surface_fate;

/* The text follows this head with its NUL, and then the rows. The text is the surface's error, or
 * else the members of its summary. The journal stores the head, so its layout must not change. */
typedef struct {
    uint64_t position, fate;
    uint64_t fingerprint; /* as a hash */
    uint64_t events, hadrons;
    double energy; /* GeV */
    uint64_t text_size, rows_size;
} pz_outcome;

#endif
