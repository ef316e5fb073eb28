/* The surfaces of a campaign, and the names that they give to outputs. */
#ifndef PZ_WORKFLOW_ROSTER_H
#define PZ_WORKFLOW_ROSTER_H

#include "module/afterburner/files.h"
#include "module/hydro/paths.h"

#define PZ_RECORDS_ENDING ".campaign"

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

/* One surface's output: {name} and {index} are replaced. Without either, "-NAME" goes before the
 * extension, or NAME after a closing slash. */
pz_path pz_output_name(const char *pattern, const char *name, uint64_t index);
/* Refuses a brace that opens neither {name} nor {index}. */
pz_status pz_check_placeholders(const char *pattern, pz_error *err);
/* The folder for the records of the campaign that writes to this pattern. */
pz_path pz_records_name(const char *pattern);
/* The length of the folder that all of a pattern's outputs share, with its slash. */
int pz_fixed_folder_length(const char *pattern);

/* Standard input or output, or a device. */
bool pz_is_stream_name(const char *path);
/* The pattern that matches just this path. */
pz_path pz_glob_quote(const char *path);

#endif
