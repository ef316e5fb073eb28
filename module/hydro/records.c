#include "module/hydro/records.h"

#include "config/names.h"
#include "config/text/fields.h"
#include "config/text/stream.h"
#include "core/base/base.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_TITLES = 32,
    KEPT_COMMENTS = 1000,
    KEPT_LENGTH = 4096,
    LABEL_COLUMN = 23,
    SPARE_NAMES = 7
};

pz_excerpt pz_excerpt_of(const char *text, size_t length) {
    pz_excerpt excerpt = {{0}};
    for (size_t i = 0; i < length && i + 1 < sizeof excerpt.text; i++)
        excerpt.text[i] = text[i] >= ' ' && text[i] <= '~' ? text[i] : '?';
    return excerpt;
}

/* A damaged row must not pass for a title. It shows two of three signs: it starts with a number,
 * it has three numbers, and half of its fields are numbers. */
static pz_status is_title(const char *line, bool *title, pz_error *err) {
    char *copy = strdup(line);
    if (!copy)
        return pz_out_of_memory(err);
    size_t fields = 0, numbers = 0;
    bool leading = false;
    double value;
    for (char *cursor = copy, *field; (field = pz_next_field(&cursor));) {
        fields += *field != '\0';
        numbers += pz_parse_real(field, &value);
        leading |= fields == 1 && numbers == 1;
    }
    free(copy);
    *title = leading + (numbers >= 3) + (2 * numbers >= fields) < 2;
    return PZ_OK;
}

static pz_status keep_line(pz_records *rows, const char *line, bool comment, pz_error *err) {
    const bool late = rows->width > 0;
    pz_header_line **lines = late ? &rows->remarks : &rows->header;
    size_t *count = late ? &rows->remark_count : &rows->header_count;
    if (comment && (*count >= KEPT_COMMENTS || !strchr(line, '#')))
        return PZ_OK;
    PZ_TRY(pz_grow(lines, late ? &rows->remark_capacity : &rows->header_capacity, *count + 1,
                   sizeof **lines, err));
    char *text = strndup(line, KEPT_LENGTH);
    if (!text)
        return pz_out_of_memory(err);
    (*lines)[(*count)++] = (pz_header_line){text, pz_input_line_number(rows->input), comment};
    rows->titles += !comment;
    return PZ_OK;
}

void pz_records_drop_remarks(pz_records *rows) {
    while (rows->remark_count > 0)
        free(rows->remarks[--rows->remark_count].text);
}

/* Files that were joined repeat their titles. */
static bool repeats_title(const pz_records *rows, const char *line) {
    for (size_t i = 0; i < rows->header_count; i++)
        if (!rows->header[i].comment && strcmp(rows->header[i].text, line) == 0)
            return true;
    return false;
}

static const char *cut_short(const pz_records *rows) {
    return pz_input_line_ended(rows->input) ? "" : "; the file seems to be cut short";
}

static pz_status take_words(pz_records *rows, const char *line, pz_row_scan scan, pz_error *err) {
    bool title = false;
    if (rows->width == 0 && rows->titles < MAX_TITLES)
        PZ_TRY(is_title(line, &title, err));
    if (title)
        return keep_line(rows, line, false, err);
    if (rows->width > 0 && repeats_title(rows, line))
        return PZ_OK;
    if (scan.stray_length == 0)
        pz_error_set(err, PZ_BAD_INPUT, "column %zu is empty", scan.count + 1);
    else
        pz_error_set(err, PZ_BAD_INPUT, "column %zu holds \"%s\", which is not a number%s",
                     scan.count + 1, pz_excerpt_of(scan.stray, scan.stray_length).text,
                     cut_short(rows));
    return pz_records_blame(rows, pz_input_line_number(rows->input), err);
}

static pz_status check_width(pz_records *rows, size_t width, size_t line, pz_error *err) {
    if (rows->width == 0) {
        rows->width = width;
        rows->first_line = line;
    }
    rows->widened |= rows->may_widen && width == rows->width + 1;
    if (width == rows->width + rows->widened)
        return PZ_OK;
    if (rows->widened)
        return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: %zu columns, but the row before has %zu%s",
                       rows->name, line, width, rows->width + 1, cut_short(rows));
    const char *hint = width < rows->width ? cut_short(rows) : "";
    if (!*hint && (width % rows->width == 0 || rows->width == 2 * width))
        hint = "; a line end may be missing between cells";
    return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: %zu columns, but line %zu has %zu%s", rows->name,
                   line, width, rows->first_line, rows->width, hint);
}

/* CCAKE 1 names each particle's equation of state among its numbers. Blanks replace the name. */
static bool drop_label(char *line, pz_row_scan scan) {
    static const char *const labels[] = {"table", "default", "tanh_conformal", "conformal",
                                         "conformal_diagonal"};
    for (size_t i = 0; i < PZ_LENGTH(labels) && scan.count == LABEL_COLUMN - 1; i++)
        if (pz_same_name(pz_excerpt_of(scan.stray, scan.stray_length).text, labels[i])) {
            char *label = line + (scan.stray - line);
            const size_t quoted = label[-1] == '"' && label[scan.stray_length] == '"';
            size_t length = scan.stray_length + 2 * quoted;
            label -= quoted;
            length += label[length] == ',' || label[length] == ';';
            memset(label, ' ', length);
            return true;
        }
    return false;
}

