/* No output may replace an input, or another output. */
#include "module/hydro/parts.h"
#include "module/workflow/internal.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* "-" stands for the descriptor, which the shell may have pointed at a file. */
static bool look_up(const char *path, int descriptor, struct stat *info) {
    return (strcmp(path, "-") == 0 ? fstat(descriptor, info) : stat(path, info)) == 0;
}

static bool is_same(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_file(const char *input, const struct stat *file) {
    struct stat info;
    return input && look_up(input, STDIN_FILENO, &info) && is_same(&info, file);
}

static const char *find_input(const pz_run *run, const struct stat *file) {
    if (is_file(run->workflow->path, file))
        return run->workflow->path;
    for (size_t i = 0; i < run->inputs.count; i++)
        if (is_file(run->inputs.paths[i], file))
            return run->inputs.paths[i];
    for (size_t i = 0; i < pz_row_count(); i++) {
        const pz_row *row = pz_row_at(i);
        const char *path = pz_config_file(run->settings, row->name);
        const bool is_output = (row->commands & PZ_FOR_WRITER) || strcmp(row->name, "rows") == 0;
        if (!is_output && is_file(path, file))
            return path;
    }
    return NULL;
}

static bool look_up_folder(const char *path, struct stat *info) {
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    return stat(dirname(copy), info) == 0;
}

/* Outputs need not exist yet. Any number may go to a device such as /dev/null. */
static bool are_one_output(const char *a, const char *b) {
    struct stat x, y;
    if (look_up(a, STDOUT_FILENO, &x) && look_up(b, STDOUT_FILENO, &y))
        return is_same(&x, &y) && !S_ISCHR(x.st_mode);
    return strcmp(pz_base_name(a), pz_base_name(b)) == 0 && look_up_folder(a, &x) &&
           look_up_folder(b, &y) && is_same(&x, &y);
}

/* Twins would share every output, so a lock on the first is enough. A campaign has locks of its
 * own. If the lock cannot be made, opening the output will say why. */
static pz_status keep_twins_out(pz_run *run, const char *path, pz_error *err) {
    if (!run->workflow->has_twins || run->surfaces || run->output_lock || pz_is_stream_name(path))
        return PZ_OK;
    const pz_path lock = pz_path_beside(path, pz_path_of(".%s.lock", pz_base_name(path)).text);
    if (pz_lock_take(lock.text, false, &run->listener, &run->output_lock, NULL) != PZ_OK ||
        run->output_lock)
        return PZ_OK;
    return pz_fail(err, PZ_IO_ERROR,
                   "another task is writing %s; share the work through MPI, or give each task its "
                   "own output",
                   path);
}

static const char *shown_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard output" : path;
}

pz_status pz_run_spare_inputs(const pz_run *run, const char *path, pz_error *err) {
    struct stat file;
    const bool exists = look_up(path, STDOUT_FILENO, &file) && S_ISREG(file.st_mode);
    const char *input = exists ? find_input(run, &file) : NULL;
    if (input)
        return pz_fail(err, PZ_BAD_INPUT, "writing to %s would overwrite the input %s",
                       shown_name(path), input);
    return PZ_OK;
}

pz_status pz_run_claim_output(pz_run *run, const char *path, pz_error *err) {
    if (pz_run_assists(run))
        return PZ_OK;
    const char *name = shown_name(path);
    PZ_TRY(pz_run_spare_inputs(run, path, err));
    if (run->workflow->stdout_is_taken && (name != path || are_one_output(path, "-")))
        return pz_fail(err, PZ_BAD_INPUT, "cannot write to %s, where the JSON goes", name);
    for (size_t i = 0; i < run->outputs.count; i++)
        if (are_one_output(path, run->outputs.paths[i]))
            return pz_fail(err, PZ_BAD_INPUT, "two stages would write to %s", name);
    PZ_TRY(keep_twins_out(run, path, err));
    return pz_paths_add(&run->outputs, path, err);
}

/* A path may stand for other files: those in a folder, or beside it. They are inputs too. */
pz_status pz_run_protect_surface(pz_run *run, const char *const *paths, size_t count,
                                 pz_error *err) {
    return pz_surface_files(paths, count, &run->inputs, err);
}
