/* A run's summary, written twice over: as JSON and as lines for people.
 *
 * Start with `pz_summary summary = {0}`. Adding cannot fail; pz_summary_end reports lost memory. */
#ifndef PZ_WORKFLOW_SUMMARY_H
#define PZ_WORKFLOW_SUMMARY_H

#include "core/base/error.h"

#include <particlize/sampler.h>

typedef struct {
    pz_bytes json, report;
    int depth;    /* of open lists and objects, the outermost not counted */
    bool is_bare; /* the innermost has no member yet */
    bool failed;
    bool disagrees; /* its verdict is "not passed" */
} pz_summary;

/* Members of the JSON. Inside a list, `key` is NULL. A number that is not finite is null. */
void pz_summary_real(pz_summary *summary, const char *key, double value);
void pz_summary_count(pz_summary *summary, const char *key, uint64_t value);
void pz_summary_integer(pz_summary *summary, const char *key, int64_t value);
void pz_summary_flag(pz_summary *summary, const char *key, bool value);
void pz_summary_text(pz_summary *summary, const char *key, const char *value);

/* The member "passed", and whether pz_summary_members hold a false one. */
void pz_summary_verdict(pz_summary *summary, bool passed);
bool pz_members_disagree(const char *members);

/* `bracket` is '[' or '{' to open, and its partner to close. */
void pz_summary_open(pz_summary *summary, const char *key, char bracket);
void pz_summary_close(pz_summary *summary, char bracket);

/* The members of a summary that has not been ended, as text that another can take in. Start the
 * first at the `depth` where they will stand. */
const char *pz_summary_members(const pz_summary *summary);
void pz_summary_add_members(pz_summary *summary, const char *members);

/* A line for people. */
void pz_summary_line(pz_summary *summary, const char *label, const char *format, ...)
    PZ_PRINTF(3, 4);

/* Completes a summary that has at least one member and one line. Both texts then end with NUL. */
pz_status pz_summary_end(pz_summary *summary, pz_error *err);
void pz_summary_release(pz_summary *summary);

#endif
