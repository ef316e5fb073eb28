/* Writes events to `output` in `output_format`:
 *
 *     pz_writer_open(settings, gas, &header, &writer, err);
 *     const pz_sink sink = pz_writer_sink(writer);
 *     pz_sampler_stream(sampler, first, count, &sink, err);
 *     pz_writer_commit(writer, err);
 *     pz_writer_free(writer);
 */
#ifndef PZ_OUTPUT_WRITER_H
#define PZ_OUTPUT_WRITER_H

#include <particlize/event.h>
#include <particlize/gas.h>

/* What a file records of its run, besides the version, where its format has room. */
typedef struct {
    uint64_t seed;
    /* The settings that affect the result, as `name=value` with blanks or newlines between; may be
     * NULL. Any text will do: a format escapes what would upset its readers. */
    const char *settings;
} pz_run_header;

typedef struct pz_writer pz_writer;

/* Reads `output`, `output_format`, `species` and `threads`. Unless the format was given, the
 * output's name decides it. With the format `none` or an empty `output`, nothing is written. Fails
 * on a species that the format's consumer would misread. Keeps no pointer to its arguments.
 * Without a header it opens no file, and only encodes for a writer in another process. */
pz_status pz_writer_open(const pz_settings *settings, const pz_gas *gas,
                         const pz_run_header *header, pz_writer **out, pz_error *err);

/* `encode` formats and compresses; its `worker` is below pz_thread_count(settings). `accept` reads
 * only the bytes and the event's number and count. Neither is NULL. */
pz_sink pz_writer_sink(pz_writer *writer);

/* Completes the file and gives it its name. */
pz_status pz_writer_commit(pz_writer *writer, pz_error *err);

/* Discards the file unless it was committed. */
void pz_writer_free(pz_writer *writer);

/* The format in use: "none" if nothing is written. */
const char *pz_writer_format(const pz_writer *writer);

/* The empty events that were left out because the format's consumer would stop at them. */
uint64_t pz_writer_omitted_events(const pz_writer *writer);

#endif
