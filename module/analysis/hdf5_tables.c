#include "core/base/base.h"

#ifdef PZ_HDF5_SONAME
#include "module/analysis/hdf5_tables.h"
#include "module/io/files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* libhdf5's own names for these are macros that would link the library. */
enum { READ_ONLY = 0, TRUNCATE = 2 };
enum { LONGEST_TEXT = 1 << 24 };

static hid_t note(pz_table_file *f, hid_t result) {
    if (result < 0 && !f->failed) {
        f->failed = true;
        f->cause = errno;
    }
    return result;
}

void pz_table_release(pz_table_file *f, hid_t id) {
    if (id > 0)
        note(f, f->lib.H5Idec_ref(id));
}

/* libhdf5 prints its errors unless it is told otherwise. */
static pz_status begin(pz_table_file *f, pz_error *err) {
    *f = (pz_table_file){0};
    PZ_TRY(pz_hdf5_load(&f->lib, err));
    pz_hdf5_lock();
    f->lib.H5Eget_auto2(H5E_DEFAULT, &f->report, &f->report_context);
    f->lib.H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
    return PZ_OK;
}

void pz_table_file_close(pz_table_file *f) {
    if (f->file > 0)
        note(f, f->lib.H5Fclose(f->file));
    f->lib.H5Eset_auto2(H5E_DEFAULT, f->report, f->report_context);
    pz_hdf5_unlock();
}

/* Objects store no time, so that the same rows give the same file. */
static hid_t timeless(pz_table_file *f, hid_t class_of_list) {
    const hid_t list = note(f, f->lib.H5Pcreate(class_of_list));
    note(f, f->lib.H5Pset_obj_track_times(list, false));
    return list;
}

pz_status pz_table_file_create(pz_table_file *f, const pz_target *target, pz_error *err) {
    PZ_TRY(begin(f, err));
    const hid_t access = note(f, f->lib.H5Pcreate(*f->lib.H5P_CLS_FILE_ACCESS_ID_g));
    /* The layout of HDF5 1.10 is the first with a checksum on all of a file's structure. */
    note(f, f->lib.H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
    if (!target->draft[0]) /* The default driver cannot open a draft that has no name. */
        note(f, f->lib.H5Pset_fapl_stdio(access));
    const hid_t creation = timeless(f, *f->lib.H5P_CLS_FILE_CREATE_ID_g);
    f->file =
        note(f, f->lib.H5Fcreate(pz_target_draft_path(target).text, TRUNCATE, creation, access));
    pz_table_release(f, creation);
    pz_table_release(f, access);
    return PZ_OK;
}

pz_status pz_table_file_damaged(const char *path, const char *part, pz_error *err) {
    return pz_fail(err, PZ_BAD_INPUT, "%s is damaged or was cut short: cannot read %s", path, part);
}

static pz_status check_signature(const char *path, const char *format, pz_error *err) {
    static const char signature[8] = "\211HDF\r\n\032\n";
    struct stat info;
    if (stat(path, &info) == 0 && !S_ISREG(info.st_mode))
        return pz_fail(err, PZ_BAD_INPUT, "%s is not a file of %s", path, format);
    FILE *file = fopen(path, "rbe");
    if (!file)
        return pz_file_fail("read", path, err);
    char start[sizeof signature];
    const size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    if (memcmp(start, signature, size) != 0)
        return pz_fail(err, PZ_BAD_INPUT, "%s is not an HDF5 file of %s, or is damaged", path,
                       format);
    return PZ_OK;
}

static pz_status check_format(pz_table_file *f, const char *path, const char *format, int version,
                              pz_error *err) {
    const htri_t has_format = f->failed ? -1 : f->lib.H5Aexists(f->file, "format");
    char *found = has_format > 0 ? pz_attribute_text(f, "format") : NULL;
    const pz_path kind = pz_path_of("%.80s", found ? found : "other data");
    free(found);
    if (has_format < 0 || f->failed)
        return pz_table_file_damaged(path, "its header", err);
    if (strcmp(kind.text, format) != 0)
        return pz_fail(err, PZ_BAD_INPUT, "%s holds %s, not %s", path, kind.text, format);
    const uint64_t its_version = pz_attribute_count(f, "format_version");
    if (f->failed)
        return pz_table_file_damaged(path, "its version", err);
    if (its_version > (uint64_t)version)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s has version %.0f of its format, which needs a newer particlize", path,
                       (double)its_version);
    return PZ_OK;
}

