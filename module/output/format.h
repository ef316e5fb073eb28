/* What an output format supplies. A new one is a file in formats/ and an entry in formats.c. */
#ifndef PZ_OUTPUT_FORMAT_H
#define PZ_OUTPUT_FORMAT_H

#include "config/text/print.h"
#include "core/base/error.h"

#include <particlize/event.h>
#include <particlize/gas.h>

/* The most that a format may write for a hadron, and for the event besides. */
enum { PZ_HADRON_SIZE = 384, PZ_EVENT_SIZE = 256 };

/* A run's record, as text that is safe in any format's header: one line of printable ASCII. */
typedef struct {
    uint64_t seed;
    const char *settings;
    const char *summary; /* "particlize <version> seed=<seed> <settings>" */
} pz_record;

/* A hadron with its numbers as text. */
typedef struct {
    const pz_hadron *hadron;
    size_t index;             /* in its event, from 0 */
    const pz_label *position; /* t, x, y, z */
    const pz_label *momentum; /* E, px, py, pz */
    const pz_label *mass, *pdg, *charge;
} pz_hadron_text;

static inline char *pz_print_labels(char *text, const pz_label *labels, int count) {
    for (int i = 0; i < count; i++)
        text = pz_print_label(text, &labels[i]);
    return text;
}

/* A file that a library writes, in place of a stream of bytes. */
typedef struct {
    /* The bytes for `append`, as a format's print functions make them. */
    char *(*pack)(char *bytes, const pz_event *event);
    /* `*file` is closed even after a failure. */
    pz_status (*open)(const char *path, const pz_record *record, void **file, pz_error *err);
    pz_status (*append)(void *file, const pz_event *event, const char *bytes, pz_error *err);
    pz_status (*commit)(void *file, pz_error *err);
    void (*close)(void *file);
} pz_container;

typedef struct {
    const char *name;
    const char *extensions[2]; /* of the names that imply it */

    /* What the consumer can read. A limit of 0 is none. */
    pz_status (*check_species)(const pz_species *species, pz_error *err);
    bool omits_empty_events;
    uint64_t max_event_number;
    size_t cascade_capacity; /* hadrons in an event */

    /* The text before the events, around the record's summary if `after_summary` is not NULL. */
    const char *header, *after_summary;
    /* Each returns the end of what it wrote, and is called from several threads at once. */
    char *(*print_opening)(char *text, const pz_event *event);
    char *(*print_hadron)(char *text, const pz_hadron_text *hadron);
    char *(*print_closing)(char *text, const pz_event *event); /* may be NULL */
    const char *footer;
    int length_shift; /* lengths are in units of 10^-length_shift fm */

    const pz_container *container; /* in place of all the text */
} pz_format;

/* Those that other code names. */
extern const pz_format pz_format_none, pz_format_urqmd_duke;

/* The format that the settings ask for, or that the name of their output implies. */
const pz_format *pz_format_chosen(const pz_settings *settings);

#endif
