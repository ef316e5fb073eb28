#include "module/campaign/restart.h"

#include "config/numbers.h"
#include "core/base/base.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define OUTPUT "output "
#define TALLY "tally "

enum { CHECKED_BYTES = 4096 }; /* at each end of an output; the start holds its seed and settings */

/* With {index}, the jobs of an array can have different outputs for surfaces of the same names. */
pz_restart_records pz_restart_for(const char *output_pattern, uint64_t first_index) {
    pz_restart_records records = {.folder = pz_records_name(output_pattern), .by_surface = true};
    records.stem = (int)(pz_base_name(records.folder.text) - records.folder.text);
    if (first_index > 0 && strstr(output_pattern, "{index}"))
        snprintf(records.suffix, sizeof records.suffix, "@%" PRIu64, first_index);
    return records;
}

static pz_path record_of(const pz_restart_records *records, const pz_run *run, const char *ending) {
    return pz_path_of("%s/%s%s.%s", records->folder.text, run->surface_name, records->suffix,
                      ending);
}

static pz_path seed_file(const pz_restart_records *records) {
    return pz_path_of("%s/seed", records->folder.text);
}

bool pz_restart_has_seed(const pz_restart_records *records) {
    return access(seed_file(records).text, F_OK) == 0;
}

pz_status pz_restart_recall_seed(const pz_restart_records *records, pz_run *run, pz_error *err) {
    const pz_path path = seed_file(records);
    pz_bytes text = {0};
    pz_status status = pz_file_read(path.text, &text, err);
    if (status == PZ_OK &&
        (pz_settings_set(run->settings, "seed", text.data, NULL) || !run->settings->seed.given))
        status =
            pz_fail(err, PZ_BAD_INPUT, "%s holds no seed; give one, or delete the file", path.text);
    pz_bytes_release(&text);
    return status;
}

pz_status pz_restart_note_seed(const pz_restart_records *records, const pz_run *run,
                               pz_error *err) {
    const pz_path line = pz_path_of("%s\n", pz_settings_get(run->settings, "seed"));
    return pz_file_update(seed_file(records).text, line.text, strlen(line.text), err);
}

static bool read_setting(const char *record, const char *key, uint64_t *value) {
    const char *start = strstr(record, key);
    if (!start)
        return false;
    start += strlen(key);
    return pz_read_whole(pz_path_of("%.*s", (int)strcspn(start, " \n"), start).text, value);
}

bool pz_restart_read_origin(const char *path, pz_record_origin *origin) {
    const char *name = pz_base_name(path);
    *origin =
        (pz_record_origin){.name = pz_path_of("%.*s", (int)(strlen(name) - strlen(".done")), name)};
    pz_bytes record = {0};
    const bool is_record = pz_file_read(path, &record, NULL) == PZ_OK &&
                           sscanf(record.data, "particlize %31s", origin->version) == 1 &&
                           read_setting(record.data, " surface_index=", &origin->index);
    origin->seed.given = is_record && read_setting(record.data, " seed=", &origin->seed.value);
    pz_bytes_release(&record);
    return is_record;
}

/* "./" and the rest for a path in the folder around the records, so that it does not matter from
 * where a restart is run. */
pz_path pz_restart_relative(const pz_restart_records *records, const char *path) {
    const bool inside = strncmp(path, records->folder.text, records->stem) == 0 &&
                        (records->stem > 0 || (path[0] && path[0] != '/'));
    return inside ? pz_path_of("./%s", path + records->stem) : pz_path_of("=%s", path);
}

pz_path pz_restart_restored(const pz_restart_records *records, const char *path) {
    return path[0] == '.' && path[1] == '/'
               ? pz_path_of("%.*s%s", records->stem, records->folder.text, path + 2)
               : pz_path_of("%s", path + (path[0] == '='));
}

/* As for make, a file of the same size and date counts as unchanged. */
static pz_status describe_input(const char *path, pz_bytes *fingerprint, pz_error *err) {
    struct stat info;
    if (!path || stat(path, &info) != 0)
        return PZ_OK;
    return pz_bytes_print(fingerprint, err, "input %jd %jd.%09ld %s\n", (intmax_t)info.st_size,
                          (intmax_t)info.st_mtim.tv_sec, info.st_mtim.tv_nsec, pz_base_name(path));
}

static bool shapes_results(const pz_row *row) {
    static const char *const others[] = {"surfaces", "output", "histograms", "rows", "threads"};
    for (size_t i = 0; i < PZ_LENGTH(others); i++)
        if (strcmp(row->name, others[i]) == 0)
            return false;
    return true;
}

/* Even an incidental setting may shape the tables or the summary. Files are described apart. */
static pz_status describe_setting(const pz_settings *settings, const pz_row *row,
                                  pz_bytes *fingerprint, pz_error *err) {
    if (!shapes_results(row) || (row->kind == PZ_PATH && pz_config_file(settings, row->name)))
        return PZ_OK;
    return pz_bytes_print(fingerprint, err, " %s=%s", row->name,
                          pz_settings_get(settings, row->name));
}

