/* A file as a header and rows of numbers, text or binary, with a look ahead for detection. */
#ifndef PZ_HYDRO_RECORDS_H
#define PZ_HYDRO_RECORDS_H

#include "config/text/lines.h"

enum { PZ_MAX_COLUMNS = 74 };

typedef enum { PZ_TEXT, PZ_FLOAT32, PZ_FLOAT64 } pz_storage;

/* Room for a row whose first column is c[1]. */
typedef double pz_columns[PZ_MAX_COLUMNS + 1];

/* A line before the first row: a comment, or else a title or the names of the columns. */
typedef struct {
    char *text;
    size_t number;
    bool comment;
} pz_header_line;

typedef struct {
    pz_input *input;
    const char *name;
    bool binary, empty, decimal_commas;
    pz_header_line *header;
    size_t header_count, header_capacity, titles;
    pz_header_line *remarks; /* comments after the first row, until they are dropped */
    size_t remark_count, remark_capacity;
    size_t width, first_line; /* of a text file's first row, which may be too wide to be held */
    size_t place;             /* the line or record of the last row returned, from 1 */

    /* Looked at and not yet returned: bytes, or text rows that have their line in c[0]. */
    const unsigned char *bytes;
    double *ahead;
    size_t ahead_count, ahead_capacity, ahead_used;
    bool all_ahead; /* the look ahead reaches the end of the file */
    pz_columns row;
} pz_records;

/* Reads up to the first row. Close the rows even after a failure. */
pz_status pz_records_open(pz_records *rows, const char *path, pz_error *err);
void pz_records_close(pz_records *rows);

/* Makes the first `count` rows, or as many as there are, available to pz_records_peek. */
pz_status pz_records_look_ahead(pz_records *rows, size_t count, pz_error *err);

/* Copies the row with the given index, and returns its line or record; 0 if there is none. */
size_t pz_records_peek(const pz_records *rows, pz_storage storage, size_t width, size_t index,
                       pz_columns c);

/* Whether the file is known to end in the middle of a record. */
bool pz_records_end_cut(const pz_records *rows, pz_storage storage, size_t width);

/* The next row, valid until the next call; NULL at the end. */
pz_status pz_records_next(pz_records *rows, pz_storage storage, size_t width, const double **c,
                          pz_error *err);

/* Puts the file and the line or record in front of the message, and returns PZ_BAD_INPUT. */
pz_status pz_records_blame(const pz_records *rows, size_t place, pz_error *err);

void pz_records_drop_remarks(pz_records *rows);

/* Whether the line has "<key> =", in any letter case, and a number after it. */
bool pz_value_in_line(const char *line, const char *key, double *value);

/* The first such number in the header; 0 if there is none. */
double pz_records_header_value(const pz_records *rows, const char *key);

/* The start of some text from a file, made safe to show in a message. */
typedef struct {
    char text[48];
} pz_excerpt;

pz_excerpt pz_excerpt_of(const char *text, size_t length);

#endif
