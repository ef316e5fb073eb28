#include "module/io/files.h"

#include "module/io/output.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

pz_status pz_file_fail(const char *verb, const char *path, pz_error *err) {
    char text[128];
    return pz_fail(err, PZ_IO_ERROR, "cannot %s %s: %s", verb, path,
                   strerror_r(errno, text, sizeof text));
}

pz_status pz_make_folders_for(const char *path, pz_error *err) {
    pz_path copy = pz_path_of("%s", path);
    for (char *slash = copy.text; *slash && (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        struct stat info;
        if (stat(copy.text, &info) != 0 && mkdir(copy.text, 0777) != 0 && errno != EEXIST)
            return pz_file_fail("make the folder", copy.text, err);
    }
    return PZ_OK;
}

pz_status pz_file_read(const char *path, pz_bytes *bytes, pz_error *err) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return pz_file_fail("read", path, err);
    pz_status status = PZ_OK;
    char block[1 << 14];
    while (status == PZ_OK && !feof(file)) {
        const size_t size = fread(block, 1, sizeof block, file);
        status = ferror(file) ? pz_file_fail("read", path, err)
                              : pz_bytes_append(bytes, block, size, err);
    }
    fclose(file);
    return status;
}

pz_status pz_file_write(const char *path, const char *data, size_t size, pz_error *err) {
    pz_output *output;
    PZ_TRY(pz_output_open(path, &output, err));
    (void)pz_output_write(output, data, size, NULL); /* its failure fails the commit */
    const pz_status status = pz_output_commit(output, err);
    pz_output_free(output);
    return status;
}

pz_status pz_file_update(const char *path, const char *data, size_t size, pz_error *err) {
    pz_bytes old = {0};
    const bool is_same = pz_file_read(path, &old, NULL) == PZ_OK && old.size == size &&
                         (size == 0 || (old.data && memcmp(old.data, data, size) == 0));
    pz_bytes_release(&old);
    return is_same ? PZ_OK : pz_file_write(path, data, size, err);
}
