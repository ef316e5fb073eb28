/* Reading the native format. */
#include "module/hydro/native.h"

#include "config/names.h"
#include "config/text/fields.h"
#include "module/hydro/layout.h"

#include <string.h>

#define FIELD(name) (offsetof(pz_cell, name) / sizeof(double))

#define HOTTEST_FREEZE_OUT 0.3 /* GeV */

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

static size_t field_named(const char *name) {
    size_t field = 0;
    while (field < PZ_CELL_FIELDS && !pz_same_name(name, pz_cell_field_name(field)))
        field++;
    return field;
}

static bool is_extra_column(const char *name, const pz_settings *settings) {
    return pz_is_gradient_column(name) || pz_column_is_wanted(settings, name);
}

/* Programs that edit tables drop the first line as a comment. The names still mark such a file, if
 * they are all ours. A GPU-VH file could bear them too, but its T is in 1/fm. */
static bool find_bare_names(const pz_records *rows, const pz_settings *settings,
                            pz_header_names *names) {
    pz_columns c;
    pz_records_names(rows, names);
    if (!names->line || !pz_records_peek(rows, PZ_TEXT, rows->width, 0, c))
        return false;
    bool has_normal = false;
    for (size_t i = names->of[0].text[0] ? 0 : 1; i < names->count; i++) {
        const size_t field = field_named(names->of[i].text);
        if (field == PZ_CELL_FIELDS && !is_extra_column(names->of[i].text, settings))
            return false;
        if (field == FIELD(T) && rows->width >= 20 && i < rows->width &&
            c[i + 1] > HOTTEST_FREEZE_OUT)
            return false;
        has_normal |= field == FIELD(dsigma);
    }
    return has_normal;
}

static bool announced(const pz_records *rows, const pz_settings *settings, bool excluded) {
    signature found;
    pz_header_names names;
    return find_signature(rows, &found) < rows->header_count ||
           (!excluded && find_bare_names(rows, settings, &names));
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

static pz_status refuse_name(const char *name, pz_error *err) {
    pz_guess guess = {.typed = name};
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++)
        pz_guess_offer(&guess, pz_cell_field_name(i));
    for (size_t i = 0; pz_gradient_column(i); i++)
        pz_guess_offer(&guess, pz_gradient_column(i));
    return pz_fail(err, PZ_BAD_INPUT, "unknown column '%s'%s",
                   pz_excerpt_of(name, strlen(name)).text, pz_guess_phrase(&guess, "'", "'"));
}

/* Sets map[field] to the field's column. It stays 0 for a field that the file lacks. A first column
 * without a name is the index that pandas writes. */
static pz_status map_columns(const pz_header_names *names, pz_reading *reading,
                             const pz_origin *origin, pz_error *err) {
    if (names->count > PZ_MAX_COLUMNS)
        return pz_fail(err, PZ_BAD_INPUT, "a file may have at most %d columns", PZ_MAX_COLUMNS);
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->of[i].text;
        const size_t field = field_named(name);
        if (field < PZ_CELL_FIELDS && reading->map[field] != 0)
            return pz_fail(err, PZ_BAD_INPUT, "column '%s' is named twice",
                           pz_cell_field_name(field));
        if (field < PZ_CELL_FIELDS)
            reading->map[field] = i + 1;
        else if (is_extra_column(name, origin->settings))
            PZ_TRY(pz_offer_column(reading, origin, name, i + 1, err));
        else if (*name || i > 0)
            return refuse_name(name, err);
    }
    return PZ_OK;
}

static pz_status take_names(const pz_header_names *names, pz_reading *reading,
                            const pz_origin *origin, pz_error *err) {
    PZ_TRY(map_columns(names, reading, origin, err));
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
static void find_names(const pz_records *rows, size_t after, pz_header_names *names) {
    names->line = NULL;
    for (size_t i = rows->header_count; --i > after && !names->line;)
        if (!rows->header[i].comment)
            pz_split_names(&rows->header[i], names);
}

static pz_status blame(pz_status status, const pz_records *rows, size_t line, pz_error *err) {
    return status == PZ_BAD_INPUT ? pz_records_blame(rows, line, err) : status;
}

static pz_status prepare(pz_reading *reading, const pz_origin *origin, pz_error *err) {
    const pz_records *rows = origin->rows;
    signature found;
    const size_t at = find_signature(rows, &found);
    pz_header_names names;
    if (at < rows->header_count) {
        PZ_TRY(blame(take_signature(&found, reading, err), rows, rows->header[at].number, err));
        find_names(rows, at, &names);
    } else if (find_bare_names(rows, origin->settings, &names)) {
        pz_notify(origin->listener, PZ_NOTE,
                  "%s:%zu: these are the native format's names, though its first line is missing",
                  rows->name, names.line->number);
    } else {
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:1: format = native contradicts the data, which do not start with "
                       "\"# particlize surface 1 boost-invariant\" or \"# particlize surface 1 "
                       "3+1d\"",
                       rows->name);
    }
    if (!names.line && rows->empty)
        return PZ_OK;
    if (!names.line)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s:%zu: a line that names the columns, without '#', must come before the "
                       "first cell",
                       rows->name, rows->first_line);
    PZ_TRY(blame(take_names(&names, reading, origin, err), rows, names.line->number, err));
    if (!rows->empty && rows->width != names.count)
        return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: %zu columns, but line %zu names %zu", rows->name,
                       rows->first_line, rows->width, names.line->number, names.count);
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

const pz_family pz_family_native = {
    .name = "native",
    .layouts = layouts,
    .announced = announced,
    .gradient_advice = "add the columns dbeta_tautau, dbeta_taux, ... dbeta_etaeta, which convert "
                       "keeps only if polarization is set"};
