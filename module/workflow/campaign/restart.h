/* What a campaign remembers between runs, in a folder beside its outputs:
 *
 *     seed          for a restart without one
 *     NAME.done     how a surface's outputs were made, their sizes and checksums, and its summary
 *     NAME.failed   the error, or that the surface was begun and not finished
 *
 * A file for each surface needs no lock between ranks or machines, and holds no date or timing of
 * the run, so a restarted campaign leaves the same files as an unbroken one. */
#ifndef PZ_WORKFLOW_RESTART_H
#define PZ_WORKFLOW_RESTART_H

#include "module/workflow/internal.h"

typedef struct {
    pz_path folder; /* empty if there are no outputs, and so nothing to resume */
    int stem; /* the length of the folder around it; outputs are recorded as seen from there */
} pz_restart_records;

pz_restart_records pz_restart_for(const char *output_pattern);

/* Makes the folder. Takes up the recorded seed if the run's was drawn, and else records it. */
pz_status pz_restart_open(const pz_restart_records *records, pz_run *run, pz_error *err);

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