pz_status pz_table_file_open(pz_table_file *f, const char *path, const char *format, int version,
                             pz_error *err) {
    PZ_TRY(check_signature(path, format, err));
    PZ_TRY(begin(f, err));
    f->file = note(f, f->lib.H5Fopen(path, READ_ONLY, H5P_DEFAULT));
    const pz_status status = f->failed && f->cause == EAGAIN
                                 ? pz_fail(err, PZ_IO_ERROR, "another program is writing %s", path)
                                 : check_format(f, path, format, version, err);
    if (status != PZ_OK)
        pz_table_file_close(f);
    return status;
}

static hid_t text_type(pz_table_file *f, size_t size) {
    const hid_t type = note(f, f->lib.H5Tcopy(*f->lib.H5T_C_S1_g));
    note(f, f->lib.H5Tset_size(type, size));
    return type;
}

static void set_attribute(pz_table_file *f, const char *name, hid_t type, const void *value) {
    const hid_t space = note(f, f->lib.H5Screate(H5S_SCALAR));
    const hid_t attribute =
        note(f, f->lib.H5Acreate2(f->file, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    note(f, f->lib.H5Awrite(attribute, type, value));
    pz_table_release(f, attribute);
    pz_table_release(f, space);
}

/* Texts have a fixed length, since those of variable length lie outside the checksums. */
void pz_attribute_set_text(pz_table_file *f, const char *name, const char *text) {
    const hid_t type = text_type(f, strlen(text) + 1);
    set_attribute(f, name, type, text);
    pz_table_release(f, type);
}

void pz_attribute_set_count(pz_table_file *f, const char *name, uint64_t value) {
    set_attribute(f, name, *f->lib.H5T_NATIVE_UINT64_g, &value);
}

static hid_t open_single_attribute(pz_table_file *f, const char *name) {
    const hid_t attribute = note(f, f->lib.H5Aopen(f->file, name, H5P_DEFAULT));
    const hid_t space = note(f, f->lib.H5Aget_space(attribute));
    f->failed |= f->lib.H5Sget_simple_extent_npoints(space) != 1;
    pz_table_release(f, space);
    return attribute;
}

static char *read_text(pz_table_file *f, hid_t attribute, hid_t type) {
    char *text = NULL;
    if (f->lib.H5Tis_variable_str(type) > 0) {
        note(f, f->lib.H5Aread(attribute, type, &text));
        char *copy = text ? strdup(text) : NULL;
        f->lib.H5free_memory(text);
        return copy;
    }
    const size_t size = f->lib.H5Tget_size(type);
    text = size < LONGEST_TEXT ? calloc(size + 1, 1) : NULL;
    if (text)
        note(f, f->lib.H5Aread(attribute, type, text));
    return text;
}

char *pz_attribute_text(pz_table_file *f, const char *name) {
    const hid_t attribute = open_single_attribute(f, name);
    const hid_t type = note(f, f->lib.H5Aget_type(attribute));
    const bool is_text = !f->failed && f->lib.H5Tget_class(type) == H5T_STRING;
    char *text = is_text ? read_text(f, attribute, type) : NULL;
    pz_table_release(f, type);
    pz_table_release(f, attribute);
    f->failed |= !text;
    if (!f->failed)
        return text;
    free(text);
    return NULL;
}

uint64_t pz_attribute_count(pz_table_file *f, const char *name) {
    uint64_t value = 0;
    const hid_t attribute = open_single_attribute(f, name);
    if (!f->failed)
        note(f, f->lib.H5Aread(attribute, *f->lib.H5T_NATIVE_UINT64_g, &value));
    pz_table_release(f, attribute);
    return value;
}

static hid_t record_type(pz_table_file *f, const pz_table_layout *layout) {
    const hid_t numbers[] = {[PZ_TABLE_REAL] = *f->lib.H5T_NATIVE_DOUBLE_g,
                             [PZ_TABLE_COUNT] = *f->lib.H5T_NATIVE_UINT64_g,
                             [PZ_TABLE_INT32] = *f->lib.H5T_NATIVE_INT32_g};
    const hid_t record = note(f, f->lib.H5Tcreate(H5T_COMPOUND, layout->record_size));
    for (const pz_table_column *c = layout->columns; c < layout->columns + layout->count; c++) {
        const hid_t type = c->type == PZ_TABLE_TEXT ? text_type(f, c->size) : numbers[c->type];
        note(f, f->lib.H5Tinsert(record, c->name, c->offset, type));
        if (c->type == PZ_TABLE_TEXT)
            pz_table_release(f, type);
    }
    return record;
}

static void make_groups(pz_table_file *f, const char *name) {
    for (const char *slash = name; (slash = strchr(slash + 1, '/'));) {
        const pz_path group = pz_path_of("%.*s", (int)(slash - name), name);
        if (f->lib.H5Lexists(f->file, group.text, H5P_DEFAULT) > 0)
            continue;
        const hid_t creation = timeless(f, *f->lib.H5P_CLS_GROUP_CREATE_ID_g);
        pz_table_release(
            f, note(f, f->lib.H5Gcreate2(f->file, group.text, H5P_DEFAULT, creation, H5P_DEFAULT)));
        pz_table_release(f, creation);
    }
}

hid_t pz_table_create(pz_table_file *f, const char *name, const pz_table_layout *layout,
                      uint64_t length) {
    make_groups(f, name);
    const hid_t type = record_type(f, layout);
    const hid_t space = note(f, f->lib.H5Screate_simple(1, &(hsize_t){length}, NULL));
    const hid_t creation = timeless(f, *f->lib.H5P_CLS_DATASET_CREATE_ID_g);
    const hsize_t chunk = length < PZ_TABLE_CHUNK ? length : PZ_TABLE_CHUNK;
    if (chunk > 0) {
        note(f, f->lib.H5Pset_chunk(creation, 1, &chunk));
        note(f, f->lib.H5Pset_fletcher32(creation));
    }
    const hid_t table =
        note(f, f->lib.H5Dcreate2(f->file, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
    pz_table_release(f, creation);
    pz_table_release(f, space);
    pz_table_release(f, type);
    return table;
}

hid_t pz_table_open(pz_table_file *f, const char *name, uint64_t *length) {
    const hid_t table = note(f, f->lib.H5Dopen2(f->file, name, H5P_DEFAULT));
    const hid_t space = note(f, f->lib.H5Dget_space(table));
    f->failed |= f->lib.H5Sget_simple_extent_ndims(space) != 1;
    *length = f->failed ? 0 : (uint64_t)f->lib.H5Sget_simple_extent_npoints(space);
    pz_table_release(f, space);
    return table;
}

size_t pz_table_text_size(pz_table_file *f, hid_t table, const char *column) {
    const hid_t record = note(f, f->lib.H5Dget_type(table));
    const int index = (int)note(f, f->lib.H5Tget_member_index(record, column));
    const hid_t type = f->failed ? -1 : note(f, f->lib.H5Tget_member_type(record, index));
    const size_t size = f->failed ? 0 : f->lib.H5Tget_size(type);
    pz_table_release(f, type);
    pz_table_release(f, record);
    f->failed |= size > PATH_MAX;
    return f->failed ? 1 : size + 1;
}

static void transfer(pz_table_file *f, hid_t table, const pz_table_layout *layout, hsize_t first,
                     hsize_t count, const void *from, void *to) {
    if (f->failed || count == 0)
        return;
    const hid_t type = record_type(f, layout);
    const hid_t memory = note(f, f->lib.H5Screate_simple(1, &count, NULL));
    const hid_t place = note(f, f->lib.H5Dget_space(table));
    note(f, f->lib.H5Sselect_hyperslab(place, H5S_SELECT_SET, &first, NULL, &count, NULL));
    note(f, from ? f->lib.H5Dwrite(table, type, memory, place, H5P_DEFAULT, from)
                 : f->lib.H5Dread(table, type, memory, place, H5P_DEFAULT, to));
    pz_table_release(f, place);
    pz_table_release(f, memory);
    pz_table_release(f, type);
}

void pz_table_write(pz_table_file *f, hid_t table, const pz_table_layout *layout, uint64_t first,
                    uint64_t count, const void *records) {
    transfer(f, table, layout, first, count, records, NULL);
}

void pz_table_read(pz_table_file *f, hid_t table, const pz_table_layout *layout, uint64_t first,
                   uint64_t count, void *records) {
    const hid_t type = note(f, f->lib.H5Dget_type(table));
    for (size_t i = 0; i < layout->count && !f->failed; i++)
        note(f, f->lib.H5Tget_member_index(type, layout->columns[i].name));
    pz_table_release(f, type);
    transfer(f, table, layout, first, count, NULL, records);
}
#endif
