#include "module/campaign/list_file.h"

#include "core/base/base.h"
#include "module/campaign/hash.h"
#include "module/campaign/outputs.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define TITLE "particlize list 1 "

static pz_status print_entry(pz_bytes *text, const pz_list_entry *e, pz_error *err) {
    const size_t start = text->size;
    PZ_TRY(e->has_seed ? pz_bytes_print(text, err, "%" PRIx64, e->seed)
                       : pz_bytes_print(text, err, "-"));
    PZ_TRY(pz_bytes_print(text, err, " %" PRIx64 " %" PRIx64 " %" PRIx64 " %s\n", e->index,
                          e->place, e->stamp, e->output));
    for (size_t i = start; i + 1 < text->size; i++) /* A file's name may hold a line break. */
        if (text->data[i] == '\n')
            text->data[i] = '?';
    return PZ_OK;
}

static bool parse_entry(char *line, pz_list_entry *e) {
    uint64_t *const fields[] = {&e->seed, &e->index, &e->place, &e->stamp};
    *e = (pz_list_entry){.has_seed = line[0] != '-'};
    line += !e->has_seed;
    for (size_t i = !e->has_seed; i < PZ_LENGTH(fields); i++) {
        char *end;
        *fields[i] = strtoull(line, &end, 16);
        if (end == line || *end != ' ')
            return false;
        line = end + 1;
    }
    e->output = line;
    return true;
}

static pz_status parse(pz_list *list, const char *path, pz_error *err) {
    char *line = list->text.data;
    for (size_t number = 1; number == 1 || *line; number++) {
        char *end = line ? strchr(line, '\n') : NULL;
        if (end)
            *end = '\0';
        PZ_TRY(pz_grow(&list->entries, &list->capacity, number, sizeof *list->entries, err));
        if (!end || (number == 1 ? strncmp(line, TITLE, strlen(TITLE)) != 0
                                 : !parse_entry(line, &list->entries[list->count++])))
            return pz_fail(err, PZ_BAD_INPUT,
                           "%s:%zu: this list of a campaign is damaged, or from a later version; "
                           "delete the file",
                           path, number);
        line = end + 1;
    }
    list->version = list->text.data + strlen(TITLE);
    return PZ_OK;
}

/* The folder that the surface shares with the records is left out, so both may be moved together.
 */
static uint64_t place_of(const char *surface, const pz_path *records) {
    pz_path real;
    const char *path = realpath(surface, real.text) ? real.text : surface;
    size_t shared = 0;
    for (size_t i = 0; path[i] && path[i] == records->text[i]; i++)
        if (path[i] == '/')
            shared = i + 1;
    return pz_hash(PZ_HASH_START, path + shared, strlen(path + shared)) | 1;
}

static uint64_t stamp_of(const char *surface) {
    struct stat info = {0};
    (void)stat(surface, &info);
    const int64_t numbers[] = {info.st_size, info.st_mtim.tv_sec, info.st_mtim.tv_nsec};
    unsigned char bytes[sizeof numbers];
    memcpy(bytes, numbers, sizeof bytes);
    return pz_hash(PZ_HASH_START, bytes, sizeof bytes);
}

/* A surface that has only rows goes by its name. */
static pz_path output_of(const pz_worker *w, const char *name, uint64_t index) {
    if (w->patterns.count == 0)
        return pz_path_of("%s", name);
    return pz_restart_relative(&w->records, pz_output_name(w->patterns.paths[0], name, index).text);
}

pz_status pz_list_of_campaign(pz_list *list, const pz_worker *w, pz_error *err) {
    const pz_campaign *c = w->campaign;
    pz_path records;
    if (!realpath(w->records.folder.text, records.text))
        return pz_file_fail("read", w->records.folder.text, err);
    PZ_TRY(pz_bytes_print(&list->text, err, TITLE "%s\n", pz_version()));
    for (size_t i = 0; i < c->surfaces.paths.count; i++) {
        const char *path = c->surfaces.paths.paths[i];
        const pz_path output = output_of(w, c->surfaces.names.paths[i], c->first_index + i);
        const pz_list_entry e = {.index = c->first_index + i,
                                 .place = place_of(path, &records),
                                 .stamp = stamp_of(path),
                                 .output = output.text};
        PZ_TRY(print_entry(&list->text, &e, err));
    }
    return parse(list, records.text, err);
}

static pz_status add_record(pz_list *list, const pz_worker *w, const char *path, pz_error *err) {
    pz_record_origin origin;
    if (!pz_restart_read_origin(path, &origin))
        return PZ_OK;
    if (list->text.size == 0)
        PZ_TRY(pz_bytes_print(&list->text, err, TITLE "%s\n", origin.version));
    const pz_path output = output_of(w, origin.name.text, origin.index);
    const pz_list_entry e = {.has_seed = origin.seed.given,
                             .seed = origin.seed.value,
                             .index = origin.index,
                             .output = output.text};
    return print_entry(&list->text, &e, err);
}

pz_status pz_list_of_records(pz_list *list, const pz_worker *w, const pz_paths *files,
                             pz_error *err) {
    for (size_t i = 0; i < files->count; i++)
        PZ_TRY(add_record(list, w, files->paths[i], err));
    return list->text.size > 0 ? parse(list, w->records.folder.text, err) : PZ_OK;
}

pz_status pz_list_read(pz_list *list, const char *path, pz_error *err) {
    PZ_TRY(pz_file_read(path, &list->text, err));
    return parse(list, path, err);
}

pz_status pz_list_write(const pz_list *list, const char *path, pz_error *err) {
    if (list->count == 0)
        return unlink(path) == 0 || errno == ENOENT ? PZ_OK : pz_file_fail("remove", path, err);
    pz_bytes text = {0};
    pz_status status = pz_bytes_print(&text, err, TITLE "%s\n", list->version);
    for (size_t i = 0; i < list->count && status == PZ_OK; i++)
        status = print_entry(&text, &list->entries[i], err);
    if (status == PZ_OK)
        status = pz_file_update(path, text.data, text.size, err);
    pz_bytes_release(&text);
    return status;
}

void pz_list_release(pz_list *list) {
    pz_bytes_release(&list->text);
    free(list->entries);
    *list = (pz_list){0};
}
