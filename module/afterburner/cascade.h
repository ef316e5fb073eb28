/* External hadronic cascades: what to write for one, how to start it, and how to check its work. */
#ifndef PZ_AFTERBURNER_CASCADE_H
#define PZ_AFTERBURNER_CASCADE_H

#include "core/base/base.h"
#include "module/io/output.h"
#include "module/io/scratch.h"

/* In the work folder. */
#define PZ_CASCADE_INPUT "input.dat"
#define PZ_CASCADE_LOG "log.txt"

typedef struct {
    uint64_t events, hadrons;
} pz_cascade_count;

/* One run of a cascade, whose input is in the work folder. */
typedef struct {
    pz_path executable, converter;  /* the second for UrQMD */
    pz_path particles, decay_modes; /* for SMASH; absolute */
    const char *config;             /* the user's additions, as text; may be NULL */
    const pz_listener *listener;

    pz_scratch scratch;
    uint64_t seed;
    pz_cascade_count given;
    double latest; /* fm: when the last hadron is emitted */

    pz_output *output; /* Unless NULL, it gets the final hadrons; the caller commits it. */
    pz_cascade_count made;
} pz_cascade_job;

typedef struct {
    const char *name;
    const char *format;                       /* the output_format that it reads */
    const char *result;                       /* its file of final hadrons, in the work folder */
    uint64_t max_seed;                        /* the least is 1 */
    const char *table_folder, *table_pattern; /* of the files that it keeps between runs */
    pz_status (*run)(pz_cascade_job *job, pz_error *err);
} pz_cascade;

extern const pz_cascade pz_cascade_smash, pz_cascade_urqmd_iebe, pz_cascade_urqmd_duke;

/* Runs the cascade with the tables in the folder `cache`, and renews them. */
pz_status pz_cascade_run(const pz_cascade *cascade, pz_cascade_job *job, const char *cache,
                         pz_error *err);

/* For the cascades themselves. */

/* Follows the events of a file. A format's reader calls these as it meets their lines. */
typedef struct {
    pz_cascade_count count; /* of complete events */
    uint64_t missing;       /* hadrons that the open event still owes */
    bool is_open;
    int skip; /* for the reader's own use */
} pz_event_scan;

pz_status pz_scan_open(pz_event_scan *scan, const char *count, pz_error *err);
pz_status pz_scan_hadron(pz_event_scan *scan, pz_error *err);
pz_status pz_scan_close(pz_event_scan *scan, pz_error *err);

typedef pz_status pz_scan_fn(pz_event_scan *scan, const char *line, pz_error *err);

/* Reads a file of the work folder, which must hold as many whole events as the input did. Copies it
 * to `copy`, unless that is NULL. */
pz_status pz_cascade_scan(const pz_cascade_job *job, const char *name, pz_scan_fn *reader,
                          pz_output *copy, pz_cascade_count *count, pz_error *err);

#endif
