#include "config/text/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { MAGIC_SIZE = 4, GZIP_WINDOW = 16 + MAX_WBITS, MAX_STEP = 1 << 30 };

struct pz_stream {
    char *name;
    int file;
    bool owned, ended, gzip, between_members;
    uint64_t size, taken, inflated; /* bytes: in the file, read from it, made from those */
    z_stream z;                     /* next_in and avail_in also serve a plain file's first bytes */
    unsigned char packed[1 << 15];
};

static pz_status fail_with_errno(const pz_stream *stream, const char *action, pz_error *err) {
    const int cause = errno;
    char text[128];
    const bool misnamed = cause == ENOENT || cause == ENOTDIR || cause == EISDIR;
    return pz_fail(err, misnamed ? PZ_BAD_INPUT : PZ_IO_ERROR, "%s: cannot %s: %s", stream->name,
                   action, strerror_r(cause, text, sizeof text));
}

static pz_status read_file(pz_stream *stream, unsigned char *bytes, size_t wanted, size_t *got,
                           pz_error *err) {
    *got = 0;
    while (*got < wanted && !stream->ended) {
        const ssize_t count = read(stream->file, bytes + *got, wanted - *got);
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0)
            return fail_with_errno(stream, "read", err);
        stream->ended = count == 0;
        *got += count;
    }
    stream->taken += *got;
    return PZ_OK;
}

static pz_status read_packed(pz_stream *stream, size_t wanted, pz_error *err) {
    size_t got;
    PZ_TRY(read_file(stream, stream->packed, wanted, &got, err));
    stream->z.next_in = stream->packed;
    stream->z.avail_in = got;
    return PZ_OK;
}

const char *pz_shown_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static pz_status start(pz_stream *stream, const char *path, pz_error *err) {
    const bool piped = strcmp(path, "-") == 0;
    stream->name = strdup(pz_shown_name(path));
    if (!stream->name)
        return pz_out_of_memory(err);
    stream->file = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (stream->file < 0)
        return fail_with_errno(stream, "open", err);
    stream->owned = !piped;
    struct stat info;
    if (fstat(stream->file, &info) == 0 && S_ISREG(info.st_mode))
        stream->size = info.st_size;

    /* The method and the reserved flags count too, since binary cells can start with any bytes. */
    PZ_TRY(read_packed(stream, MAGIC_SIZE, err));
    if (stream->z.avail_in < MAGIC_SIZE || memcmp(stream->packed, "\x1f\x8b\x08", 3) != 0 ||
        stream->packed[3] >= 0x20)
        return PZ_OK;
    stream->gzip = inflateInit2(&stream->z, GZIP_WINDOW) == Z_OK;
    return stream->gzip ? PZ_OK : pz_out_of_memory(err);
}

pz_status pz_stream_open(const char *path, pz_stream **out, pz_error *err) {
    *out = calloc(1, sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    const pz_status status = start(*out, path, err);
    if (status != PZ_OK) {
        pz_stream_close(*out);
        *out = NULL;
    }
    return status;
}

void pz_stream_close(pz_stream *stream) {
    if (!stream)
        return;
    if (stream->gzip)
        inflateEnd(&stream->z);
    if (stream->owned)
        close(stream->file);
    free(stream->name);
    free(stream);
}

/* Several gzip members in a row are one file, as `cat a.gz b.gz` makes it. */
static pz_status inflate_some(pz_stream *stream, pz_error *err) {
    z_stream *z = &stream->z;
    const uInt room = z->avail_out;
    const int result = inflate(z, Z_NO_FLUSH);
    stream->inflated += room - z->avail_out;
    stream->between_members = result == Z_STREAM_END;
    if (result == Z_MEM_ERROR)
        return pz_out_of_memory(err);
    if (result == Z_BUF_ERROR)
        return pz_fail(err, PZ_BAD_INPUT, "%s: the gzip data are cut short", stream->name);
    if (result != Z_OK && result != Z_STREAM_END)
        return pz_fail(err, PZ_BAD_INPUT, "%s: the gzip data are damaged (%s)", stream->name,
                       z->msg ? z->msg : "no cause given");
    if (stream->inflated > PZ_GZIP_FREE_BYTES &&
        stream->inflated / PZ_GZIP_MAX_RATIO > stream->taken)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: the gzip data expand more than %d-fold, to over %d MiB; if that is "
                       "right, unpack the file first",
                       stream->name, PZ_GZIP_MAX_RATIO, PZ_GZIP_FREE_BYTES >> 20);
    if (stream->between_members)
        inflateReset(z);
    return PZ_OK;
}

static pz_status read_gzip(pz_stream *stream, unsigned char *bytes, size_t wanted, size_t *got,
                           pz_error *err) {
    z_stream *z = &stream->z;
    for (*got = 0; *got < wanted; *got = z->next_out - bytes) {
        if (z->avail_in == 0)
            PZ_TRY(read_packed(stream, sizeof stream->packed, err));
        if (z->avail_in == 0 && stream->between_members)
            break;
        z->next_out = bytes + *got;
        z->avail_out = wanted - *got < MAX_STEP ? wanted - *got : MAX_STEP;
        PZ_TRY(inflate_some(stream, err));
    }
    return PZ_OK;
}

pz_status pz_stream_read(pz_stream *stream, void *bytes, size_t wanted, size_t *got,
                         pz_error *err) {
    if (stream->gzip)
        return read_gzip(stream, bytes, wanted, got, err);
    const size_t held = stream->z.avail_in < wanted ? stream->z.avail_in : wanted;
    memcpy(bytes, stream->z.next_in, held);
    stream->z.next_in += held;
    stream->z.avail_in -= held;
    PZ_TRY(read_file(stream, (unsigned char *)bytes + held, wanted - held, got, err));
    *got += held;
    return PZ_OK;
}

const char *pz_stream_name(const pz_stream *stream) {
    return stream->name;
}

double pz_stream_progress(const pz_stream *stream) {
    if (stream->size == 0)
        return 0.0;
    return stream->taken < stream->size ? (double)stream->taken / stream->size : 1.0;
}