static pz_status describe_writer(const pz_restart_records *records, const pz_settings *settings,
                                 pz_bytes *fingerprint, pz_error *err) {
    const bool given = pz_config_given(settings, "output_format");
    return pz_bytes_print(fingerprint, err, "writes %s %s\n",
                          given ? pz_settings_get(settings, "output_format") : "auto",
                          pz_restart_relative(records, pz_settings_get(settings, "output")).text);
}

static pz_status describe_task(const pz_restart_records *records, const pz_task *task,
                               pz_bytes *fingerprint, pz_error *err) {
    PZ_TRY(pz_bytes_print(fingerprint, err, "stage %s\n", task->type->stage.tag));
    for (const pz_node *node = task->node ? task->node->first : NULL; node; node = node->next) {
        const pz_row *row = pz_row_named(node->tag);
        const bool is_setting = row && (row->commands & task->type->settings);
        if (!is_setting && task->type->stage.kind != PZ_HYDRO)
            PZ_TRY(pz_bytes_print(fingerprint, err, "  %s %s\n", node->tag, node->text));
    }
    return task->own_settings ? describe_writer(records, task->own_settings, fingerprint, err)
                              : PZ_OK;
}

pz_status pz_restart_fingerprint(const pz_restart_records *records, const pz_run *run,
                                 pz_bytes *fingerprint, pz_error *err) {
    fingerprint->size = 0;
    if (!records->folder.text[0])
        return PZ_OK;
    const pz_settings *settings = run->settings;
    PZ_TRY(pz_bytes_print(fingerprint, err, "particlize %s", pz_version()));
    for (size_t i = 0; i < pz_row_count(); i++)
        PZ_TRY(describe_setting(settings, pz_row_at(i), fingerprint, err));
    PZ_TRY(pz_bytes_print(fingerprint, err, "\n"));
    PZ_TRY(describe_writer(records, settings, fingerprint, err));
    PZ_TRY(
        pz_bytes_print(fingerprint, err, "histograms %s\n",
                       pz_restart_relative(records, pz_settings_get(settings, "histograms")).text));
    for (size_t i = 0; i < run->task_count; i++)
        PZ_TRY(describe_task(records, &run->tasks[i], fingerprint, err));
    for (size_t i = 0; i < pz_row_count(); i++)
        if (pz_row_at(i)->kind == PZ_PATH && shapes_results(pz_row_at(i)))
            PZ_TRY(describe_input(pz_config_file(settings, pz_row_at(i)->name), fingerprint, err));
    for (size_t i = 0; i < run->inputs.count; i++)
        PZ_TRY(describe_input(run->inputs.paths[i], fingerprint, err));
    return pz_bytes_print(fingerprint, err, "\n");
}

/* "SIZE CHECKSUM", or "" for a file that cannot be read. */
static pz_path stamp(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return (pz_path){0};
    const off_t size = lseek(file, 0, SEEK_END);
    unsigned long sum = 0;
    for (int end = 0; end < 2; end++) {
        Bytef bytes[CHECKED_BYTES];
        const off_t from = end && size > CHECKED_BYTES ? size - CHECKED_BYTES : 0;
        const ssize_t length = pread(file, bytes, sizeof bytes, from);
        sum = crc32(sum, bytes, length > 0 ? length : 0);
    }
    close(file);
    return pz_path_of("%jd:%08lx", (intmax_t)size, sum);
}

/* Moves the cursor past the lines about outputs. */
static bool are_outputs_intact(const pz_restart_records *records, char **cursor) {
    while (*cursor && strncmp(*cursor, OUTPUT, strlen(OUTPUT)) == 0) {
        char *path = strsep(cursor, "\n") + strlen(OUTPUT);
        const char *recorded = strsep(&path, " ");
        if (!path || !recorded[0] ||
            strcmp(stamp(pz_restart_restored(records, path).text).text, recorded) != 0)
            return false;
    }
    return *cursor != NULL;
}

static bool read_tally(char **cursor, pz_run_totals *tally) {
    char *line = strsep(cursor, "\n");
    if (!*cursor || strncmp(line, TALLY, strlen(TALLY)) != 0)
        return false;
    tally->events = strtoull(line + strlen(TALLY), &line, 10);
    tally->hadrons = strtoull(line, &line, 10);
    return *line && pz_read_real(line + 1, 0.0, DBL_MAX, &tally->energy, NULL) == PZ_OK;
}

