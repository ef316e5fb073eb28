/* The one place that opens output. A file appears under its name only when it is complete, and a
 * failure leaves whatever had that name as it was.
 *
 * "-" is standard output. Devices and FIFOs are written directly. A name that ends in ".gz" is
 * compressed. A full disk or a closed pipe is a PZ_IO_ERROR, never a signal, and after one failure
 * every later call fails too. */
#ifndef PZ_IO_OUTPUT_H
#define PZ_IO_OUTPUT_H

#include "core/base/base.h"

typedef struct pz_output pz_output;

pz_status pz_output_open(const char *path, pz_output **out, pz_error *err);
/* Here `compressed` decides, and not the name. */
pz_status pz_output_open_as(const char *path, bool compressed, pz_output **out, pz_error *err);

/* Buffered, so small writes are cheap. */
pz_status pz_output_write(pz_output *output, const void *data, size_t size, pz_error *err);
pz_status pz_output_puts(pz_output *output, const char *text, pz_error *err);

/* Writes what is buffered and gives the file its name. Nothing may be written afterwards. */
pz_status pz_output_commit(pz_output *output, pz_error *err);

/* Discards the file unless it was committed. */
void pz_output_free(pz_output *output);

/* For compressing on several threads: a compressed output also takes pieces from pz_gzip_pack. */
bool pz_is_gzip_name(const char *path);
pz_status pz_output_write_piece(pz_output *output, const char *piece, size_t size, pz_error *err);

#endif
