#include "module/output/writer.h"

#include "core/gas/gas.h"
#include "module/io/gzip.h"
#include "module/io/output.h"
#include "module/output/printer.h"

#include <inttypes.h>
#include <stdlib.h>

/* What one thread needs to compress. */
typedef struct {
    pz_bytes text;
    pz_gzip *gzip;
} compressor;

struct pz_writer {
    const pz_format *format;
    pz_printer *printer; /* NULL if nothing is written */
    pz_listener listener;

    pz_output *output; /* or else, for a container: */
    void *file;

    compressor *compressors; /* one for each worker; NULL for plain text */
    int workers;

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

/* Returns the memory that the record points into; NULL if there is none. */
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

static pz_status check_species(const pz_format *format, const pz_settings *settings,
                               const pz_gas *gas, pz_error *err) {
    if (!format->check_species)
        return PZ_OK;
    if (settings->decays)
        return pz_fail(err, PZ_BAD_SETTING,
                       "UrQMD decays resonances itself, and its converter would misread decay "
                       "products such as photons; set decays = off");
    uint32_t *chosen = NULL;
    size_t count = 0;
    pz_status status = pz_gas_select(gas, &settings->species, &chosen, &count, err);
    for (size_t i = 0; i < count && status == PZ_OK; i++)
        status = format->check_species(pz_gas_species(gas, chosen[i]), err);
    free(chosen);
    return status;
}

static pz_status open_text(pz_writer *writer, const char *path, const pz_record *record,
                           pz_error *err) {
    PZ_TRY(pz_output_open(path, &writer->output, err));
    const pz_format *format = writer->format;
    if (format->header)
        PZ_TRY(pz_output_puts(writer->output, format->header, err));
    if (!format->after_summary)
        return PZ_OK;
    PZ_TRY(pz_output_puts(writer->output, record->summary, err));
    return pz_output_puts(writer->output, format->after_summary, err);
}

static pz_status start(pz_writer *writer, const pz_settings *settings, const pz_gas *gas,
                       const pz_run_header *header, pz_error *err) {
    const pz_format *format = writer->format;
    if (format == &pz_format_none)
        return PZ_OK;
    PZ_TRY(check_species(format, settings, gas, err));
    PZ_TRY(pz_printer_create(format, gas, &writer->printer, err));
    const char *path = pz_settings_get(settings, "output");
    if (!format->container && pz_is_gzip_name(path)) {
        writer->compressors = calloc((size_t)writer->workers, sizeof *writer->compressors);
        if (!writer->compressors)
            return pz_out_of_memory(err);
    }
    if (!header)
        return PZ_OK;

    pz_record record;
    char *memory = make_record(header, &record);
    if (!memory)
        return pz_out_of_memory(err);
    const pz_status status = format->container
                                 ? format->container->open(path, &record, &writer->file, err)
                                 : open_text(writer, path, &record, err);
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
    writer->workers = pz_thread_count(settings);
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
    if (!writer->printer || is_omitted(format, event))
        return PZ_OK;
    if (format->max_event_number && event->number > format->max_event_number)
        return pz_fail(err, PZ_BAD_SETTING,
                       "%s cannot number events beyond %" PRIu64 "; lower first_event",
                       format->name, format->max_event_number);
    if (!writer->compressors)
        return pz_printer_print(writer->printer, event, bytes, err);

    if (worker < 0 || worker >= writer->workers)
        return pz_fail(err, PZ_BAD_SETTING, "the writer was opened for only %d threads",
                       writer->workers);
    compressor *own = &writer->compressors[worker];
    own->text.size = 0;
    PZ_TRY(pz_printer_print(writer->printer, event, &own->text, err));
    return pz_gzip_pack(&own->gzip, own->text.data, own->text.size, bytes, err);
}

static pz_status accept(void *context, const pz_event *event, const char *bytes, size_t size,
                        pz_error *err) {
    pz_writer *writer = context;
    const pz_format *format = writer->format;
    writer->omitted_events += is_omitted(format, event);
    writer->oversized_events += format->cascade_capacity && event->count > format->cascade_capacity;
    if (writer->file)
        return format->container->append(writer->file, event, bytes, err);
    if (writer->compressors)
        return pz_output_write_piece(writer->output, bytes, size, err);
    return writer->output ? pz_output_write(writer->output, bytes, size, err) : PZ_OK;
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
    if (writer->file)
        return format->container->commit(writer->file, err);
    if (!writer->output)
        return PZ_OK;
    if (format->footer)
        PZ_TRY(pz_output_puts(writer->output, format->footer, err));
    return pz_output_commit(writer->output, err);
}

void pz_writer_free(pz_writer *writer) {
    if (!writer)
        return;
    if (writer->file)
        writer->format->container->close(writer->file);
    pz_output_free(writer->output);
    for (int i = 0; writer->compressors && i < writer->workers; i++) {
        pz_bytes_release(&writer->compressors[i].text);
        pz_gzip_free(writer->compressors[i].gzip);
    }
    free(writer->compressors);
    free(writer->printer);
    free(writer);
}

const char *pz_writer_format(const pz_writer *writer) {
    return writer->format->name;
}

uint64_t pz_writer_omitted_events(const pz_writer *writer) {
    return writer->omitted_events;
}
