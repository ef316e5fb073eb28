#include "module/output/text.h"

#include "module/io/gzip.h"
#include "module/io/output.h"

#include <stdlib.h>

typedef struct {
    pz_bytes text;
    pz_gzip *gzip;
} compressor;

typedef struct {
    const pz_text_layout *layout;
    pz_printer *printer;
    pz_output *output;
    int compressor_count; /* one for each worker, or 0 for plain text */
    compressor compressors[];
} text_file;

pz_status pz_text_open(const pz_format *format, const pz_format_request *request, void **state,
                       pz_error *err) {
    const pz_text_layout *layout = format->details;
    const bool compressed = layout->is_compressed || pz_is_gzip_name(request->path);
    const int count = compressed ? pz_thread_count(request->settings) : 0;
    text_file *file = calloc(1, sizeof *file + (size_t)count * sizeof(compressor));
    if (!file)
        return pz_out_of_memory(err);
    *state = file;
    file->layout = layout;
    if (request->settings->polarization != PZ_POLARIZATION_OFF && file->layout->with_spin)
        file->layout = file->layout->with_spin;
    file->compressor_count = count;
    PZ_TRY(pz_printer_create(file->layout, request->gas, &file->printer, err));
    if (!request->record)
        return PZ_OK;
    PZ_TRY(pz_output_open_as(request->path, compressed, &file->output, err));
    if (!file->layout->header)
        return PZ_OK;
    PZ_TRY(pz_output_puts(file->output, file->layout->header, err));
    PZ_TRY(pz_output_puts(file->output, request->record->summary, err));
    return pz_output_puts(file->output, "\n", err);
}

pz_status pz_text_encode(void *state, int worker, const pz_event *event, pz_bytes *bytes,
                         pz_error *err) {
    text_file *file = state;
    if (file->compressor_count == 0)
        return pz_printer_print(file->printer, event, bytes, err);
    if (worker < 0 || worker >= file->compressor_count)
        return pz_fail(err, PZ_BAD_SETTING, "the writer was opened for only %d threads",
                       file->compressor_count);
    compressor *own = &file->compressors[worker];
    own->text.size = 0;
    PZ_TRY(pz_printer_print(file->printer, event, &own->text, err));
    return pz_gzip_pack(&own->gzip, own->text.data, own->text.size, bytes, err);
}

pz_status pz_text_append(void *state, const pz_event *event, const char *bytes, size_t size,
                         pz_error *err) {
    (void)event;
    const text_file *file = state;
    return file->compressor_count > 0 ? pz_output_write_piece(file->output, bytes, size, err)
                                      : pz_output_write(file->output, bytes, size, err);
}

pz_status pz_text_commit(void *state, pz_error *err) {
    const text_file *file = state;
    if (file->layout->footer)
        PZ_TRY(pz_output_puts(file->output, file->layout->footer, err));
    return pz_output_commit(file->output, err);
}

void pz_text_close(void *state) {
    text_file *file = state;
    pz_output_free(file->output);
    for (int i = 0; i < file->compressor_count; i++) {
        pz_bytes_release(&file->compressors[i].text);
        pz_gzip_free(file->compressors[i].gzip);
    }
    free(file->printer);
    free(file);
}
