/* Reading a small text file line by line, in any encoding that lines.h takes. */
#ifndef PZ_TEXT_EACH_LINE_H
#define PZ_TEXT_EACH_LINE_H

#include "config/text/stream.h"

typedef struct {
    char *text; /* without its end; writable, and valid during the call */
    size_t length, number;
} pz_line;

typedef pz_status pz_line_fn(void *context, pz_line line, pz_error *err);

/* Stops at the first failure. If `take` refuses a line, the message starts with the file and the
 * line's number, and a bad setting counts as bad input. */
pz_status pz_each_line(const char *path, pz_line_fn *take, void *context, pz_error *err);

#endif
