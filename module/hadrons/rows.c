#include "module/hadrons/rows.h"

#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "core/base/base.h"
#include "core/gas/gas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ROWS = PZ_MAX_SPECIES + PZ_MAX_CHANNELS, MAX_ROW_BYTES = 1024 };

/* Empty fields at the end of a row, as spreadsheets leave them, do not count. */
static void split(pz_text_row *row) {
    char *cursor = row->text;
    for (int i = 0; i < PZ_ROW_FIELDS; i++)
        row->field[i] = "";
    const char *field;
    for (int i = 0; (field = pz_next_field(&cursor)); i++) {
        if (i < PZ_ROW_FIELDS)
            row->field[i] = field;
        if (*field)
            row->count = i + 1;
    }
}

static pz_status add_row(void *context, pz_line line, pz_error *err) {
    pz_rows *rows = context;
    if (strlen(line.text) != line.length)
        return pz_fail(err, PZ_BAD_INPUT, "binary data, where a hadron table has text");
    const size_t length = strcspn(line.text, "#");
    if (length > MAX_ROW_BYTES || rows->count == MAX_ROWS)
        return pz_fail(err, PZ_BAD_INPUT, "a hadron table may have at most %d rows of %d bytes",
                       MAX_ROWS, MAX_ROW_BYTES);
    PZ_TRY(pz_grow(&rows->rows, &rows->capacity, rows->count + 1, sizeof *rows->rows, err));
    pz_text_row row = {.line = line.number, .text = strndup(line.text, length)};
    if (!row.text)
        return pz_out_of_memory(err);
    if (pz_has_decimal_commas(row.text))
        pz_turn_commas_to_points(row.text);
    row.has_comma = strchr(row.text, ',') != NULL;
    split(&row);
    if (row.count > 0)
        rows->rows[rows->count++] = row;
    else
        free(row.text);
    return PZ_OK;
}

pz_status pz_rows_read(const char *path, pz_rows *rows, pz_error *err) {
    *rows = (pz_rows){.name = strdup(pz_shown_name(path))};
    return rows->name ? pz_each_line(path, add_row, rows, err) : pz_out_of_memory(err);
}

void pz_rows_release(pz_rows *rows) {
    for (size_t i = 0; i < rows->count; i++)
        free(rows->rows[i].text);
    free(rows->rows);
    free(rows->name);
}

pz_status pz_row_locate(const pz_rows *rows, const pz_text_row *row, pz_status status,
                        pz_error *err) {
    if (status != PZ_OK)
        pz_error_prefix(err, "%s:%zu", rows->name, row->line);
    return status;
}

bool pz_field_is_number(const pz_text_row *row, int index) {
    double value;
    return pz_parse_real(row->field[index], &value);
}

bool pz_field_is_integer(const pz_text_row *row, int index) {
    int32_t value;
    return pz_parse_int32(row->field[index], &value);
}

bool pz_row_is_heading(const pz_text_row *row) {
    const int count = row->count < PZ_ROW_FIELDS ? row->count : PZ_ROW_FIELDS;
    int numbers = 0;
    for (int i = 0; i < count; i++)
        numbers += pz_field_is_number(row, i);
    return 2 * numbers <= count;
}

/* A code and a name alone are the start of a species that was cut off, and must be refused. */
static bool is_prose(const pz_text_row *row) {
    return pz_row_is_heading(row) && !(row->count == 2 && pz_field_is_integer(row, 0));
}

size_t pz_rows_end_before_prose(const pz_rows *rows, size_t first, const pz_listener *listener) {
    size_t end = rows->count;
    /* Below the first line of prose, a row of fewer than five fields cannot be a lost species. */
    for (size_t i = rows->count - 1; i > first; i--) {
        if (is_prose(&rows->rows[i]))
            end = i;
        else if (rows->rows[i].count >= 5)
            break;
    }
    if (end < rows->count)
        pz_notify(listener, PZ_NOTE, "%s: taking all from line %zu on as remarks", rows->name,
                  rows->rows[end].line);
    return end;
}

pz_status pz_row_real(const pz_text_row *row, int index, const char *what, double *value,
                      pz_error *err) {
    if (pz_parse_real(row->field[index], value) && isfinite(*value))
        return PZ_OK;
    return pz_fail(err, PZ_BAD_INPUT, "the %s is \"%.40s\", must be a finite number", what,
                   row->field[index]);
}

pz_status pz_row_integer(const pz_text_row *row, int index, const char *what, int32_t *value,
                         pz_error *err) {
    if (!pz_parse_int32(row->field[index], value))
        return pz_fail(err, PZ_BAD_INPUT, "the %s is \"%.40s\", must be a 32-bit integer", what,
                       row->field[index]);
    return PZ_OK;
}
