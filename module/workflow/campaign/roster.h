/* The surfaces of a campaign, and the names that they give to outputs. */
#ifndef PZ_WORKFLOW_ROSTER_H
#define PZ_WORKFLOW_ROSTER_H

#include "module/io/paths.h"

#include <particlize/base.h>

/* Start with `pz_roster roster = {0}`. */
typedef struct {
    pz_paths paths, names;  /* one of each for a surface; no two names are equal */
    pz_paths patterns;      /* with the folders before their wildcards resolved */
    struct pz_file_id *ids; /* sorted */
    size_t id_count;
} pz_roster;

/* From paths and patterns separated by commas, as seen from `folder`, which may be NULL. */
pz_status pz_roster_list(pz_roster *roster, const char *list, const char *folder, pz_error *err);
void pz_roster_release(pz_roster *roster);

/* For passing a roster between ranks. */
pz_status pz_roster_pack(const pz_roster *roster, pz_bytes *bytes, pz_error *err);
pz_status pz_roster_unpack(pz_roster *roster, const pz_bytes *bytes, pz_error *err);

/* Whether a file is one of the surfaces, or would be found as one once it is written. */
bool pz_roster_covers(const pz_roster *roster, const char *path);

#endif
