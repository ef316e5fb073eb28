#include "module/io/output.h"

#include "module/io/gzip.h"
#include "module/io/target.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { BUFFER_SIZE = 1 << 17 };

typedef struct {
    size_t size;
    char data[BUFFER_SIZE];
} buffer;

struct pz_output {
    pz_target target;
    pz_error failure; /* the first; PZ_OK while there is none */
    buffer ready;     /* for the target */

    bool compressed;
    buffer text; /* yet to be compressed */
    pz_gzip *gzip;
    pz_gzip_sum sum;
    pz_bytes piece;
};

static pz_status flush_ready(pz_output *output) {
    const size_t size = output->ready.size;
    output->ready.size = 0;
    return size ? pz_target_write(&output->target, output->ready.data, size, &output->failure)
                : PZ_OK;
}

static pz_status put_ready(pz_output *output, const void *data, size_t size) {
    if (size > BUFFER_SIZE - output->ready.size)
        PZ_TRY(flush_ready(output));
    if (size >= BUFFER_SIZE)
        return pz_target_write(&output->target, data, size, &output->failure);
    memcpy(output->ready.data + output->ready.size, data, size);
    output->ready.size += size;
    return PZ_OK;
}

static pz_status put_piece(pz_output *output, const char *piece, size_t size) {
    return put_ready(output, piece, pz_gzip_add(&output->sum, piece, size));
}

static pz_status flush_text(pz_output *output) {
    if (output->text.size == 0)
        return PZ_OK;
    output->piece.size = 0;
    PZ_TRY(pz_gzip_pack(&output->gzip, output->text.data, output->text.size, &output->piece,
                        &output->failure));
    output->text.size = 0;
    return put_piece(output, output->piece.data, output->piece.size);
}

static pz_status put_text(pz_output *output, const char *text, size_t size) {
    while (size > 0) {
        const size_t room = BUFFER_SIZE - output->text.size;
        const size_t part = size < room ? size : room;
        memcpy(output->text.data + output->text.size, text, part);
        output->text.size += part;
        text += part;
        size -= part;
        if (part == room)
            PZ_TRY(flush_text(output));
    }
    return PZ_OK;
}

static pz_status finish(pz_output *output) {
    if (output->compressed) {
        unsigned char tail[PZ_GZIP_FRAME_SIZE];
        PZ_TRY(flush_text(output));
        pz_gzip_tail(&output->sum, tail);
        PZ_TRY(put_ready(output, tail, sizeof tail));
    }
    PZ_TRY(flush_ready(output));
    return pz_target_commit(&output->target, &output->failure);
}

static bool is_sound(const pz_output *output) {
    return output->failure.status == PZ_OK;
}

static pz_status outcome(const pz_output *output, pz_error *err) {
    if (err && !is_sound(output))
        *err = output->failure;
    return output->failure.status;
}

bool pz_is_gzip_name(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ".gz") == 0;
}

pz_status pz_output_open(const char *path, pz_output **out, pz_error *err) {
    return pz_output_open_as(path, pz_is_gzip_name(path), out, err);
}

pz_status pz_output_open_as(const char *path, bool compressed, pz_output **out, pz_error *err) {
    *out = NULL;
    pz_output *output = calloc(1, sizeof *output);
    if (!output)
        return pz_out_of_memory(err);
    const pz_status status = pz_target_open(&output->target, path, false, err);
    if (status != PZ_OK) {
        pz_output_free(output);
        return status;
    }
    output->compressed = compressed;
    if (output->compressed)
        put_ready(output, pz_gzip_head, sizeof pz_gzip_head);
    *out = output;
    return PZ_OK;
}

pz_status pz_output_write(pz_output *output, const void *data, size_t size, pz_error *err) {
    if (is_sound(output) && size > 0)
        (void)(output->compressed ? put_text(output, data, size) : put_ready(output, data, size));
    return outcome(output, err);
}

pz_status pz_output_puts(pz_output *output, const char *text, pz_error *err) {
    return pz_output_write(output, text, strlen(text), err);
}

pz_status pz_output_write_piece(pz_output *output, const char *piece, size_t size, pz_error *err) {
    if (is_sound(output) && size > 0 && flush_text(output) == PZ_OK)
        put_piece(output, piece, size);
    return outcome(output, err);
}

pz_status pz_output_commit(pz_output *output, pz_error *err) {
    if (is_sound(output))
        finish(output);
    return outcome(output, err);
}

void pz_output_free(pz_output *output) {
    if (!output)
        return;
    pz_target_close(&output->target);
    pz_gzip_free(output->gzip);
    pz_bytes_release(&output->piece);
    free(output);
}
