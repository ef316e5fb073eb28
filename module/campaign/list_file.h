/* A campaign's list as it is stored among the records, in the file "HASH.list". The first line is
 * "particlize list 1 VERSION", and each surface then has the line
 *
 *     SEED INDEX PLACE STAMP OUTPUT
 *
 * The first four are hexadecimal, and SEED is "-" if nothing is sampled. A surface counts as the
 * same as before if it is in the same place, as after an edit, or has the same size and date, as
 * after a move. */
#ifndef PZ_CAMPAIGN_LIST_FILE_H
#define PZ_CAMPAIGN_LIST_FILE_H

#include "module/campaign/state.h"

#define PZ_LIST_ENDING ".list"

typedef struct {
    bool has_seed;
    uint64_t seed, index;
    uint64_t place;     /* This is a hash of the surface's path, or 0 if that is not known. */
    uint64_t stamp;     /* This is a hash of its size and date. */
    const char *output; /* It is the surface's first, as seen from the records. */
} pz_list_entry;

/* Start with `pz_list list = {0}`. */
typedef struct {
    pz_bytes text; /* The rest points into it. */
    const char *version;
    pz_list_entry *entries;
    size_t count, capacity;
} pz_list;

/* Describes the worker's campaign. */
pz_status pz_list_of_campaign(pz_list *list, const pz_worker *w, pz_error *err);
/* Version 1.0 stored no lists. This makes one from the records of its finished surfaces. */
pz_status pz_list_of_records(pz_list *list, const pz_worker *w, const pz_paths *files,
                             pz_error *err);

pz_status pz_list_read(pz_list *list, const char *path, pz_error *err);
/* An empty list removes the file. */
pz_status pz_list_write(const pz_list *list, const char *path, pz_error *err);
void pz_list_release(pz_list *list);

#endif
