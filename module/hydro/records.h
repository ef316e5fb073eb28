/* A file as a header and rows of numbers, text or binary, with a look ahead for detection. */
#ifndef PZ_HYDRO_RECORDS_H
#define PZ_HYDRO_RECORDS_H

#include "config/text/lines.h"

#include <sys/stat.h>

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
    bool may_widen, widened;  /* later rows may have one more column, and one has had it */
    size_t place;             /* the line or record of the last row returned, from 1 */

    /* Looked at and not yet returned: bytes, or text rows that have their line in c[0]. */
    const unsigned char *bytes;
    double *ahead;
    size_t ahead_count, ahead_capacity, ahead_used;
    bool all_ahead; /* the look ahead reaches the end of the file */
    pz_columns row;
    const double *last; /* the last row of text that was returned */

    bool is_file; /* and not a pipe */
    struct stat opened;
} pz_records;

/* Reads up to the first row. Close the rows even after a failure. */
pz_status pz_records_open(pz_records *rows, const char *path, pz_error *err);
void pz_records_close(pz_records *rows);

/* Whether the file has been written to since it was opened. */
bool pz_records_changed(const pz_records *rows);

/* Makes the first `count` rows, or as many as there are, available to pz_records_peek. */
pz_status pz_records_look_ahead(pz_records *rows, size_t count, pz_error *err);

/* Copies the row with the given index, and returns its line or record; 0 if there is none. */
size_t pz_records_peek(const pz_records *rows, pz_storage storage, size_t width, size_t index,
                       pz_columns c);

/* Whether the file is known to end in the middle of a record. */
bool pz_records_end_cut(const pz_records *rows, pz_storage storage, size_t width);

/* The next row, valid until the next call; NULL at the end. A row of text is followed by a zero. */
pz_status pz_records_next(pz_records *rows, pz_storage storage, size_t width, const double **c,
                          pz_error *err);

/* Puts the file and the line or record in front of the message, and returns PZ_BAD_INPUT. */
pz_status pz_records_blame(const pz_records *rows, size_t place, pz_error *err);

/* The first column of a row that is not finite; 0 if there is none. */
size_t pz_first_not_finite(const double *c, size_t width);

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

/* The names that a line of the header gives to the columns. */
typedef struct {
    const pz_header_line *line; /* NULL if no line does */
    size_t count;
    pz_excerpt of[PZ_MAX_COLUMNS];
} pz_header_names;

void pz_split_names(const pz_header_line *line, pz_header_names *names);

/* Finds the last line, comment or not, that has a name for each column. It may have a few more,
 * since columns that are empty at the end of a row do not count. */
void pz_records_names(const pz_records *rows, pz_header_names *names);

#endif
