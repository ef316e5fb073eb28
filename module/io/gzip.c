/* A piece is deflate blocks that end on a byte boundary (RFC 1951), followed by the sum of its
 * text. The frame is that of RFC 1952. */
#include "module/io/gzip.h"

#include "config/text/bytes.h"
#include "module/io/huffman.h"

#include <stdlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

enum { SLICE = 1 << 24 };   /* zlib counts in 32 bits */
enum { SHORT_TEXT = 1024 }; /* below it, describing the fixed code takes too much room */

struct pz_gzip {
    z_stream stream;
};

/* No name and no time, so that equal text gives equal files. */
const unsigned char pz_gzip_head[PZ_GZIP_FRAME_SIZE] = {0x1f, 0x8b, Z_DEFLATED, [9] = 3};

static pz_gzip *create(void) {
    pz_gzip *gzip = calloc(1, sizeof *gzip);
    if (gzip && deflateInit2(&gzip->stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, 8,
                             Z_DEFAULT_STRATEGY) != Z_OK) {
        free(gzip);
        return NULL;
    }
    return gzip;
}

void pz_gzip_free(pz_gzip *gzip) {
    if (gzip)
        deflateEnd(&gzip->stream);
    free(gzip);
}

static pz_status pack_slice(z_stream *stream, const char *text, size_t size, pz_bytes *piece,
                            pz_error *err) {
    const size_t room = deflateBound(stream, size) + 64; /* the bound leaves out the flush */
    PZ_TRY(pz_bytes_reserve(piece, room, err));
    stream->next_in = (const Bytef *)text;
    stream->avail_in = (uInt)size;
    stream->next_out = (Bytef *)piece->data + piece->size;
    stream->avail_out = (uInt)room;
    if (deflate(stream, Z_SYNC_FLUSH) != Z_OK || stream->avail_out == 0)
        return pz_fail(err, PZ_FAILED, "zlib could not compress the output");
    piece->size += room - stream->avail_out;
    return PZ_OK;
}

/* Lists of numbers take the quick fixed code, and zlib gets the text that it does not suit. */
static pz_status compress_text(pz_gzip **gzip, const char *text, size_t size, pz_bytes *piece,
                               pz_error *err) {
    if (size >= SHORT_TEXT) {
        const size_t start = piece->size;
        PZ_TRY(pz_huffman_pack(text, size, piece, err));
        if (piece->size - start < size / 3 * 2)
            return PZ_OK;
        piece->size = start;
    }
    if (!*gzip)
        *gzip = create();
    if (!*gzip)
        return pz_out_of_memory(err);
    deflateReset(&(*gzip)->stream);
    for (size_t done = 0; done < size; done += SLICE) {
        const size_t slice = size - done < SLICE ? size - done : SLICE;
        PZ_TRY(pack_slice(&(*gzip)->stream, text + done, slice, piece, err));
    }
    return PZ_OK;
}

pz_status pz_gzip_pack(pz_gzip **gzip, const char *text, size_t size, pz_bytes *piece,
                       pz_error *err) {
    PZ_TRY(compress_text(gzip, text, size, piece, err));
    const pz_gzip_sum sum = {crc32_z(0, (const Bytef *)text, size), size};
    return pz_bytes_append(piece, &sum, sizeof sum, err);
}

size_t pz_gzip_add(pz_gzip_sum *sum, const char *piece, size_t size) {
    pz_gzip_sum part;
    if (size < sizeof part)
        return 0;
    memcpy(&part, piece + size - sizeof part, sizeof part);
    sum->crc = crc32_combine(sum->crc, part.crc, (z_off_t)part.size);
    sum->size += part.size;
    return size - sizeof part;
}

void pz_gzip_tail(const pz_gzip_sum *sum, unsigned char tail[PZ_GZIP_FRAME_SIZE]) {
    tail[0] = 3; /* an empty last block */
    tail[1] = 0;
    for (int i = 0; i < 4; i++) {
        tail[2 + i] = (unsigned char)(sum->crc >> 8 * i);
        tail[6 + i] = (unsigned char)(sum->size >> 8 * i);
    }
}
