/* The table /rows has each row's label, and /selections/NAME has its sums for one selection. Every
 * column is a single number or a text of fixed length, which is what pandas can read. */
#include "module/analysis/row_file.h"

#ifndef PZ_HDF5_SONAME

static pz_status refuse(const char *verb, const char *path, pz_error *err) {
    return pz_fail(err, PZ_BAD_SETTING,
                   "cannot %s %s: this build has no hdf5, so rows come only by --json or in "
                   "Python; install libhdf5 (Debian: libhdf5-dev) and build again",
                   verb, path);
}

pz_status pz_row_file_check(const char *path, pz_error *err) {
    return refuse("write", path, err);
}

pz_status pz_rows_write(const pz_rows *rows, const char *path, pz_error *err) {
    (void)rows;
    return refuse("write", path, err);
}

pz_status pz_row_file_visit(const char *path, const pz_row_visitor *visitor, pz_error *err) {
    (void)visitor;
    return refuse("read", path, err);
}

#else

#include "module/analysis/hdf5_tables.h"
#include "module/io/naming.h"
#include "module/io/output.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FORMAT "particlize rows"
enum { FORMAT_VERSION = 1 };

enum { NAME, DELTAF, SURFACE_INDEX, SEED, EVENTS, LABEL_COLUMNS };

static pz_table_layout label_layout(size_t name_size, size_t deltaf_size,
                                    pz_table_column columns[LABEL_COLUMNS]) {
    static const char *const names[] = {"name", "deltaf", "surface_index", "seed", "events"};
    size_t offset = 0;
    for (int i = 0; i < LABEL_COLUMNS; i++) {
        const size_t size = i == NAME ? name_size : i == DELTAF ? deltaf_size : sizeof(uint64_t);
        columns[i] =
            (pz_table_column){"", i <= DELTAF ? PZ_TABLE_TEXT : PZ_TABLE_COUNT, offset, size};
        snprintf(columns[i].name, sizeof columns[i].name, "%s", names[i]);
        offset += size;
    }
    return (pz_table_layout){columns, LABEL_COLUMNS, offset};
}

typedef struct {
    pz_table_column columns[PZ_SUM_WIDTH];
    size_t places[PZ_SUM_WIDTH]; /* among the doubles of pz_selection_sums */
    pz_table_layout layout;
    char name[PZ_SELECTION_NAME_SIZE + 16];
} sum_table;

static void describe_sums(const pz_selection *selection, sum_table *table) {
    size_t count = 0;
    const pz_sum_kind *kind;
    for (size_t i = 0; (kind = pz_sum_kind_at(selection, i)); i++)
        for (size_t k = 0; k < pz_sum_size(kind); k++, count++) {
            pz_table_column *column = &table->columns[count];
            *column = (pz_table_column){.type = PZ_TABLE_REAL, .offset = count * sizeof(double)};
            pz_sum_entry_name(kind, k, column->name, sizeof column->name);
            table->places[count] = kind->first + k;
        }
    table->layout = (pz_table_layout){table->columns, count, count * sizeof(double)};
    snprintf(table->name, sizeof table->name, "selections/%s", selection->name);
}

static size_t chunk_length(uint64_t first, uint64_t total) {
    return total - first < PZ_TABLE_CHUNK ? total - first : PZ_TABLE_CHUNK;
}

static void pack_label(const pz_row_label *label, const pz_table_column *columns, char *record) {
    strncpy(record + columns[NAME].offset, label->name, columns[NAME].size);
    strncpy(record + columns[DELTAF].offset, label->deltaf, columns[DELTAF].size);
    const uint64_t numbers[] = {label->surface_index, label->seed, label->events};
    memcpy(record + columns[SURFACE_INDEX].offset, numbers, sizeof numbers);
}

static pz_row_label unpack_label(const pz_table_column *columns, const char *record) {
    uint64_t numbers[3];
    memcpy(numbers, record + columns[SURFACE_INDEX].offset, sizeof numbers);
    return (pz_row_label){record + columns[NAME].offset, record + columns[DELTAF].offset,
                          numbers[0], numbers[1], numbers[2]};
}

