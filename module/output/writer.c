#include "module/output/writer.h"

#include "config/text/print.h"
#include "module/output/format.h"
#include "module/output/formats.h"

#include <inttypes.h>
#include <stdlib.h>

struct pz_writer {
    const pz_format *format;
    void *state;   /* the format's, or NULL if nothing is written */
    bool has_file; /* false on a rank that only encodes */
    pz_listener listener;
    uint64_t omitted_events, oversized_events;
};

/* Makes any text one line of printable ASCII, with %XX for other bytes, for what HepMC takes as
 * markup, and for the first letter of "end", which SMASH takes as the end of an event. */
static char *print_escaped(char *text, const char *raw) {
    for (; *raw; raw++) {
        const unsigned char c = *raw == '\n' ? ' ' : (unsigned char)*raw;
        if (c < ' ' || c > '~' || c == '%' || c == '\\' || strncmp(raw, "end", 3) == 0) {
            *text++ = '%';
            *text++ = "0123456789ABCDEF"[c / 16];
            *text++ = "0123456789ABCDEF"[c % 16];
        } else {
            *text++ = (char)c;
        }
    }
    return text;
}

/* Returns the memory that the record points into, or NULL if memory has run out. */
static char *make_record(const pz_run_header *header, pz_record *record) {
    const char *settings = header->settings ? header->settings : "";
    char *summary = malloc(3 * strlen(settings) + 128);
    if (!summary)
        return NULL;
    char *text = pz_print_text(summary, "particlize " PZ_VERSION " seed=");
    text = pz_print_unsigned(text, header->seed);
    if (settings[0])
        *text++ = ' ';
    *print_escaped(text, settings) = '\0';
    *record = (pz_record){.seed = header->seed, .settings = text, .summary = summary};
    return summary;
}

static pz_status start(pz_writer *writer, const pz_settings *settings, const pz_gas *gas,
                       const pz_run_header *header, pz_error *err) {
    const pz_format *format = writer->format;
    if (!format->open)
        return PZ_OK;
    if (format->check && !settings->output_is_unchecked)
        PZ_TRY(format->check(settings, gas, err));
    const char *path = pz_settings_get(settings, "output");
    if (header)
        pz_warn_of_extension(path, format->name, &settings->listener);
    if (header && settings->polarization != PZ_POLARIZATION_OFF && !format->keeps_spin)
        pz_notify(&settings->listener, PZ_WARNING,
                  "%s has no columns for spin, so the polarization is dropped; oscar2013 and hdf5 "
                  "keep it",
                  format->name);
    pz_record record;
    char *memory = header ? make_record(header, &record) : NULL;
    if (header && !memory)
        return pz_out_of_memory(err);
    const pz_format_request request = {path, settings, gas, header ? &record : NULL};
    const pz_status status = format->open(format, &request, &writer->state, err);
    writer->has_file = header != NULL;
    free(memory);
    return status;
}

pz_status pz_writer_open(const pz_settings *settings, const pz_gas *gas,
                         const pz_run_header *header, pz_writer **out, pz_error *err) {
    *out = NULL;
    pz_writer *writer = calloc(1, sizeof *writer);
    if (!writer)
        return pz_out_of_memory(err);
    writer->format = pz_format_chosen(settings);
    writer->listener = settings->listener;
    const pz_status status = start(writer, settings, gas, header, err);
    if (status == PZ_OK)
        *out = writer;
    else
        pz_writer_free(writer);
    return status;
}

static bool is_omitted(const pz_format *format, const pz_event *event) {
    return format->omits_empty_events && event->count == 0;
}

static pz_status encode(void *context, int worker, const pz_event *event, pz_bytes *bytes,
                        pz_error *err) {
    const pz_writer *writer = context;
    const pz_format *format = writer->format;
    if (!writer->state || is_omitted(format, event))
        return PZ_OK;
    if (format->max_event_number && event->number > format->max_event_number)
        return pz_fail(err, PZ_BAD_SETTING,
                       "%s cannot number events beyond %" PRIu64 "; lower first_event",
                       format->name, format->max_event_number);
    return format->encode(writer->state, worker, event, bytes, err);
}

static pz_status accept(void *context, const pz_event *event, const char *bytes, size_t size,
                        pz_error *err) {
    pz_writer *writer = context;
    const pz_format *format = writer->format;
    writer->omitted_events += is_omitted(format, event);
    writer->oversized_events += format->cascade_capacity && event->count > format->cascade_capacity;
    return writer->has_file ? format->append(writer->state, event, bytes, size, err) : PZ_OK;
}

pz_sink pz_writer_sink(pz_writer *writer) {
    return (pz_sink){.context = writer, .encode = encode, .accept = accept};
}

pz_status pz_writer_commit(pz_writer *writer, pz_error *err) {
    const pz_format *format = writer->format;
    if (writer->oversized_events > 0)
        pz_notify(&writer->listener, PZ_WARNING,
                  "%" PRIu64 " events have more than the %zu hadrons that the cascade can hold",
                  writer->oversized_events, format->cascade_capacity);
    return writer->has_file ? format->commit(writer->state, err) : PZ_OK;
}

void pz_writer_free(pz_writer *writer) {
    if (!writer)
        return;
    if (writer->state)
        writer->format->close(writer->state);
    free(writer);
}

const char *pz_writer_format(const pz_writer *writer) {
    return writer->format->name;
}

uint64_t pz_writer_omitted_events(const pz_writer *writer) {
    return writer->omitted_events;
}
