/* HDF5: the tables /hadrons and /events, which grow as events arrive. docs/formats.md gives
 * the layout. */
#include "module/output/format.h"

#ifndef PZ_HDF5_SONAME

static pz_status open_file(const pz_format *format, const pz_format_request *request, void **out,
                           pz_error *err) {
    (void)format, (void)out;
    return pz_fail(err, PZ_BAD_SETTING,
                   "cannot write %s: this build has no hdf5; install libhdf5 (Debian: "
                   "libhdf5-dev) and build again",
                   request->path);
}

#define FUNCTIONS .open = open_file

#else

#include "core/base/base.h"
#include "core/spin/spin.h"
#include "module/io/output.h"
#include "module/io/target.h"
#include "module/output/formats/hdf5_library.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 1 };
enum { HADRON_CHUNK = 4096, EVENT_CHUNK = 512 }; /* rows */

typedef struct {
    double t, x, y, z, mass, E, px, py, pz;
    int32_t pdg, charge;
    double spin0, spinx, spiny, spinz; /* Without polarization, rows end before these. */
} hadron_row;

typedef struct {
    uint64_t number, offset, count;
} event_row;

typedef struct {
    const char *name;
    size_t offset;
    hid_t type;
} column;

/* A dataset of rows, which are gathered and written a whole chunk at a time. */
typedef struct {
    hid_t dataset, type;
    size_t row_size, chunk;
    hsize_t written, waiting;
    char *rows;
} table;

typedef struct {
    pz_hdf5 lib;
    pz_target target;
    hid_t file;
    table hadrons, events;
    bool has_spin, failed;
    int cause; /* errno at the first failure */
} hdf5_file;

static size_t hadron_row_size(const hdf5_file *f) {
    return f->has_spin ? sizeof(hadron_row) : offsetof(hadron_row, spin0);
}

static pz_status encode_event(void *file, int worker, const pz_event *event, pz_bytes *bytes,
                              pz_error *err) {
    (void)worker;
    const hdf5_file *f = file;
    const size_t size = hadron_row_size(f), spin_start = offsetof(hadron_row, spin0);
    pz_spin_columns spins;
    const bool present = pz_spin_columns_of(event, &spins);
    PZ_TRY(pz_bytes_reserve(bytes, (event->count + 1) * size, err));
    char *rows = bytes->data + bytes->size;
    for (size_t i = 0; i < event->count; i++) {
        const pz_hadron *h = &event->hadrons[i];
        const hadron_row row = {h->t,  h->x,   h->y,      h->z, h->mass, h->E, h->px, h->py,
                                h->pz, h->pdg, h->charge, 0.0,  0.0,     0.0,  0.0};
        memcpy(rows + i * size, &row, spin_start);
        for (size_t mu = 0; mu < 4 && f->has_spin; mu++)
            memcpy(rows + i * size + spin_start + mu * sizeof(double),
                   present ? &spins.S[mu][i] : &row.spin0, sizeof(double));
    }
    bytes->size += event->count * size;
    return PZ_OK;
}

/* Passes on the result of a call, noting a failure. libhdf5 rejects the invalid identifiers that
 * follow from one, so a series of calls needs only one test at its end. */
static hid_t note(hdf5_file *f, hid_t result) {
    if (result < 0 && !f->failed) {
        f->failed = true;
        f->cause = errno;
    }
    return result;
}

static void release(hdf5_file *f, hid_t id) {
    if (id > 0)
        note(f, f->lib.H5Idec_ref(id));
}

/* libhdf5 prints its errors unless told otherwise, by a setting of each thread that the process's
 * other users of it share. Every series of calls stands between `hush` and `outcome`. */
typedef struct {
    H5E_auto2_t report;
    void *context;
} reporter;

static reporter hush(const hdf5_file *f) {
    reporter before = {0};
    pz_hdf5_lock();
    f->lib.H5Eget_auto2(H5E_DEFAULT, &before.report, &before.context);
    f->lib.H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
    return before;
}

static pz_status outcome(const hdf5_file *f, reporter before, pz_error *err) {
    f->lib.H5Eset_auto2(H5E_DEFAULT, before.report, before.context);
    pz_hdf5_unlock();
    return f->failed ? pz_target_fail(&f->target, f->cause ? f->cause : EIO, err) : PZ_OK;
}