static void write_labels(pz_table_file *f, const pz_rows *rows) {
    size_t name = 0, deltaf = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const pz_row_label *label = &rows->labels[i];
        name = strlen(label->name) > name ? strlen(label->name) : name;
        deltaf = strlen(label->deltaf) > deltaf ? strlen(label->deltaf) : deltaf;
    }
    pz_table_column columns[LABEL_COLUMNS];
    const pz_table_layout layout = label_layout(name + 1, deltaf + 1, columns);
    char *records = malloc(PZ_TABLE_CHUNK * layout.record_size);
    f->failed |= !records;
    const hid_t table = pz_table_create(f, "rows", &layout, rows->count);
    for (size_t first = 0; records && first < rows->count; first += PZ_TABLE_CHUNK) {
        const size_t count = chunk_length(first, rows->count);
        for (size_t i = 0; i < count; i++)
            pack_label(&rows->labels[first + i], columns, records + i * layout.record_size);
        pz_table_write(f, table, &layout, first, count, records);
    }
    pz_table_release(f, table);
    free(records);
}

static void write_sums(pz_table_file *f, const pz_rows *rows, size_t selection) {
    sum_table t;
    describe_sums(&rows->analysis->selections[selection], &t);
    double *records = malloc(PZ_TABLE_CHUNK * t.layout.count * sizeof(double));
    f->failed |= !records;
    const hid_t table = pz_table_create(f, t.name, &t.layout, rows->count);
    for (size_t first = 0; records && first < rows->count; first += PZ_TABLE_CHUNK) {
        const size_t count = chunk_length(first, rows->count);
        for (size_t i = 0; i < count; i++)
            for (size_t k = 0; k < t.layout.count; k++)
                records[i * t.layout.count + k] =
                    ((const double *)&pz_rows_sums(rows, first + i)[selection])[t.places[k]];
        pz_table_write(f, table, &t.layout, first, count, records);
    }
    pz_table_release(f, table);
    free(records);
}

static pz_status write_draft(const pz_rows *rows, pz_target *target, pz_error *err) {
    pz_table_file f;
    PZ_TRY(pz_table_file_create(&f, target, err));
    pz_attribute_set_text(&f, "format", FORMAT);
    pz_attribute_set_count(&f, "format_version", FORMAT_VERSION);
    pz_attribute_set_text(&f, "version", PZ_VERSION);
    pz_attribute_set_text(&f, "analysis", rows->analysis->text);
    pz_attribute_set_text(&f, "settings", rows->settings);
    pz_attribute_set_count(&f, "failed_surfaces", rows->failed);
    write_labels(&f, rows);
    for (size_t s = 0; s < rows->analysis->count; s++)
        write_sums(&f, rows, s);
    pz_table_file_close(&f);
    return f.failed ? pz_target_fail(target, f.cause ? f.cause : EIO, err)
                    : pz_target_commit(target, err);
}

/* Without rows it only tries to open the file. */
static pz_status write_file(const pz_rows *rows, const char *path, pz_error *err) {
    if (pz_is_gzip_name(path))
        return pz_fail(err, PZ_BAD_SETTING, "cannot write %s: only text formats take .gz", path);
    pz_target target;
    pz_hdf5 library;
    pz_status status = pz_target_open(&target, path, true, err);
    if (status == PZ_OK)
        status = rows ? write_draft(rows, &target, err) : pz_hdf5_load(&library, err);
    pz_target_close(&target);
    return status;
}

pz_status pz_rows_write(const pz_rows *rows, const char *path, pz_error *err) {
    return write_file(rows, path, err);
}

pz_status pz_row_file_check(const char *path, pz_error *err) {
    return write_file(NULL, path, err);
}

/* A chunk of rows, as it is read. */
typedef struct {
    pz_table_file f;
    const char *path;
    const pz_analysis *analysis;
    size_t needed;
    hid_t labels;
    uint64_t total;
    pz_table_column columns[LABEL_COLUMNS];
    pz_table_layout layout;
    char *label_records;
    double *sum_records;
    pz_selection_sums *sums;
} reader;

