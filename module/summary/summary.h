/* A run's summary: a tree of values, among which stand lines for people. The stages build it, and
 * it is printed at the end, the values as JSON and the lines as text.
 *
 * Start with `pz_summary summary = {0}`. Adding cannot fail; pz_summary_end reports lost memory. */
#ifndef PZ_SUMMARY_SUMMARY_H
#define PZ_SUMMARY_SUMMARY_H

#include "core/base/base.h"

#include <particlize/sampler.h>

typedef enum {
    PZ_SUMMARY_VALUE,
    PZ_SUMMARY_LIST,
    PZ_SUMMARY_OBJECT,
    PZ_SUMMARY_LINE
} pz_summary_kind;

/* Nodes lie in the order of printing, so a node's members are the deeper ones that follow it. */
typedef struct {
    pz_summary_kind kind;
    int depth;
    /* These are offsets into `strings`. A value's text is its spelling in JSON, and a line's key is
     * its label. The members of a list have an empty key. */
    size_t key, text;
} pz_summary_node;

typedef struct {
    pz_summary_node *nodes;
    size_t count, capacity;
    pz_bytes strings;
    int depth; /* of the next node; the outermost object's members have 0 */
    bool failed;
    pz_bytes json, report; /* as printed by pz_summary_end */
} pz_summary;

/* Inside a list, `key` is NULL. A number that is not finite is null. */
void pz_summary_real(pz_summary *summary, const char *key, double value);
void pz_summary_count(pz_summary *summary, const char *key, uint64_t value);
void pz_summary_integer(pz_summary *summary, const char *key, int64_t value);
void pz_summary_flag(pz_summary *summary, const char *key, bool value);
void pz_summary_text(pz_summary *summary, const char *key, const char *value);

/* `bracket` is '[' or '{' to open, and its partner to close. */
void pz_summary_open(pz_summary *summary, const char *key, char bracket);
void pz_summary_close(pz_summary *summary, char bracket);

void pz_summary_line(pz_summary *summary, const char *label, const char *format, ...)
    PZ_PRINTF(3, 4);

/* The first member of `parent` with this key, or NULL. A NULL parent is the outermost object. */
const pz_summary_node *pz_summary_find(const pz_summary *summary, const pz_summary_node *parent,
                                       const char *key);

/* These set and read the member "passed", which <validate> gives. */
void pz_summary_verdict(pz_summary *summary, bool passed);
bool pz_summary_disagrees(const pz_summary *summary);

void pz_summary_release(pz_summary *summary);

/* Adds a node of any kind. A list or an object stays open. */
void pz_summary_add(pz_summary *summary, pz_summary_kind kind, const char *key, const char *format,
                    ...) PZ_PRINTF(4, 5);

/* summary_text.c */

/* Prints a summary that has at least one member and one line. Both texts end with NUL. */
pz_status pz_summary_end(pz_summary *summary, pz_error *err);

/* The values alone as JSON, without the outermost braces, so that a campaign can store them or send
 * them to another rank. They are indented by the `depth` at which the summary was started. */
const char *pz_summary_members(pz_summary *summary);
/* Reads such text back, into the open object. */
void pz_summary_add_members(pz_summary *summary, const char *members);
/* pz_summary_disagrees of such text. */
bool pz_members_disagree(const char *members);

#endif
