#include "config/text/fields.h"

#include "config/text/decimal.h"
#include "core/base/memory.h"

#include <math.h>

typedef struct {
    const char *first, *last;
} span;

/* The length of the blank at `p`, or 0. Text pasted from a web page has no-break spaces. */
static size_t blank_at(const char *p) {
    if (*p == ' ' || (*p >= '\t' && *p <= '\r'))
        return 1;
    return p[0] == '\xc2' && p[1] == '\xa0' ? 2 : 0;
}

const char *pz_skip_blanks(const char *p) {
    for (size_t length; (length = blank_at(p)) > 0;)
        p += length;
    return p;
}

static bool is_separator(char c) {
    return c == ',' || c == ';';
}

/* What spreadsheets and old Windows programs write for a failed number, as in "#DIV/0!" and
 * "1.#INF", must not pass for a comment. */
static bool is_failed_number(const char *p) {
    static const char *const marks[] = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!",
                                        "#VALUE!", "#INF", "#IND",   "#QNAN",  "#SNAN"};
    for (size_t i = 0; i < PZ_LENGTH(marks); i++) {
        const size_t length = strlen(marks[i]);
        if (strncmp(p, marks[i], length) == 0 && strchr(",;\"0 \t", p[length]))
            return true;
    }
    return false;
}

static inline bool ends_line(const char *p) {
    return *p == '\0' || (*p == '#' && !is_failed_number(p));
}

static bool ends_field(const char *p) {
    return is_separator(*p) || ends_line(p) || blank_at(p);
}

static const char *skip_separator(const char *p) {
    p = pz_skip_blanks(p);
    return is_separator(*p) ? pz_skip_blanks(p + 1) : p;
}

/* Finds the field at `p`, which is no blank, and returns where the next one starts. */
static const char *find_field(const char *p, span *field) {
    const char *quote = *p == '"' ? strchr(p + 1, '"') : NULL;
    if (quote) {
        *field = (span){p + 1, quote};
        p = quote + 1;
    } else {
        field->first = p;
        while (!ends_field(p))
            p++;
        field->last = p;
    }
    return skip_separator(p);
}

char *pz_next_field(char **cursor) {
    char *line = *cursor;
    const char *p = pz_skip_blanks(line);
    if (ends_line(p))
        return NULL;
    span field;
    *cursor = line + (find_field(p, &field) - line);
    line[field.last - line] = '\0';
    return line + (field.first - line);
}

/* Compares ASCII letters of either case; strncasecmp would ask the locale. */
static bool spells(span field, const char *word) {
    for (; field.first < field.last && *word; field.first++, word++)
        if ((*field.first | 0x20) != *word)
            return false;
    return field.first == field.last && !*word;
}

static bool parse_field(span field, const char *end, double *value) {
    double number = 0.0;
    double sign = 1.0;
    if (strncmp(field.first, "\xe2\x88\x92", 3) == 0 && pz_is_digit(field.first[3])) {
        field.first += 3; /* the typographic minus */
        sign = -1.0;
    }
    if (pz_scan_decimal(field.first, end, &number) != field.last) {
        sign = *field.first == '-' ? -1.0 : 1.0;
        field.first += *field.first == '-' || *field.first == '+';
        if (spells(field, "inf") || spells(field, "infinity"))
            number = INFINITY;
        else if (spells(field, "nan"))
            number = NAN;
        else
            return false;
    }
    *value = sign * number;
    return true;
}

bool pz_parse_real(const char *text, double *value) {
    const char *end = text + strlen(text);
    return parse_field((span){text, end}, end, value);
}

bool pz_parse_integer(const char *text, int64_t *value) {
    const bool negative = *text == '-';
    text += negative || *text == '+';
    int64_t number = 0;
    do {
        const int digit = *text - '0';
        if (!pz_is_digit(*text) || __builtin_mul_overflow(number, 10, &number) ||
            __builtin_add_overflow(number, negative ? -digit : digit, &number))
            return false;
    } while (*++text);
    *value = number;
    return true;
}

bool pz_parse_int32(const char *text, int32_t *value) {
    double real;
    if (!pz_parse_real(text, &real) || !(fabs(real) <= INT32_MAX) || real != trunc(real))
        return false;
    *value = (int32_t)real;
    return true;
}

static inline const char *skip_padding(const char *p, const char *end) {
    while (end - p >= 4 && memcmp(p, "    ", 4) == 0)
        p += 4;
    while (*p == ' ' || *p == '\t')
        p++;
    return p;
}

/* The fast way through plain numbers. Stops at anything else, and returns where that starts. */
static const char *parse_plain(const char *p, const char *end, double *values, size_t capacity,
                               size_t *count) {
    double *value = values;
    for (; value < values + capacity; value++) {
        if (*p <= ' ')
            p = skip_padding(p, end);
        if (p[0] == '0' && p[1] == ' ') { /* whole columns are zero, so this is predictable */
            *value = 0.0;
            p += 2;
            continue;
        }
        const char *after = pz_scan_decimal(p, end, value);
        if (!after || (*after != ' ' && !ends_field(after)))
            break;
        p = *after == ' ' ? after + 1 : after;
        if (*after != ' ' && is_separator(*after) && pz_is_digit(after[1 + (after[1] == '-')]))
            p++;
    }
    *count = value - values;
    return p;
}

pz_row_scan pz_parse_row(const char *line, size_t length, double *values, size_t capacity) {
    const char *end = line + length;
    pz_row_scan scan = {0};
    const char *p = parse_plain(line, end, values, capacity, &scan.count);
    /* The fast way takes no separator unless a number follows. */
    for (p = scan.count > 0 ? skip_separator(p) : pz_skip_blanks(p); !ends_line(p); scan.count++) {
        span field;
        double value;
        p = find_field(p, &field);
        if (field.first == field.last && ends_line(p + strspn(p, ",;\" \t")))
            break;
        if (!parse_field(field, end, &value))
            return (pz_row_scan){scan.count, field.first, field.last - field.first};
        if (scan.count < capacity)
            values[scan.count] = value;
    }
    return scan;
}

bool pz_has_decimal_commas(const char *line) {
    bool comma = false, other_separator = false;
    line += strspn(line, " \t");
    for (const char *p = line; *p && *p != '#'; p++) {
        if (*p == '.')
            return false;
        if (p > line && pz_is_digit(p[1])) {
            comma |= *p == ',' && pz_is_digit(p[-1]);
            other_separator |= strchr("; \t\"", *p) != NULL;
        }
        other_separator |= p > line && p[1] == '-' && strchr("; \t\"", *p);
    }
    return comma && other_separator;
}

void pz_turn_commas_to_points(char *line) {
    for (char *p = strchr(line + 1, ','); p; p = strchr(p + 1, ','))
        if (pz_is_digit(p[-1]) && pz_is_digit(p[1]))
            *p = '.';
}
