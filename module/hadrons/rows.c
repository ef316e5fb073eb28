#include "module/hadrons/rows.h"

#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "core/base/memory.h"
#include "core/gas/particles.h"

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

bool pz_row_is_heading(const pz_text_row *row) {
    const int count = row->count < PZ_ROW_FIELDS ? row->count : PZ_ROW_FIELDS;
    int numbers = 0;
    for (int i = 0; i < count; i++) {
        double value;
        numbers += pz_parse_real(row->field[i], &value);
    }
    return 2 * numbers <= count;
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
