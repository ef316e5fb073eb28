/* Whole HDF5 files of attributes and tables, read or written in one go. A table is a dataset of
 * records with named columns. Only builds with libhdf5 may include this. */
#ifndef PZ_ANALYSIS_HDF5_TABLES_H
#define PZ_ANALYSIS_HDF5_TABLES_H

#include "module/io/target.h"
#include "module/output/formats/hdf5_library.h"

/* The functions below note a failure in `failed`. libhdf5 rejects the invalid identifiers that
 * follow from one, so a series of calls needs only one test at its end. */
typedef struct {
    pz_hdf5 lib;
    hid_t file;
    bool failed;
    int cause; /* errno at the first failure */
    H5E_auto2_t report;
    void *report_context;
} pz_table_file;

/* If one of these succeeds, the file holds the library's lock until it is closed. Reading checks
 * the attributes `format` and `format_version`. */
pz_status pz_table_file_create(pz_table_file *f, const pz_target *target, pz_error *err);
pz_status pz_table_file_open(pz_table_file *f, const char *path, const char *format, int version,
                             pz_error *err);
void pz_table_file_close(pz_table_file *f);

/* Says that the file is damaged, and yields PZ_BAD_INPUT. `part` is what could not be read. */
pz_status pz_table_file_damaged(const char *path, const char *part, pz_error *err);

void pz_attribute_set_text(pz_table_file *f, const char *name, const char *text);
void pz_attribute_set_count(pz_table_file *f, const char *name, uint64_t value);
/* The caller frees the text. It is NULL after a failure. */
char *pz_attribute_text(pz_table_file *f, const char *name);
uint64_t pz_attribute_count(pz_table_file *f, const char *name);

typedef enum { PZ_TABLE_REAL, PZ_TABLE_COUNT, PZ_TABLE_INT32, PZ_TABLE_TEXT } pz_table_type;

typedef struct {
    char name[32];
    pz_table_type type;
    size_t offset; /* in a record in memory */
    size_t size;   /* of a text, with its closing NUL */
} pz_table_column;

typedef struct {
    const pz_table_column *columns;
    size_t count, record_size;
} pz_table_layout;

/* So many records are written together, with one checksum. */
enum { PZ_TABLE_CHUNK = 1024 };

/* Both give an identifier for pz_table_release. A slash in the name makes groups. */
hid_t pz_table_create(pz_table_file *f, const char *name, const pz_table_layout *layout,
                      uint64_t length);
hid_t pz_table_open(pz_table_file *f, const char *name, uint64_t *length);
void pz_table_release(pz_table_file *f, hid_t id);

/* The bytes that a column of text needs in memory. */
size_t pz_table_text_size(pz_table_file *f, hid_t table, const char *column);

void pz_table_write(pz_table_file *f, hid_t table, const pz_table_layout *layout, uint64_t first,
                    uint64_t count, const void *records);
/* Fails if the table lacks one of the columns. It may have others. */
void pz_table_read(pz_table_file *f, hid_t table, const pz_table_layout *layout, uint64_t first,
                   uint64_t count, void *records);

#endif