/* The table is opened anew for each chunk, since an open one keeps a cache of a megabyte. */
static pz_status read_sums(reader *r, size_t selection, uint64_t first, size_t count,
                           pz_error *err) {
    sum_table t;
    describe_sums(&r->analysis->selections[selection], &t);
    uint64_t length;
    const hid_t table = pz_table_open(&r->f, t.name, &length);
    r->f.failed |= length != r->total;
    pz_table_read(&r->f, table, &t.layout, first, count, r->sum_records);
    pz_table_release(&r->f, table);
    for (size_t i = 0; i < count && !r->f.failed; i++) {
        double *sums = (double *)&r->sums[i * r->analysis->count + selection];
        for (size_t k = 0; k < t.layout.count; k++) {
            sums[t.places[k]] = r->sum_records[i * t.layout.count + k];
            r->f.failed |= !isfinite(sums[t.places[k]]);
        }
    }
    return r->f.failed ? pz_table_file_damaged(r->path, t.name, err) : PZ_OK;
}

static pz_status read_chunk(reader *r, uint64_t first, const pz_row_visitor *visitor,
                            pz_error *err) {
    const size_t count = chunk_length(first, r->total);
    pz_table_read(&r->f, r->labels, &r->layout, first, count, r->label_records);
    if (r->f.failed)
        return pz_table_file_damaged(r->path, "rows", err);
    for (size_t s = 0; s < r->analysis->count; s++)
        if (r->needed == PZ_ALL_SELECTIONS || r->needed == s)
            PZ_TRY(read_sums(r, s, first, count, err));
    for (size_t i = 0; i < count; i++) {
        const pz_row_label label =
            unpack_label(r->columns, r->label_records + i * r->layout.record_size);
        if (label.events == 0)
            return pz_table_file_damaged(r->path, "a row's number of events", err);
        PZ_TRY(visitor->take(visitor->context, &label, r->sums + i * r->analysis->count, err));
    }
    return PZ_OK;
}

static pz_status read_header(reader *r, const pz_row_visitor *visitor, pz_error *err) {
    char *analysis = pz_attribute_text(&r->f, "analysis");
    char *settings = pz_attribute_text(&r->f, "settings");
    const pz_row_header header = {r->path, analysis, settings,
                                  pz_attribute_count(&r->f, "failed_surfaces")};
    const pz_status status =
        r->f.failed ? pz_table_file_damaged(r->path, "its analysis and settings", err)
                    : visitor->begin(visitor->context, &header, &r->analysis, &r->needed, err);
    free(analysis);
    free(settings);
    return status;
}

static pz_status read_rows(reader *r, const pz_row_visitor *visitor, pz_error *err) {
    PZ_TRY(read_header(r, visitor, err));
    r->labels = pz_table_open(&r->f, "rows", &r->total);
    const size_t name = pz_table_text_size(&r->f, r->labels, "name");
    r->layout = label_layout(name, pz_table_text_size(&r->f, r->labels, "deltaf"), r->columns);
    if (r->f.failed)
        return pz_table_file_damaged(r->path, "rows", err);
    const size_t room = chunk_length(0, r->total) + 1;
    r->label_records = calloc(room, r->layout.record_size);
    r->sum_records = calloc(room * PZ_SUM_WIDTH, sizeof(double));
    r->sums = calloc(room * r->analysis->count, sizeof(pz_selection_sums));
    if (!r->label_records || !r->sum_records || !r->sums)
        return pz_out_of_memory(err);
    for (uint64_t first = 0; first < r->total; first += PZ_TABLE_CHUNK)
        PZ_TRY(read_chunk(r, first, visitor, err));
    return PZ_OK;
}

pz_status pz_row_file_visit(const char *path, const pz_row_visitor *visitor, pz_error *err) {
    const pz_path records = pz_records_name(path);
    if (access(path, F_OK) != 0 && access(records.text, F_OK) == 0)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s is unfinished: its campaign is running or was stopped, and the same "
                       "command resumes it from %s",
                       path, records.text);
    reader r = {.path = path};
    PZ_TRY(pz_table_file_open(&r.f, path, FORMAT, FORMAT_VERSION, err));
    const pz_status status = read_rows(&r, visitor, err);
    pz_table_release(&r.f, r.labels);
    pz_table_file_close(&r.f);
    free(r.label_records);
    free(r.sum_records);
    free(r.sums);
    return status;
}

#endif
