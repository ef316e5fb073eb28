/* Splitting a line and reading its numbers, whatever the process's locale. */
#ifndef PZ_TEXT_FIELDS_H
#define PZ_TEXT_FIELDS_H

#include <particlize/base.h>

/* Passes white space, which includes the no-break space. */
const char *pz_skip_blanks(const char *p);

/* Cuts the next field out of the line at `*cursor`, in place, and moves the cursor on. Blanks,
 * tabs, commas and semicolons separate fields, and '#' starts a comment (but for a spreadsheet's
 * "#N/A" and the like). NULL after the last field;
 * "" for an empty one, as between two commas. Double quotes around a field are dropped. */
char *pz_next_field(char **cursor);

/* True if the whole text is one number. Takes a leading '+' and Fortran's exponents (1.0D-3,
 * 1.0-103). "nan" and "inf" are numbers here: the caller checks for them. */
bool pz_parse_real(const char *text, double *value);
bool pz_parse_integer(const char *text, int64_t *value);
/* Also as spreadsheets and NumPy write one: 211.0 or 2.11e+02. */
bool pz_parse_int32(const char *text, int32_t *value);

typedef struct {
    size_t count;      /* numbers read, which may be more than were stored */
    const char *stray; /* the field that is not a number, at which reading stopped; or NULL */
    size_t stray_length;
} pz_row_scan;

/* Reads all the fields of a NUL-terminated line as numbers, in one fast pass that leaves the line
 * as it was, and stores the first `capacity`. Empty fields at the end do not count. */
pz_row_scan pz_parse_row(const char *line, size_t length, double *values, size_t capacity);

/* A row without any point, whose fields are set apart by something else than bare commas, has
 * commas for points. */
bool pz_has_decimal_commas(const char *line);

/* Changes each comma between two digits. The line must not be empty. */
void pz_turn_commas_to_points(char *line);

#endif
