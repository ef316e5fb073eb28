/* An output format is a table of five functions, which share a state of the format's own. The
 * writer calls `open` once, `encode` for each event on any thread, `append` for each event in
 * order, and then `commit` and `close`. Encoding is the costly part, which is why threads and MPI
 * ranks share it.
 *
 * A new format is a file in formats/ and an entry in format.c. One that writes lines of text takes
 * its five functions from text.h. */
#ifndef PZ_OUTPUT_FORMAT_H
#define PZ_OUTPUT_FORMAT_H

#include "core/base/base.h"

#include <particlize/event.h>
#include <particlize/gas.h>

/* What a file records of its run. Each text is one line of printable ASCII, and so is safe in any
 * format's header. */
typedef struct {
    uint64_t seed;
    const char *settings;
    const char *summary; /* "particlize <version> seed=<seed> <settings>" */
} pz_record;

/* The arguments of `open`, which keeps no pointer to them. */
typedef struct {
    const char *path;
    const pz_settings *settings;
    const pz_gas *gas;
    const pz_record *record; /* NULL if no file is opened, as on a rank that only encodes */
} pz_format_request;

typedef struct pz_format pz_format;

struct pz_format {
    const char *name;
    const char *extensions[2]; /* of the file names that imply the format */
    const void *details;       /* for functions that several formats share */

    /* These describe the programs that read the format. A limit of 0 means that there is none. */
    pz_status (*check)(const pz_settings *settings, const pz_gas *gas, pz_error *err);
    bool omits_empty_events, keeps_spin;
    uint64_t max_event_number;
    size_t cascade_capacity; /* hadrons in an event */

    /* If it sets `*state`, `close` is called even after a failure. */
    pz_status (*open)(const pz_format *format, const pz_format_request *request, void **state,
                      pz_error *err);
    /* Appends the event to `bytes`. It sees the whole event, with the columns of pz_event_column.
     * Threads call it at once, each with its own `worker` below pz_thread_count. */
    pz_status (*encode)(void *state, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err);
    /* Writes what `encode` made. Of an event from another rank, only the number and the count are
     * known here. */
    pz_status (*append)(void *state, const pz_event *event, const char *bytes, size_t size,
                        pz_error *err);
    /* Completes the file and gives it its name. */
    pz_status (*commit)(void *state, pz_error *err);
    /* Discards the file unless it was committed. */
    void (*close)(void *state);
};

/* Returns the format that the settings ask for, or else the one that their output's name implies.
 */
const pz_format *pz_format_chosen(const pz_settings *settings);

#endif
