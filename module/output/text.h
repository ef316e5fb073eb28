/* The five functions of every format that is text. They print by the format's layout, and compress
 * if the file's name ends in ".gz". */
#ifndef PZ_OUTPUT_TEXT_H
#define PZ_OUTPUT_TEXT_H

#include "module/output/format.h"
#include "module/output/printer.h"

pz_status pz_text_open(const pz_format *format, const pz_format_request *request, void **state,
                       pz_error *err);
pz_status pz_text_encode(void *state, int worker, const pz_event *event, pz_bytes *bytes,
                         pz_error *err);
pz_status pz_text_append(void *state, const pz_event *event, const char *bytes, size_t size,
                         pz_error *err);
pz_status pz_text_commit(void *state, pz_error *err);
void pz_text_close(void *state);

/* Fills those members of a pz_format, for a pz_text_layout. */
#define PZ_TEXT_FORMAT(layout)                                            \
    .details = &(layout), .open = pz_text_open, .encode = pz_text_encode, \
    .append = pz_text_append, .commit = pz_text_commit, .close = pz_text_close

#endif
