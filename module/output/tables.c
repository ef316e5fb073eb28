#include "module/output/tables.h"

#include "config/config.h"
#include "config/text/print.h"

#include <math.h>
#include <stdlib.h>

enum { BUFFER_SIZE = 1 << 16, MAX_COLUMNS = 1 + 3 * PZ_MAX_AXES + 6 };

/* One file's text on its way out. It keeps the first failure, and then drops what follows. */
typedef struct {
    pz_folder *folder;
    int file;
    pz_status status;
    pz_error *err;
    char *end;
    char buffer[BUFFER_SIZE + 2 * PZ_NUMBER_SIZE];
} sheet;

typedef struct {
    const char *name, *suffix, *unit;
} column;

static void flush(sheet *s) {
    if (s->status == PZ_OK)
        s->status = pz_folder_write(s->folder, s->file, s->buffer, s->end - s->buffer, s->err);
    s->end = s->buffer;
}

/* Takes what was printed at s->end, and leaves room for another number. */
static void advance(sheet *s, char *end) {
    s->end = end;
    if (end >= s->buffer + BUFFER_SIZE)
        flush(s);
}

static void put_texts(sheet *s, const char *const *texts) {
    for (; *texts; texts++)
        for (const char *c = *texts; *c; c++) {
            *s->end = *c;
            advance(s, s->end + 1);
        }
}
#define put(s, ...) put_texts(s, (const char *const[]){__VA_ARGS__, NULL})

static void put_field(sheet *s, double value) {
    char *start = pz_print_text(s->end, value < 0.0 ? "\t-" : "\t");
    advance(s, value == 0.0 ? pz_print_text(start, "0") : pz_print_brief(start, fabs(value)));
}

static void put_origin(sheet *s, const pz_settings *settings, const pz_tables *tables) {
    const unsigned work = tables->validation ? PZ_FOR_VALIDATE
                          : tables->events   ? PZ_FOR_SAMPLE
                                             : PZ_FOR_SPECTRA;
    put(s, "# version: ", pz_version(), "\n# source: ",
        tables->validation ? "sampled and continuous"
        : tables->events   ? "sampled"
                           : "continuous");
    if (tables->events) {
        put(s, "\n# seed: ");
        advance(s, pz_print_unsigned(s->end, settings->seed.value));
        put(s, "\n# events: ");
        advance(s, pz_print_unsigned(s->end, tables->events));
    }
    char *text = NULL;
    if (s->status == PZ_OK)
        s->status = pz_config_describe(settings, work, &text, s->err);
    put(s, "\n# settings: ", text);
    free(text);
    put(s, " pt=", pz_settings_get(settings, "pt"), " y=", pz_settings_get(settings, "y"), "\n");
}

/* The names come last, where readers of tables look for them. */
static void put_columns(sheet *s, const column *columns, size_t count) {
    for (size_t i = 0; i < count; i++)
        put(s, i ? "\t" : "# units: ", columns[i].unit[0] ? columns[i].unit : "1");
    for (size_t i = 0; i < count; i++)
        put(s, i ? "\t" : "\n# ", columns[i].name, columns[i].suffix);
    put(s, "\n");
}

static void put_head(sheet *s, const pz_observable *o, bool compared) {
    column columns[MAX_COLUMNS] = {{"pdg", "", ""}};
    size_t count = 1;
    for (size_t k = 0; k < o->rank; k++) {
        const pz_axis *axis = o->axes[k];
        columns[count++] = (column){axis->name, "", axis->unit};
        if (axis->edges) {
            columns[count++] = (column){axis->name, "_low", axis->unit};
            columns[count++] = (column){axis->name, "_high", axis->unit};
        }
    }
    columns[count++] = (column){"value", "", o->unit};
    if (o->errors)
        columns[count++] = (column){"error", "", o->unit};
    if (compared) {
        columns[count++] = (column){"continuous", "", o->unit};
        columns[count++] = (column){"continuous", "_error", o->unit};
        columns[count++] = (column){"ratio", "", ""};
        columns[count++] = (column){"pull", "", ""};
    }
    put_columns(s, columns, count);
}

static void put_place(sheet *s, const pz_observable *o, size_t entry) {
    size_t stride = o->size;
    for (size_t k = 0; k < o->rank; k++) {
        const pz_axis *axis = o->axes[k];
        stride /= axis->count;
        const size_t i = entry / stride % axis->count;
        put_field(s, axis->points[i]);
        if (axis->edges) {
            put_field(s, axis->edges[i]);
            put_field(s, axis->edges[i + 1]);
        }
    }
}

