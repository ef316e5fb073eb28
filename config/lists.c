#include "config/lists.h"

#include "config/numbers.h"
#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "core/base/memory.h"

#include <particlize/gas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A list in XML may run over several lines. */
static void join_lines(char *text) {
    while ((text = strpbrk(text, "\r\n")))
        *text = ' ';
}

static pz_status add_codes(char *line, pz_code_list *list, size_t *capacity, pz_error *err) {
    for (const char *field; (field = pz_next_field(&line));) {
        int32_t code;
        if (!field[0])
            continue;
        if (!pz_parse_int32(field, &code) || code == 0)
            return pz_fail(err, PZ_BAD_SETTING, "'%.80s' is not a PDG code", field);
        if (list->count == PZ_MAX_SPECIES)
            return pz_fail(err, PZ_BAD_SETTING, "a list may have at most %d codes", PZ_MAX_SPECIES);
        PZ_TRY(pz_grow(&list->codes, capacity, list->count + 1, sizeof *list->codes, err));
        list->codes[list->count++] = code;
    }
    return PZ_OK;
}

/* A line of words alone. One with a digit may be a mistyped code, and must not be passed over. */
static bool is_title(const char *line) {
    return strcspn(line, "0123456789#") == strcspn(line, "#");
}

typedef struct {
    pz_code_list *list;
    size_t capacity;
    bool begun; /* by a line that is neither blank nor a comment */
} growing_list;

static pz_status add_line(void *context, pz_line line, pz_error *err) {
    growing_list *codes = context;
    const bool first = !codes->begun && !strchr("#", *pz_skip_blanks(line.text));
    codes->begun |= first;
    if (first && is_title(line.text))
        return PZ_OK;
    return add_codes(line.text, codes->list, &codes->capacity, err);
}

static pz_status load_codes(const char *path, pz_code_list *list, pz_error *err) {
    if (access(path, F_OK) != 0)
        return pz_fail(err, PZ_BAD_SETTING, "'%s' is neither a list of PDG codes nor a file", path);
    PZ_TRY(pz_each_line(path, add_line, &(growing_list){.list = list}, err));
    return list->count > 0 ? PZ_OK : pz_fail(err, PZ_BAD_INPUT, "%s holds no PDG codes", path);
}

pz_status pz_parse_codes(char *text, const char *folder, pz_value *value, pz_error *err) {
    pz_code_list *list = &value->as.codes;
    list->given = true;
    if (text[strspn(text, "0123456789+-,; \t\r\n")] == '\0') {
        size_t capacity = 0;
        join_lines(text);
        PZ_TRY(add_codes(text, list, &capacity, err));
    } else {
        value->file = pz_path_from(folder, text);
        if (!value->file)
            return pz_out_of_memory(err);
        PZ_TRY(load_codes(value->file, list, err));
    }
    if (list->count == 0)
        return pz_fail(err, PZ_BAD_SETTING, "the list has no PDG codes");

    char *end = value->text = malloc(list->count * sizeof ",-2147483647");
    if (!end)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < list->count; i++)
        end += sprintf(end, i > 0 ? ",%d" : "%d", list->codes[i]);
    return PZ_OK;
}

static char *trimmed(char *text) {
    size_t length;
    text += pz_trim(text, &length) - text;
    text[length] = '\0';
    return text;
}

static pz_status parse_bins(const pz_row *row, char *text, pz_value *value, pz_error *err) {
    pz_grid *grid = &value->as.grid;
    char *low = strsep(&text, ":");
    char *high = strsep(&text, ":");
    if (!text || strchr(text, ':'))
        return pz_fail(err, PZ_BAD_SETTING, "bins are written low:high:count, as in 0:3:30");
    PZ_TRY(pz_read_real(trimmed(low), row->low, row->high, &grid->low, err));
    PZ_TRY(pz_read_real(trimmed(high), row->low, row->high, &grid->high, err));
    if (grid->low >= grid->high)
        return pz_fail(err, PZ_BAD_SETTING, "in low:high:count, low must be below high");
    uint64_t count;
    if (!pz_read_whole(trimmed(text), &count) || count < 1 || count > PZ_MAX_BINS)
        return pz_fail(err, PZ_BAD_SETTING, "'%.80s' is not a number of bins from 1 to %d", text,
                       PZ_MAX_BINS);
    grid->binned = true;
    grid->count = count;

    value->text = malloc((size_t)3 * PZ_NUMERAL_SIZE);
    if (!value->text)
        return pz_out_of_memory(err);
    sprintf(value->text, "%s:%s:%zu", pz_numeral_of(grid->low).text, pz_numeral_of(grid->high).text,
            grid->count);
    return PZ_OK;
}

static pz_status parse_points(const pz_row *row, char *text, pz_value *value, pz_error *err) {
    pz_grid *grid = &value->as.grid;
    size_t capacity = 0;
    join_lines(text);
    if (pz_has_decimal_commas(text))
        return pz_fail(err, PZ_BAD_SETTING,
                       "the commas in '%.80s' may be decimal marks or separators; the decimal "
                       "mark is a point, and whole numbers need one kind of separator",
                       text);
    for (const char *field; (field = pz_next_field(&text)); grid->count++) {
        if (grid->count == PZ_MAX_BINS)
            return pz_fail(err, PZ_BAD_SETTING, "a grid may have at most %d points", PZ_MAX_BINS);
        PZ_TRY(pz_grow(&grid->points, &capacity, grid->count + 1, sizeof *grid->points, err));
        PZ_TRY(pz_read_real(field, row->low, row->high, &grid->points[grid->count], err));
    }
    if (grid->count == 0)
        return pz_fail(err, PZ_BAD_SETTING, "the grid has no points");

    char *end = value->text = malloc(grid->count * PZ_NUMERAL_SIZE);
    if (!end)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < grid->count; i++)
        end += sprintf(end, i > 0 ? ",%s" : "%s", pz_numeral_of(grid->points[i]).text);
    return PZ_OK;
}

pz_status pz_parse_grid(const pz_row *row, char *text, pz_value *value, pz_error *err) {
    value->as.grid.given = true;
    return strchr(text, ':') ? parse_bins(row, text, value, err)
                             : parse_points(row, text, value, err);
}
