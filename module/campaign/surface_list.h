/* The surfaces of a campaign, and the names that they give to outputs. */
#ifndef PZ_CAMPAIGN_SURFACE_LIST_H
#define PZ_CAMPAIGN_SURFACE_LIST_H

#include "module/io/paths.h"

#include <particlize/base.h>

/* Start with `pz_surface_list surfaces = {0}`. */
typedef struct {
    pz_paths paths, names;  /* one of each for a surface; no two names are equal */
    pz_paths patterns;      /* with the folders before their wildcards resolved */
    struct pz_file_id *ids; /* sorted */
    size_t id_count;
    uint64_t largest; /* This is the size of the largest surface in bytes. */
} pz_surface_list;

/* From paths and patterns separated by commas, as seen from `folder`, which may be NULL. */
pz_status pz_surface_list_expand(pz_surface_list *surfaces, const char *list, const char *folder,
                                 pz_error *err);
void pz_surface_list_release(pz_surface_list *surfaces);

/* For passing a list between ranks. */
pz_status pz_surface_list_pack(const pz_surface_list *surfaces, pz_bytes *bytes, pz_error *err);
pz_status pz_surface_list_unpack(pz_surface_list *surfaces, const pz_bytes *bytes, pz_error *err);

/* Whether a file is one of the surfaces, or would be found as one once it is written. */
bool pz_surface_list_covers(const pz_surface_list *surfaces, const char *path);

#endif
