#include "config/lists.h"

#include "config/numbers.h"
#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "core/base/memory.h"

#include <particlize/gas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A list in XML may run over several lines. */
static void join_lines(char *text) {
    while ((text = strpbrk(text, "\r\n")))
        *text = ' ';
}

typedef struct {
    const pz_vocabulary *vocabulary;
    pz_code_list *list;
    size_t capacity;
    bool begun; /* by a line that is neither blank nor a comment */
} growing_list;

static pz_status add_codes(growing_list *growing, char *line, pz_error *err) {
    pz_code_list *list = growing->list;
    for (const char *field; (field = pz_next_field(&line));) {
        int32_t code;
        if (!field[0])
            continue;
        if (!pz_parse_int32(field, &code))
            code = growing->vocabulary->species_code(field);
        if (code == 0)
            return pz_fail(err, PZ_BAD_SETTING,
                           "'%.80s' is not a PDG code, nor a name such as pi+, K-, p or Lambda",
                           field);
        if (list->count == PZ_MAX_SPECIES)
            return pz_fail(err, PZ_BAD_SETTING, "a list may have at most %d codes", PZ_MAX_SPECIES);
        PZ_TRY(
            pz_grow(&list->codes, &growing->capacity, list->count + 1, sizeof *list->codes, err));
        list->codes[list->count++] = code;
    }
    return PZ_OK;
}

static bool starts_with_name(const pz_vocabulary *vocabulary, const char *line) {
    char word[64];
    line = pz_skip_blanks(line);
    snprintf(word, sizeof word, "%.*s", (int)strcspn(line, ",;# \t\r\n"), line);
    return vocabulary->species_code(word) != 0;
}

/* A title has words alone. A line with a digit may be a mistyped code, and must not be passed
 * over. */
static bool is_title(const pz_vocabulary *vocabulary, const char *line) {
    return strcspn(line, "0123456789#") == strcspn(line, "#") &&
           !starts_with_name(vocabulary, line);
}

static pz_status add_line(void *context, pz_line line, pz_error *err) {
    growing_list *growing = context;
    const bool first = !growing->begun && !strchr("#", *pz_skip_blanks(line.text));
    growing->begun |= first;
    if (first && is_title(growing->vocabulary, line.text))
        return PZ_OK;
    return add_codes(growing, line.text, err);
}

static pz_status load_codes(growing_list *growing, const char *path, pz_error *err) {
    if (access(path, F_OK) != 0)
        return pz_fail(err, PZ_BAD_SETTING,
                       "'%s' is neither a list of PDG codes nor a file, nor a name such as pi+, "
                       "K-, p or Lambda",
                       path);
    PZ_TRY(pz_each_line(path, add_line, growing, err));
    return growing->list->count > 0 ? PZ_OK
                                    : pz_fail(err, PZ_BAD_INPUT, "%s holds no PDG codes", path);
}

/* A file that exists counts for more than a species of the same name. */
static bool means_file(const pz_vocabulary *vocabulary, const char *text, const char *path) {
    struct stat info;
    if (text[strspn(text, "0123456789+-,; \t\r\n")] == '\0')
        return false;
    if (strchr(text, '/') || (stat(path, &info) == 0 && !S_ISDIR(info.st_mode)))
        return true;
    return !strpbrk(text, ",;") && !starts_with_name(vocabulary, text);
}

pz_status pz_parse_codes(const pz_vocabulary *vocabulary, char *text, const char *folder,
                         pz_value *value, pz_error *err) {
    pz_code_list *list = &value->as.codes;
    growing_list growing = {.vocabulary = vocabulary, .list = list};
    list->given = true;
    value->file = pz_path_from(folder, text);
    if (!value->file)
        return pz_out_of_memory(err);
    if (means_file(vocabulary, text, value->file)) {
        PZ_TRY(load_codes(&growing, value->file, err));
    } else {
        free(value->file);
        value->file = NULL;
        join_lines(text);
        PZ_TRY(add_codes(&growing, text, err));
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

pz_status pz_parse_range(const pz_row *row, char *text, pz_value *value, pz_error *err) {
    pz_grid *grid = &value->as.grid;
    *grid = (pz_grid){.given = true, .binned = true, .count = 1};
    char *low = strsep(&text, ":");
    if (!text || strchr(text, ':'))
        return pz_fail(err, PZ_BAD_SETTING, "a range is written low:high, as in 0:60");
    PZ_TRY(pz_read_real(trimmed(low), row->low, row->high, &grid->low, err));
    PZ_TRY(pz_read_real(trimmed(text), row->low, row->high, &grid->high, err));
    if (grid->low >= grid->high)
        return pz_fail(err, PZ_BAD_SETTING, "in low:high, low must be below high");
    value->text = malloc((size_t)2 * PZ_NUMERAL_SIZE);
    if (!value->text)
        return pz_out_of_memory(err);
    sprintf(value->text, "%s:%s", pz_numeral_of(grid->low).text, pz_numeral_of(grid->high).text);
    return PZ_OK;
}
