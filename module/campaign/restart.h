/* What a campaign remembers between runs, in a folder beside its outputs:
 *
 *     seed          for a restart without one
 *     NAME.done     how a surface's outputs were made, their sizes and checksums, and its summary
 *     NAME.failed   the error, or that the surface was begun and not finished
 *
 * registry.h and journal.h describe the other files there. A file for each surface needs no lock
 * between ranks or machines, and holds no date or timing of the run, so a restarted campaign leaves
 * the same files as an unbroken one. */
#ifndef PZ_CAMPAIGN_RESTART_H
#define PZ_CAMPAIGN_RESTART_H

#include "module/workflow/internal.h"

typedef struct {
    pz_path folder; /* empty if there are no outputs, and so nothing to resume */
    int stem; /* the length of the folder around it; outputs are recorded as seen from there */
    bool by_surface; /* It is false if the journal takes the place of the surfaces' files. */
    char suffix[24]; /* It follows NAME. */
} pz_restart_records;

pz_restart_records pz_restart_for(const char *output_pattern, uint64_t first_index);

/* These two turn an output's path into the one that is recorded, and back. */
pz_path pz_restart_relative(const pz_restart_records *records, const char *path);
pz_path pz_restart_restored(const pz_restart_records *records, const char *path);

bool pz_restart_has_seed(const pz_restart_records *records);
pz_status pz_restart_recall_seed(const pz_restart_records *records, pz_run *run, pz_error *err);
pz_status pz_restart_note_seed(const pz_restart_records *records, const pz_run *run, pz_error *err);

typedef struct {
    char version[32];
    pz_path name;
    pz_seed seed;
    uint64_t index;
} pz_record_origin;

/* Reads from NAME.done how its surface was made. Returns false if the file is no such record. */
bool pz_restart_read_origin(const char *path, pz_record_origin *origin);

/* Appends the members of a summary, except those that depend on the machine's load. */
pz_status pz_restart_add_lasting(const char *members, pz_bytes *text, pz_error *err);

/* Everything that decides the outputs of the surface in hand, as text. */
pz_status pz_restart_fingerprint(const pz_restart_records *records, const pz_run *run,
                                 pz_bytes *fingerprint, pz_error *err);

/* Whether the surface in hand was made by this fingerprint, and its outputs are as they were left.
 * If so, fills the run's tally, and `members` with those of its summary. */
bool pz_restart_recall(const pz_restart_records *records, pz_run *run, const pz_bytes *fingerprint,
                       pz_bytes *members);

/* Each is about the surface in hand. */
bool pz_restart_has_failure(const pz_restart_records *records, const pz_run *run);
pz_status pz_restart_note_start(const pz_restart_records *records, const pz_run *run,
                                pz_error *err);
pz_status pz_restart_note_done(const pz_restart_records *records, const pz_run *run,
                               const pz_bytes *fingerprint, const char *members, pz_error *err);
pz_status pz_restart_note_failure(const pz_restart_records *records, const pz_run *run,
                                  const char *message, pz_error *err);

#endif
