/* Small jobs on whole files and folders. */
#ifndef PZ_IO_FILES_H
#define PZ_IO_FILES_H

#include "config/text/bytes.h"
#include "config/text/path.h"

/* Describes errno after a failure to `verb` the path, and yields PZ_IO_ERROR. */
pz_status pz_file_fail(const char *verb, const char *path, pz_error *err);

/* Makes the folders that lead to `path`: all that stand before a slash. */
pz_status pz_make_folders_for(const char *path, pz_error *err);

/* Appends the file's bytes, and a NUL that `size` does not count. */
pz_status pz_file_read(const char *path, pz_bytes *bytes, pz_error *err);
/* The file appears only when it is complete. */
pz_status pz_file_write(const char *path, const char *data, size_t size, pz_error *err);
/* This is pz_file_write, except that a file with these bytes is left untouched. */
pz_status pz_file_update(const char *path, const char *data, size_t size, pz_error *err);

#endif