/* Reads the next row into rows->row, with its line in c[0]: 0 at the end. */
static pz_status parse_next(pz_records *rows, pz_error *err) {
    for (rows->row[0] = 0.0;;) {
        char *line;
        size_t length;
        PZ_TRY(pz_input_line(rows->input, &line, &length, err));
        if (!line)
            return PZ_OK;
        if (length == 0)
            continue;
        if (pz_has_decimal_commas(line)) {
            pz_turn_commas_to_points(line);
            rows->decimal_commas = true;
        }
        pz_row_scan scan = pz_parse_row(line, length, rows->row + 1, PZ_MAX_COLUMNS);
        if (scan.stray && drop_label(line, scan))
            scan = pz_parse_row(line, length, rows->row + 1, PZ_MAX_COLUMNS);
        const bool quoted_comment = scan.stray && strncmp(scan.stray, "# ", 2) == 0 && *line == '"';
        if (scan.count == 0 && (!scan.stray || quoted_comment)) {
            PZ_TRY(keep_line(rows, line, true, err));
        } else if (scan.stray) {
            PZ_TRY(take_words(rows, line, scan, err));
        } else {
            const size_t number = pz_input_line_number(rows->input);
            rows->row[0] = number;
            if (scan.count < PZ_MAX_COLUMNS)
                rows->row[scan.count + 1] = 0.0;
            return check_width(rows, scan.count, number, err);
        }
    }
}

static size_t stride(const pz_records *rows) {
    return 1 + (rows->width < PZ_MAX_COLUMNS ? rows->width + 1 : PZ_MAX_COLUMNS);
}

static size_t record_size(pz_storage storage, size_t width) {
    return width * (storage == PZ_FLOAT32 ? sizeof(float) : sizeof(double));
}

pz_status pz_records_look_ahead(pz_records *rows, size_t count, pz_error *err) {
    if (rows->binary) {
        const size_t wanted = count * record_size(PZ_FLOAT32, PZ_MAX_COLUMNS);
        PZ_TRY(pz_input_peek(rows->input, wanted, &rows->bytes, &rows->ahead_count, err));
        rows->all_ahead = rows->ahead_count < wanted;
        return PZ_OK;
    }
    while (rows->ahead_count < count && !rows->all_ahead) {
        PZ_TRY(parse_next(rows, err));
        rows->all_ahead = rows->row[0] == 0.0;
        if (rows->all_ahead)
            break;
        const size_t size = stride(rows), used = rows->ahead_count * size;
        PZ_TRY(pz_grow(&rows->ahead, &rows->ahead_capacity, used + size, sizeof(double), err));
        memcpy(rows->ahead + used, rows->row, size * sizeof(double));
        rows->ahead_count++;
    }
    return PZ_OK;
}

static bool look_up(const char *path, struct stat *info) {
    const bool piped = strcmp(path, "-") == 0 || strcmp(path, pz_shown_name("-")) == 0;
    return (piped ? fstat(STDIN_FILENO, info) : stat(path, info)) == 0 && S_ISREG(info->st_mode);
}

bool pz_records_changed(const pz_records *rows) {
    struct stat now;
    if (!rows->input || !rows->is_file)
        return false;
    return !look_up(rows->name, &now) || now.st_size != rows->opened.st_size ||
           now.st_mtime != rows->opened.st_mtime;
}

pz_status pz_records_open(pz_records *rows, const char *path, pz_error *err) {
    *rows = (pz_records){0};
    rows->is_file = look_up(path, &rows->opened);
    PZ_TRY(pz_input_open(path, &rows->input, err));
    rows->name = pz_input_name(rows->input);
    rows->binary = pz_input_is_binary(rows->input);
    PZ_TRY(pz_records_look_ahead(rows, 1, err));
    rows->empty = rows->ahead_count == 0;
    return PZ_OK;
}

void pz_records_close(pz_records *rows) {
    for (size_t i = 0; i < rows->header_count; i++)
        free(rows->header[i].text);
    free(rows->header);
    pz_records_drop_remarks(rows);
    free(rows->remarks);
    free(rows->ahead);
    pz_input_close(rows->input);
    *rows = (pz_records){0};
}

static void decode(const unsigned char *record, pz_storage storage, size_t width, pz_columns c) {
    if (storage == PZ_FLOAT64) {
        memcpy(c + 1, record, width * sizeof(double));
        return;
    }
    for (size_t i = 0; i < width; i++) {
        float value;
        memcpy(&value, record + i * sizeof value, sizeof value);
        c[i + 1] = value;
    }
}

