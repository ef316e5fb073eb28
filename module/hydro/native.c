/* Reading the native format. */
#include "module/hydro/native.h"

#include "config/names.h"
#include "config/text/fields.h"
#include "module/hydro/layout.h"

#include <stdlib.h>
#include <string.h>

#define FIELD(name) (offsetof(pz_cell, name) / sizeof(double))

/* The words of a comment such as "# particlize surface 1 3+1d". */
typedef struct {
    pz_excerpt words[4];
} signature;

static bool read_signature(const char *line, signature *out) {
    static const char gaps[] = "#\",; \t\xc2\xa0";
    const char *p = line;
    for (int i = 0; i < 4; i++) {
        p += strspn(p, gaps);
        const size_t length = strcspn(p, gaps);
        out->words[i] = pz_excerpt_of(p, length);
        p += length;
    }
    const char *version = out->words[2].text;
    return pz_same_name(out->words[0].text, "particlize") &&
           pz_same_name(out->words[1].text, "surface") && *version >= '0' && *version <= '9';
}

/* The index of the signature among the header's lines; their number if there is none. */
static size_t find_signature(const pz_records *rows, signature *out) {
    size_t i = 0;
    while (i < rows->header_count && !read_signature(rows->header[i].text, out))
        i++;
    return i;
}

static bool announced(const pz_records *rows) {
    signature found;
    return find_signature(rows, &found) < rows->header_count;
}

static pz_status take_signature(const signature *found, pz_reading *reading, pz_error *err) {
    const char *version = found->words[2].text, *kind = found->words[3].text;
    int64_t number;
    if (!pz_parse_integer(version, &number) || number < 1)
        return pz_fail(err, PZ_BAD_INPUT, "\"%s\" is no version of the native format", version);
    if (number > PZ_NATIVE_VERSION)
        return pz_fail(err, PZ_BAD_INPUT,
                       "the file is in version %s of the native format, and this particlize reads "
                       "up to version %d; use a newer particlize",
                       version, PZ_NATIVE_VERSION);
    if (pz_same_name(kind, "boost-invariant"))
        reading->boost_invariant = PZ_ON;
    else if (pz_same_name(kind, "3+1d"))
        reading->boost_invariant = PZ_OFF;
    else
        return pz_fail(err, PZ_BAD_INPUT,
                       "the version must be followed by boost-invariant or 3+1d, not \"%s\"", kind);
    return PZ_OK;
}

static bool states_other_kind(const pz_reading *reading, const char *comment) {
    signature found;
    pz_reading other = *reading;
    return read_signature(comment, &found) && (take_signature(&found, &other, NULL) != PZ_OK ||
                                               other.boost_invariant != reading->boost_invariant);
}

static pz_status find_field(const char *name, size_t *field, pz_error *err) {
    pz_guess guess = {.typed = name};
    for (*field = 0; *field < PZ_CELL_FIELDS; ++*field) {
        if (pz_same_name(name, pz_cell_field_name(*field)))
            return PZ_OK;
        pz_guess_offer(&guess, pz_cell_field_name(*field));
    }
    return pz_fail(err, PZ_BAD_INPUT, "unknown column '%s'%s",
                   pz_excerpt_of(name, strlen(name)).text, pz_guess_phrase(&guess, "'", "'"));
}

/* Sets map[field] to the field's column. It stays 0 for a field that the file lacks. */
static pz_status map_columns(char *names, pz_reading *reading, size_t *count, pz_error *err) {
    for (const char *name; (name = pz_next_field(&names));) {
        size_t field;
        if (!*name && !names[strspn(names, ",;\" \t")])
            break;
        PZ_TRY(find_field(name, &field, err));
        if (reading->map[field] != 0)
            return pz_fail(err, PZ_BAD_INPUT, "column '%s' is named twice",
                           pz_cell_field_name(field));
        reading->map[field] = ++*count;
    }
    return PZ_OK;
}

static pz_status take_names(const char *line, pz_reading *reading, const pz_origin *origin,
                            size_t *count, pz_error *err) {
    char *names = strdup(line);
    if (!names)
        return pz_out_of_memory(err);
    const pz_status status = map_columns(names, reading, count, err);
    free(names);
    PZ_TRY(status);

    const size_t required[] = {FIELD(tau), FIELD(dsigma), FIELD(T)};
    for (int i = 0; i < (origin->settings->temperature > 0.0 ? 2 : 3); i++)
        if (reading->map[required[i]] == 0)
            return pz_fail(err, PZ_BAD_INPUT, "the required column '%s' is missing",
                           pz_cell_field_name(required[i]));
    if (!reading->map[FIELD(e)] != !reading->map[FIELD(P)])
        pz_notify(origin->listener, PZ_WARNING,
                  "%s: only one of e and P is given, so the hadron gas's e, P and n_B are used",
                  origin->rows->name);
    return PZ_OK;
}

/* The names are the last words before the rows. A title may stand above them. */
static const pz_header_line *find_names(const pz_records *rows, size_t after) {
    for (size_t i = rows->header_count; --i > after;)
        if (!rows->header[i].comment)
            return &rows->header[i];
    return NULL;
}

static pz_status blame(pz_status status, const pz_records *rows, size_t line, pz_error *err) {
    return status == PZ_BAD_INPUT ? pz_records_blame(rows, line, err) : status;
}

static pz_status prepare(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    const pz_records *rows = origin->rows;
    signature found;
    const size_t at = find_signature(rows, &found);
    if (at == rows->header_count)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:1: format = native contradicts the data, which do not start with "
                       "\"# particlize surface 1 boost-invariant\" or \"# particlize surface 1 "
                       "3+1d\"",
                       rows->name);
    PZ_TRY(blame(take_signature(&found, reading, err), rows, rows->header[at].number, err));

    const pz_header_line *names = find_names(rows, at);
    if (!names && rows->empty)
        return PZ_OK;
    if (!names)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:%zu: a line that names the columns, without '#', must come before the "
                       "first cell",
                       rows->name, rows->first_line);
    size_t count = 0;
    PZ_TRY(blame(take_names(names->text, reading, origin, &count, err), rows, names->number, err));
    if (!rows->empty && rows->width != count)
        return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: %zu columns, but line %zu names %zu", rows->name,
                       rows->first_line, rows->width, names->number, count);
    return PZ_OK;
}

static void convert(const pz_reading *reading, const double *c, pz_full_cell *out) {
    double values[PZ_CELL_FIELDS];
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++)
        values[i] = reading->map[i] ? c[reading->map[i]] : 0.0;
    memcpy(&out->cell, values, sizeof values);
}

static const pz_file_layout layouts[] = {
    {.title = "the native format",
     .convert = convert,
     .prepare = prepare,
     .contradicts_header = states_other_kind},
    {0},
};

const pz_family pz_family_native = {.name = "native", .layouts = layouts, .announced = announced};
