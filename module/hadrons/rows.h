/* A small text file held as rows of fields, without its comments and blank lines. */
#ifndef PZ_HADRONS_ROWS_H
#define PZ_HADRONS_ROWS_H

#include "core/base/error.h"

enum { PZ_ROW_FIELDS = 12 }; /* the longest row of any layout */

typedef struct {
    size_t line;
    int count;                        /* of all fields, also those that do not fit */
    const char *field[PZ_ROW_FIELDS]; /* "" beyond the last */
    char *text;                       /* owns the fields */
} pz_text_row;

typedef struct {
    char *name; /* for messages */
    pz_text_row *rows;
    size_t count, capacity;
} pz_rows;

/* Release `rows` whether or not this fails. */
pz_status pz_rows_read(const char *path, pz_rows *rows, pz_error *err);
void pz_rows_release(pz_rows *rows);

/* Passes `status` on, and if it is a failure puts the file and the row's line in its message. */
pz_status pz_row_locate(const pz_rows *rows, const pz_text_row *row, pz_status status,
                        pz_error *err);

/* True for a row that is mostly words, as a title or the names of columns are. */
bool pz_row_is_heading(const pz_text_row *row);

/* One field as a finite number. `what` names it in the message. */
pz_status pz_row_real(const pz_text_row *row, int index, const char *what, double *value,
                      pz_error *err);
pz_status pz_row_integer(const pz_text_row *row, int index, const char *what, int32_t *value,
                         pz_error *err);

#endif