bool pz_restart_recall(const pz_restart_records *records, pz_run *run, const pz_bytes *fingerprint,
                       pz_bytes *members) {
    pz_bytes record = {0};
    bool valid = records->by_surface &&
                 pz_file_read(record_of(records, run, "done").text, &record, NULL) == PZ_OK &&
                 record.size > fingerprint->size &&
                 memcmp(record.data, fingerprint->data, fingerprint->size) == 0;
    char *cursor = valid ? record.data + fingerprint->size : NULL;
    valid = valid && are_outputs_intact(records, &cursor) && read_tally(&cursor, &run->tally);
    const size_t length = valid ? strlen(cursor) : 0;
    valid = length >= 4 && *cursor == '{' && strcmp(cursor + length - 3, "\n}\n") == 0 &&
            pz_bytes_append(members, cursor + 1, length - 4, NULL) == PZ_OK;
    pz_bytes_release(&record);
    return valid;
}

static pz_status forget(const pz_restart_records *records, const pz_run *run, const char *ending,
                        pz_error *err) {
    const pz_path record = record_of(records, run, ending);
    if (unlink(record.text) != 0 && errno != ENOENT)
        return pz_file_fail("remove", record.text, err);
    return PZ_OK;
}

bool pz_restart_has_failure(const pz_restart_records *records, const pz_run *run) {
    return records->by_surface && access(record_of(records, run, "failed").text, F_OK) == 0;
}

pz_status pz_restart_note_start(const pz_restart_records *records, const pz_run *run,
                                pz_error *err) {
    if (!records->by_surface)
        return PZ_OK;
    PZ_TRY(forget(records, run, "done", err));
    return pz_restart_note_failure(records, run, "begun, and not finished", err);
}

/* A folder of tables claims more files than it writes. */
static pz_status describe_output(const pz_restart_records *records, const char *path,
                                 pz_bytes *record, pz_error *err) {
    struct stat info;
    if (stat(path, &info) != 0 || !S_ISREG(info.st_mode))
        return PZ_OK;
    return pz_bytes_print(record, err, OUTPUT "%s %s\n", stamp(path).text,
                          pz_restart_relative(records, path).text);
}

/* The summary has a member on each line. */
pz_status pz_restart_add_lasting(const char *members, pz_bytes *text, pz_error *err) {
    static const char *const passing[] = {"\"threads\":", "second\":", "seconds\":"};
    for (size_t length; *members; members += length) {
        length = 1 + strcspn(members + 1, "\n");
        bool lasts = true;
        for (size_t i = 0; i < sizeof passing / sizeof *passing; i++)
            lasts &= !memmem(members, length, passing[i], strlen(passing[i]));
        if (lasts)
            PZ_TRY(pz_bytes_append(text, members, length, err));
        else if (members[length - 1] != ',' && text->size > 0 && text->data[text->size - 1] == ',')
            text->size--;
    }
    return pz_bytes_append(text, "", 0, err);
}

static pz_status compose(const pz_restart_records *records, const pz_run *run, const char *members,
                         pz_bytes *record, pz_error *err) {
    const char *gathered = pz_run_gathered_output(run); /* It is written after the last surface. */
    for (size_t i = 0; i < run->outputs.count; i++)
        if (!gathered || strcmp(run->outputs.paths[i], gathered) != 0)
            PZ_TRY(describe_output(records, run->outputs.paths[i], record, err));
    PZ_TRY(pz_bytes_print(record, err, TALLY "%" PRIu64 " %" PRIu64 " %s\n", run->tally.events,
                          run->tally.hadrons, pz_numeral_of(run->tally.energy).text));
    PZ_TRY(pz_bytes_print(record, err, "{"));
    PZ_TRY(pz_restart_add_lasting(members, record, err));
    return pz_bytes_print(record, err, "\n}\n");
}

/* In place, as a draft could outlive a kill. A record counts as done only once it is renamed. */
static pz_status write_record(const pz_restart_records *records, const pz_run *run,
                              const char *text, size_t size, pz_error *err) {
    const pz_path path = record_of(records, run, "failed");
    FILE *file = fopen(path.text, "we");
    const bool written = file && fwrite(text, 1, size, file) == size;
    return file && fclose(file) == 0 && written ? PZ_OK : pz_file_fail("write", path.text, err);
}

pz_status pz_restart_note_done(const pz_restart_records *records, const pz_run *run,
                               const pz_bytes *fingerprint, const char *members, pz_error *err) {
    if (!records->by_surface)
        return PZ_OK;
    pz_bytes record = {0};
    pz_status status = pz_bytes_append(&record, fingerprint->data, fingerprint->size, err);
    if (status == PZ_OK)
        status = compose(records, run, members, &record, err);
    if (status == PZ_OK)
        status = write_record(records, run, record.data, record.size, err);
    if (status == PZ_OK &&
        rename(record_of(records, run, "failed").text, record_of(records, run, "done").text) != 0)
        status = pz_file_fail("write", record_of(records, run, "done").text, err);
    pz_bytes_release(&record);
    return status;
}

pz_status pz_restart_note_failure(const pz_restart_records *records, const pz_run *run,
                                  const char *message, pz_error *err) {
    if (!records->by_surface)
        return PZ_OK;
    const pz_path line = pz_path_of("%s\n", message);
    return write_record(records, run, line.text, strlen(line.text), err);
}