size_t pz_records_peek(const pz_records *rows, pz_storage storage, size_t width, size_t index,
                       pz_columns c) {
    const size_t size = rows->binary ? record_size(storage, width) : 1;
    if ((index + 1) * size > rows->ahead_count)
        return 0;
    if (rows->binary) {
        decode(rows->bytes + index * size, storage, width, c);
        return index + 1;
    }
    memcpy(c, rows->ahead + index * stride(rows), stride(rows) * sizeof(double));
    return (size_t)c[0];
}

bool pz_records_end_cut(const pz_records *rows, pz_storage storage, size_t width) {
    return rows->binary && rows->all_ahead && rows->ahead_count % record_size(storage, width) != 0;
}

static pz_status next_record(pz_records *rows, pz_storage storage, size_t width, const double **c,
                             pz_error *err) {
    const size_t wanted = record_size(storage, width);
    const unsigned char *record;
    size_t size;
    PZ_TRY(pz_input_peek(rows->input, wanted, &record, &size, err));
    if (size == 0)
        return PZ_OK;
    rows->place++;
    if (size < wanted) {
        pz_error_set(err, PZ_BAD_INPUT, "the file is cut short after %zu of its %zu bytes", size,
                     wanted);
        return pz_records_blame(rows, rows->place, err);
    }
    decode(record, storage, width, rows->row);
    pz_input_skip(rows->input, size);
    *c = rows->row;
    return PZ_OK;
}

pz_status pz_records_next(pz_records *rows, pz_storage storage, size_t width, const double **c,
                          pz_error *err) {
    *c = NULL;
    if (rows->binary)
        return next_record(rows, storage, width, c, err);
    const double *row = rows->row;
    if (rows->ahead_used < rows->ahead_count)
        row = rows->ahead + rows->ahead_used++ * stride(rows);
    else
        PZ_TRY(parse_next(rows, err));
    if (row[0] != 0.0) {
        rows->place = (size_t)row[0];
        *c = rows->last = row;
    }
    return PZ_OK;
}

pz_status pz_records_blame(const pz_records *rows, size_t place, pz_error *err) {
    if (rows->binary)
        pz_error_prefix(err, "%s: record %zu", rows->name, place);
    else
        pz_error_prefix(err, "%s:%zu", rows->name, place);
    return PZ_BAD_INPUT;
}

size_t pz_first_not_finite(const double *c, size_t width) {
    for (size_t i = 1; i <= width; i++)
        if (!isfinite(c[i]))
            return i;
    return 0;
}

bool pz_value_in_line(const char *line, const char *key, double *value) {
    static const char gaps[] = "#\"; \t,\xc2\xa0", ends[] = "#\"; \t,=\xc2\xa0";
    for (const char *p = line; *p;) {
        p += strspn(p, ends);
        const size_t length = strcspn(p, ends);
        const bool found = pz_same_name(pz_excerpt_of(p, length).text, key);
        p += length + strspn(p + length, gaps);
        if (!found || *p != '=')
            continue;
        p += strspn(p, ends);
        pz_excerpt number = pz_excerpt_of(p, strcspn(p, "#\"; \t\xc2\xa0"));
        if (number.text[0] && !strchr(number.text, '.'))
            pz_turn_commas_to_points(number.text);
        number.text[strcspn(number.text, ",")] = '\0';
        return pz_parse_real(number.text, value);
    }
    return false;
}

double pz_records_header_value(const pz_records *rows, const char *key) {
    double value;
    for (size_t i = 0; i < rows->header_count; i++)
        if (pz_value_in_line(rows->header[i].text, key, &value))
            return value;
    return 0.0;
}

static bool parts_words(const char *line, const char *p) {
    return p > line && *p == ' ' && !strchr(",; \"", p[-1]) && !strchr(",; \"", p[1]);
}

/* Where commas or semicolons separate the names, a name may be written as two words. */
static void join_words(char *line) {
    size_t separators = 0, blanks = 0;
    for (const char *p = line; *p; p++) {
        separators += *p == ',' || *p == ';';
        blanks += parts_words(line, p);
    }
    for (char *p = line; *p && separators >= blanks; p++)
        if (parts_words(line, p))
            *p = '_';
}

void pz_split_names(const pz_header_line *line, pz_header_names *names) {
    char copy[KEPT_LENGTH + 1], *cursor = copy;
    snprintf(copy, sizeof copy, "%s", line->text + strspn(line->text, "# "));
    copy[strcspn(copy, "#")] = '\0';
    names->line = line;
    join_words(copy);
    names->count = 0;
    const char *name;
    for (size_t i = 0; (name = pz_next_field(&cursor)); i++) {
        if (i < PZ_MAX_COLUMNS)
            names->of[i] = pz_excerpt_of(name, strlen(name));
        names->count = *name ? i + 1 : names->count;
    }
}

void pz_records_names(const pz_records *rows, pz_header_names *names) {
    for (size_t i = rows->header_count; i-- > 0 && rows->width > 0;) {
        pz_split_names(&rows->header[i], names);
        if (names->count >= rows->width && names->count <= rows->width + SPARE_NAMES &&
            names->count <= PZ_MAX_COLUMNS)
            return;
    }
    names->line = NULL;
}
