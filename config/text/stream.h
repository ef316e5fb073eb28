/* The bytes of a file or of standard input, with gzip undone. */
#ifndef PZ_TEXT_STREAM_H
#define PZ_TEXT_STREAM_H

#include "core/base/error.h"

/* Past its first 32 MiB, gzip may expand at most 100-fold. Real surfaces expand 2 to 10-fold. */
enum { PZ_GZIP_FREE_BYTES = 32 << 20, PZ_GZIP_MAX_RATIO = 100 };

typedef struct pz_stream pz_stream;

pz_status pz_stream_open(const char *path, pz_stream **out, pz_error *err);
void pz_stream_close(pz_stream *stream);

/* Reads `*got` bytes, which is less than `wanted` only at the end. */
pz_status pz_stream_read(pz_stream *stream, void *bytes, size_t wanted, size_t *got, pz_error *err);

/* What messages call the file at `path`, and an open one. */
const char *pz_shown_name(const char *path);
const char *pz_stream_name(const pz_stream *stream);

/* The share of the file read so far; 0 for a pipe. */
double pz_stream_progress(const pz_stream *stream);

#endif
