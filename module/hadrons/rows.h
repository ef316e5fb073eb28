/* The readers of hadron tables see a text file as rows of fields, without comments and blank lines.
 */
#ifndef PZ_HADRONS_ROWS_H
#define PZ_HADRONS_ROWS_H

#include "core/base/base.h"

enum { PZ_ROW_FIELDS = 24 }; /* This leaves room for extra columns, and for blanks in names. */

typedef struct {
    size_t line;
    int count;                        /* of all fields, also those that do not fit */
    const char *field[PZ_ROW_FIELDS]; /* "" beyond the last */
    bool has_comma;                   /* between its fields, or as a stray decimal mark */
    char *text;                       /* owns the fields */
} pz_text_row;

typedef struct {
    char *name; /* for messages */
    pz_text_row *rows;
    size_t count, capacity;
} pz_rows;

/* The caller releases `rows` whether or not this fails. */
pz_status pz_rows_read(const char *path, pz_rows *rows, pz_error *err);
void pz_rows_release(pz_rows *rows);

/* Passes `status` on, and if it is a failure puts the file and the row's line in its message. */
pz_status pz_row_locate(const pz_rows *rows, const pz_text_row *row, pz_status status,
                        pz_error *err);

/* True for a row that is mostly words, as a title or the names of columns are. */
bool pz_row_is_heading(const pz_text_row *row);

/* Finds where the species end: after the last row from `first` on that is not prose. Authors append
 * remarks to their tables, which the listener is told of. */
size_t pz_rows_end_before_prose(const pz_rows *rows, size_t first, const pz_listener *listener);

bool pz_field_is_number(const pz_text_row *row, int index);
bool pz_field_is_integer(const pz_text_row *row, int index);

/* These read one field as a finite number. `what` names the field in the message. */
pz_status pz_row_real(const pz_text_row *row, int index, const char *what, double *value,
                      pz_error *err);
pz_status pz_row_integer(const pz_text_row *row, int index, const char *what, int32_t *value,
                         pz_error *err);

#endif