static void set_attribute(hdf5_file *f, const char *name, hid_t type, const void *value) {
    const hid_t space = note(f, f->lib.H5Screate(H5S_SCALAR));
    const hid_t attribute =
        note(f, f->lib.H5Acreate2(f->file, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    note(f, f->lib.H5Awrite(attribute, type, value));
    release(f, attribute);
    release(f, space);
}

static void set_text(hdf5_file *f, const char *name, const char *text) {
    const hid_t type = note(f, f->lib.H5Tcopy(*f->lib.H5T_C_S1_g));
    note(f, f->lib.H5Tset_size(type, H5T_VARIABLE));
    set_attribute(f, name, type, &text);
    release(f, type);
}

static void set_record(hdf5_file *f, const pz_record *record) {
    set_text(f, "format", "particlize hadrons");
    set_attribute(f, "format_version", *f->lib.H5T_NATIVE_INT32_g, &(int32_t){FORMAT_VERSION});
    set_text(f, "version", PZ_VERSION);
    set_attribute(f, "seed", *f->lib.H5T_NATIVE_UINT64_g, &record->seed);
    set_text(f, "settings", record->settings);
    set_text(f, "units", "GeV, fm");
}

static void create_table(hdf5_file *f, table *t, const char *name, const column *columns,
                         size_t count) {
    const pz_hdf5 *lib = &f->lib;
    t->type = note(f, lib->H5Tcreate(H5T_COMPOUND, t->row_size));
    for (size_t i = 0; i < count; i++)
        note(f, lib->H5Tinsert(t->type, columns[i].name, columns[i].offset, columns[i].type));
    const hid_t space = note(f, lib->H5Screate_simple(1, &(hsize_t){0}, &(hsize_t){H5S_UNLIMITED}));
    const hid_t layout = note(f, lib->H5Pcreate(*lib->H5P_CLS_DATASET_CREATE_ID_g));
    note(f, lib->H5Pset_chunk(layout, 1, &(hsize_t){t->chunk}));
    note(f, lib->H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
    note(f, lib->H5Pset_obj_track_times(layout, false)); /* so that one seed gives one file */
    t->dataset =
        note(f, lib->H5Dcreate2(f->file, name, t->type, space, H5P_DEFAULT, layout, H5P_DEFAULT));
    release(f, layout);
    release(f, space);
}

#define COLUMN(row, name, type) \
    { #name, offsetof(row, name), *f->lib.H5T_NATIVE_##type##_g }

static void create_tables(hdf5_file *f) {
    const column hadrons[] = {COLUMN(hadron_row, t, DOUBLE),     COLUMN(hadron_row, x, DOUBLE),
                              COLUMN(hadron_row, y, DOUBLE),     COLUMN(hadron_row, z, DOUBLE),
                              COLUMN(hadron_row, mass, DOUBLE),  COLUMN(hadron_row, E, DOUBLE),
                              COLUMN(hadron_row, px, DOUBLE),    COLUMN(hadron_row, py, DOUBLE),
                              COLUMN(hadron_row, pz, DOUBLE),    COLUMN(hadron_row, pdg, INT32),
                              COLUMN(hadron_row, charge, INT32), COLUMN(hadron_row, spin0, DOUBLE),
                              COLUMN(hadron_row, spinx, DOUBLE), COLUMN(hadron_row, spiny, DOUBLE),
                              COLUMN(hadron_row, spinz, DOUBLE)};
    const column events[] = {COLUMN(event_row, number, UINT64), COLUMN(event_row, offset, UINT64),
                             COLUMN(event_row, count, UINT64)};
    create_table(f, &f->hadrons, "hadrons", hadrons, PZ_LENGTH(hadrons) - (f->has_spin ? 0 : 4));
    create_table(f, &f->events, "events", events, PZ_LENGTH(events));
}

static void create_file(hdf5_file *f) {
    enum { TRUNCATE = 2 }; /* H5F_ACC_TRUNC, a macro that would link the library */
    const hid_t access = note(f, f->lib.H5Pcreate(*f->lib.H5P_CLS_FILE_ACCESS_ID_g));
    note(f, f->lib.H5Pset_cache(access, 0, 0, 0, 1.0)); /* whole chunks need no cache */
    /* The default driver resolves links, and so cannot open a draft that has no name. */
    if (!f->target.draft[0])
        note(f, f->lib.H5Pset_fapl_stdio(access));
    /* From version 2 on, the root group would store the time. */
    const hid_t creation = note(f, f->lib.H5Pcreate(*f->lib.H5P_CLS_FILE_CREATE_ID_g));
    note(f, f->lib.H5Pset_obj_track_times(creation, false));
    f->file = note(
        f, f->lib.H5Fcreate(pz_target_draft_path(&f->target).text, TRUNCATE, creation, access));
    release(f, creation);
    release(f, access);
}

static bool allocate_table(table *t, size_t row_size, size_t chunk) {
    *t = (table){.row_size = row_size, .chunk = chunk, .rows = malloc(row_size * chunk)};
    return t->rows != NULL;
}

static pz_status open_file(const pz_format *format, const pz_format_request *request, void **out,
                           pz_error *err) {
    (void)format;
    const char *path = request->path;
    if (pz_is_gzip_name(path))
        return pz_fail(err, PZ_BAD_SETTING, "cannot write %s: only text formats take .gz", path);
    hdf5_file *f = calloc(1, sizeof *f);
    if (!f)
        return pz_out_of_memory(err);
    *out = f;
    f->target.descriptor = -1;
    f->has_spin = pz_wants_spin(request->settings);
    if (!request->record)
        return PZ_OK;
    PZ_TRY(pz_target_open(&f->target, path, true, err));
    if (!allocate_table(&f->hadrons, hadron_row_size(f), HADRON_CHUNK) ||
        !allocate_table(&f->events, sizeof(event_row), EVENT_CHUNK))
        return pz_out_of_memory(err);
    PZ_TRY(pz_hdf5_load(&f->lib, err));
    const reporter before = hush(f);
    create_file(f);
    set_record(f, request->record);
    create_tables(f);
    return outcome(f, before, err);
}

static void flush_table(hdf5_file *f, table *t) {
    if (t->waiting == 0)
        return;
    const pz_hdf5 *lib = &f->lib;
    const hsize_t total = t->written + t->waiting;
    note(f, lib->H5Dset_extent(t->dataset, &total));
    const hid_t from = note(f, lib->H5Screate_simple(1, &t->waiting, NULL));
    const hid_t to = note(f, lib->H5Screate_simple(1, &total, NULL));
    note(f, lib->H5Sselect_hyperslab(to, H5S_SELECT_SET, &t->written, NULL, &t->waiting, NULL));
    note(f, lib->H5Dwrite(t->dataset, t->type, from, to, H5P_DEFAULT, t->rows));
    release(f, to);
    release(f, from);
    t->written = total;
    t->waiting = 0;
}

static void add_rows(hdf5_file *f, table *t, const char *rows, size_t count) {
    while (count > 0 && !f->failed) {
        const size_t part = count < t->chunk - t->waiting ? count : t->chunk - t->waiting;
        memcpy(t->rows + t->waiting * t->row_size, rows, part * t->row_size);
        t->waiting += part;
        rows += part * t->row_size;
        count -= part;
        if (t->waiting == t->chunk)
            flush_table(f, t);
    }
}

static pz_status append_event(void *file, const pz_event *event, const char *bytes, size_t size,
                              pz_error *err) {
    hdf5_file *f = file;
    const event_row row = {event->number, f->hadrons.written + f->hadrons.waiting, event->count};
    const reporter before = hush(f);
    add_rows(f, &f->events, (const char *)&row, 1);
    add_rows(f, &f->hadrons, bytes, size / hadron_row_size(f));
    return outcome(f, before, err);
}

static pz_status finish(hdf5_file *f, pz_error *err) {
    const reporter before = hush(f);
    table *const tables[] = {&f->hadrons, &f->events};
    for (size_t i = 0; i < 2; i++) {
        if (!f->failed)
            flush_table(f, tables[i]);
        release(f, tables[i]->dataset);
        release(f, tables[i]->type);
    }
    note(f, f->lib.H5Fclose(f->file));
    f->file = 0;
    return outcome(f, before, err);
}

static pz_status commit_file(void *file, pz_error *err) {
    hdf5_file *f = file;
    PZ_TRY(finish(f, err));
    return pz_target_commit(&f->target, err);
}

static void close_file(void *file) {
    hdf5_file *f = file;
    f->failed = true; /* write no more */
    if (f->file != 0)
        finish(f, NULL);
    pz_target_close(&f->target);
    free(f->hadrons.rows);
    free(f->events.rows);
    free(f);
}

#define FUNCTIONS                                                                             \
    .open = open_file, .encode = encode_event, .append = append_event, .commit = commit_file, \
    .close = close_file

#endif

const pz_format pz_format_hdf5 = {
    .name = "hdf5",
    .extensions = {".h5", ".hdf5"},
    .keeps_spin = true,
    FUNCTIONS,
};