/* `c` is NULL unless the table is of a comparison. */
static void put_rows(sheet *s, int32_t pdg, const pz_observable *o, const pz_comparison *c) {
    for (size_t i = 0; i < o->size && s->status == PZ_OK; i++) {
        advance(s, pz_print_integer(s->end, pdg));
        put_place(s, o, i);
        put_field(s, o->values[i]);
        if (o->errors)
            put_field(s, o->errors[i]);
        if (c) {
            const double expected = c->continuous->values[i];
            put_field(s, expected);
            put_field(s, c->continuous->errors[i]);
            put_field(s, expected != 0.0 ? o->values[i] / expected : 0.0);
            put_field(s, c->pulls[i]);
        }
        put(s, "\n");
    }
}

static void put_observable(sheet *s, const pz_settings *settings, const pz_tables *tables,
                           size_t index) {
    const pz_spectra *spectra = tables->spectra;
    const pz_validation *v = tables->validation;
    const pz_observable *first = pz_spectra_observable(spectra, 0, index);
    put(s, PZ_TABLE_SIGNATURE, first->name, ": ", first->formula, "\n");
    put_origin(s, settings, tables);
    put_head(s, first, v != NULL);
    for (size_t k = 0; k < spectra->species_count; k++)
        put_rows(s, spectra->species[k].pdg, pz_spectra_observable(spectra, k, index),
                 v ? pz_validation_comparison(v, k * v->count / spectra->species_count + index)
                   : NULL);
}

static void put_verdict(sheet *s, const pz_settings *settings, const pz_tables *tables) {
    static const column columns[] = {{"pdg", "", ""},
                                     {"observable", "", ""},
                                     {"chi2", "", ""},
                                     {"dof", "", ""},
                                     {"max_pull", "", ""},
                                     {"p_value", "", ""},
                                     {"detectable_bias", "", ""},
                                     {"passed", "", ""}};
    const pz_validation *v = tables->validation;
    put(s, PZ_TABLE_SIGNATURE, "verdict: ", v->passed ? "passed" : "failed", "\n");
    put_origin(s, settings, tables);
    put_columns(s, columns, sizeof columns / sizeof *columns);
    for (size_t i = 0; i < v->count; i++) {
        const pz_comparison *c = pz_validation_comparison(v, i);
        advance(s, pz_print_integer(s->end, c->pdg));
        put(s, "\t", c->sampled->name);
        put_field(s, c->chi2);
        put(s, "\t");
        advance(s, pz_print_unsigned(s->end, c->dof));
        put_field(s, c->max_pull);
        put_field(s, c->p_value);
        put_field(s, c->detectable_bias);
        put(s, c->passed ? "\t1\n" : "\t0\n");
    }
}

/* A row has a code, the place of its bin and its values. Their numbers take about this many bytes
 * each, since most of a large table's values are zero. */
#define BYTES_PER_FIELD 7.0
#define SURPRISING_BYTES 2e8

void pz_tables_warn_of_size(const pz_folder *folder, const pz_spectra *spectra,
                            const pz_listener *listener) {
    double fields = 0.0;
    const pz_observable *o;
    for (size_t i = 0; (o = pz_spectra_observable(spectra, 0, i)); i++) {
        size_t columns = o->errors ? 3 : 2;
        for (size_t k = 0; k < o->rank; k++)
            columns += o->axes[k]->edges ? 3 : 1;
        fields += (double)columns * (double)o->size;
    }
    const double bytes = BYTES_PER_FIELD * fields * (double)spectra->species_count;
    if (folder && bytes > SURPRISING_BYTES)
        pz_notify(listener, PZ_WARNING,
                  "the tables of %zu species will take about %.1f GB; name the species that you "
                  "need in report, which keeps their feed-down, or choose coarser pt and y",
                  spectra->species_count, 1e-9 * bytes);
}

pz_status pz_tables_print(pz_folder *folder, const pz_settings *settings, const pz_tables *tables,
                          pz_error *err) {
    const pz_layout *layout = &tables->spectra->layout;
    sheet s = {.folder = folder, .err = err};
    s.end = s.buffer;
    for (size_t i = 0; (s.file = (int)pz_layout_table(layout, i)) < PZ_TABLES; i++) {
        put_observable(&s, settings, tables, i);
        flush(&s);
    }
    if (tables->validation) {
        s.file = PZ_VERDICT_FILE;
        put_verdict(&s, settings, tables);
        flush(&s);
    }
    PZ_TRY(s.status);
    return pz_progress(&settings->listener, "writing tables", 1.0, err);
}
