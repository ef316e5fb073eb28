#include "module/hydro/parts.h"

#include "config/names.h"
#include "core/base/base.h"
#include "module/hydro/layout.h"
#include "module/hydro/overlap.h"
#include "module/hydro/threads.h"

#include <string.h>
#include <sys/stat.h>

static bool is_main_file(const char *path) {
    for (const pz_family *const *family = pz_families; *family; family++)
        for (const pz_file_layout *layout = (*family)->layouts; layout->title; layout++)
            if (layout->main_file && pz_is_named(path, layout->main_file))
                return true;
    return false;
}

static bool has_usual_name(const char *path) {
    return pz_is_named(path, "surface.dat") || pz_is_named(path, "freezeout.dat") ||
           pz_is_named(path, "surface_frezout.dat") || pz_is_named(path, "freeze_out.dat");
}

/* vHLLE renames freezeout.dat.unfinished when its run ends. */
static bool is_unfinished(const char *path) {
    const char *ending = strstr(pz_base_name(path), ".unfinished");
    return ending && pz_is_named(ending, ".unfinished");
}

static bool has_usual_ending(const char *path) {
    static const char *const endings[] = {".dat", ".bin", ".txt", ".csv", ".tsv"};
    for (const char *dot = pz_base_name(path); (dot = strchr(dot + 1, '.'));)
        for (size_t i = 0; i < PZ_LENGTH(endings); i++)
            if (pz_same_name(dot, endings[i]) || pz_is_named(dot, endings[i]))
                return true;
    return false;
}

/* The first kind of file that a folder holds is its surface. */
static const struct {
    bool (*matches)(const char *path);
    bool any_number;
} kinds[] = {
    {is_main_file, false},
    {pz_is_music_file, false},
    {has_usual_name, false},
    {has_usual_ending, true},
};

/* The search for the parts. */
typedef struct {
    pz_paths *parts;
    pz_file_set named;
    const pz_listener *listener;
} search;

static pz_status add_part(search *s, const char *path, bool may_repeat, pz_error *err) {
    bool is_new;
    PZ_TRY(pz_file_set_add(&s->named, path, &is_new, err));
    if (!is_new && !may_repeat)
        return PZ_OK;
    if (!is_new)
        pz_notify(s->listener, PZ_WARNING, "%s is named twice, so its cells count twice", path);
    return pz_paths_add(s->parts, path, err);
}

static pz_status add_kind(search *s, const pz_paths *files, size_t kind, pz_error *err) {
    const char *previous = NULL;
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->paths[i];
        if (!kinds[kind].matches(path))
            continue;
        if (previous &&
            (pz_is_named(path, pz_base_name(previous)) ||
             !(kinds[kind].any_number || pz_are_threads_of_one_surface(previous, path))))
            return pz_fail(err, PZ_BAD_INPUT,
                           "%s and %s are not parts of one surface; name the files to be read "
                           "instead of their folder",
                           previous, pz_base_name(path));
        PZ_TRY(add_part(s, path, true, err));
        previous = path;
    }
    return PZ_OK;
}

/* An unfinished surface must not make the other files of its run pass for one. */
static pz_status add_first_kind(search *s, const pz_paths *files, pz_error *err) {
    const size_t first = s->parts->count;
    const char *unfinished = NULL;
    for (size_t i = 0; i < files->count; i++)
        if (is_unfinished(files->paths[i]) && strstr(pz_base_name(files->paths[i]), ".dat"))
            unfinished = files->paths[i];
    for (size_t k = 0; k < PZ_LENGTH(kinds) && s->parts->count == first; k++) {
        if (unfinished && kinds[k].any_number)
            return pz_fail(err, PZ_BAD_INPUT,
                           "%s: the hydro run did not finish, so the folder holds no whole "
                           "surface; to read what there is, name this file",
                           unfinished);
        PZ_TRY(add_kind(s, files, k, err));
    }
    if (unfinished)
        pz_notify(s->listener, PZ_WARNING,
                  "%s is from a run that did not finish, and is not read; check that %s is not "
                  "from an earlier run",
                  unfinished, s->parts->paths[first]);
    return PZ_OK;
}

static pz_status add_folder(search *s, const char *folder, pz_error *err) {
    const pz_paths *parts = s->parts;
    const size_t first = parts->count;
    pz_paths files = {0};
    pz_status status = pz_paths_add_folder(&files, folder, err);
    if (status == PZ_OK)
        status = add_first_kind(s, &files, err);
    pz_paths_clear(&files);
    PZ_TRY(status);
    if (parts->count == first)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: the folder holds no surface file (.dat, .bin, .txt, .csv or .tsv)",
                       folder);
    if (parts->count > first + 1)
        pz_notify(s->listener, PZ_NOTE, "%s: %zu files, from %s to %s, are read as one surface",
                  folder, parts->count - first, pz_base_name(parts->paths[first]),
                  pz_base_name(parts->paths[parts->count - 1]));
    return PZ_OK;
}

/* A name is not enough: nearly every code has a surface.dat. */
static bool is_companion(const char *path, const pz_companion *companion) {
    struct stat info;
    if (!companion->name || !pz_is_named(path, companion->name) || stat(path, &info) != 0 ||
        !S_ISREG(info.st_mode))
        return false;
    pz_records rows;
    const bool fits = pz_records_open(&rows, path, NULL) == PZ_OK && rows.width == companion->width;
    pz_records_close(&rows);
    return fits;
}

static const pz_file_layout *layout_with_companion(const char *path) {
    for (const pz_family *const *family = pz_families; *family; family++)
        for (const pz_file_layout *layout = (*family)->layouts; layout->title; layout++)
            for (int i = 0; i < PZ_MAX_COMPANIONS && layout->main_file; i++)
                if (is_companion(path, &layout->companions[i]))
                    return layout;
    return NULL;
}

static pz_status add_main_file(search *s, const char *path, const pz_file_layout *layout,
                               pz_error *err) {
    pz_paths beside = {0};
    const char *found;
    pz_status status = pz_paths_add_beside(&beside, path, layout->main_file, &found, err);
    if (status == PZ_OK && found)
        status = add_part(s, found, false, err);
    else if (status == PZ_OK)
        status = pz_fail(err, PZ_BAD_INPUT, "%s: this file of %s needs %s beside it", path,
                         layout->title, layout->main_file);
    pz_paths_clear(&beside);
    return status;
}

static pz_status add_path(search *s, const char *path, pz_error *err) {
    struct stat info;
    if (strcmp(path, "-") != 0 && stat(path, &info) == 0 && S_ISDIR(info.st_mode))
        return add_folder(s, path, err);
    if (is_main_file(path))
        return add_part(s, path, false, err);
    const pz_file_layout *layout = layout_with_companion(path);
    if (layout)
        return add_main_file(s, path, layout, err);
    if (is_unfinished(path))
        pz_notify(s->listener, PZ_WARNING,
                  "%s: the hydro run did not finish, so the surface lacks its later cells", path);
    return add_part(s, path, true, err);
}

static bool share_folder(const char *a, const char *b) {
    const size_t length = pz_base_name(a) - a;
    return length == (size_t)(pz_base_name(b) - b) && strncmp(a, b, length) == 0;
}

/* Each run of a hydro code has a folder of its own, and gives its surface the same name there. */
static bool are_from_two_runs(const char *a, const char *b) {
    if (share_folder(a, b))
        return pz_is_music_file(a) && pz_is_music_file(b) && strcmp(a, b) != 0 &&
               !pz_are_threads_of_one_surface(a, b);
    return pz_is_named(a, pz_base_name(b)) || pz_is_named(b, pz_base_name(a));
}

/* Returns whether it has warned. Files that the names do not decide are left to their cells. */
static bool warn_of_events(const search *s) {
    char *const *paths = s->parts->paths;
    for (size_t i = 1; i < s->parts->count && s->named.count > 1; i++) {
        const char *other = are_from_two_runs(paths[0], paths[i]) ? paths[0] : paths[i - 1];
        if (are_from_two_runs(other, paths[i])) {
            pz_notify(s->listener, PZ_WARNING,
                      "%s and %s are named as the surfaces of separate hydro events "
                      "are, " PZ_EVENTS_ADVICE,
                      other, paths[i]);
            return true;
        }
    }
    return false;
}

static pz_status find_all(search *s, const char *const *paths, size_t count, pz_parts *out,
                          pz_error *err) {
    for (size_t i = 0; i < count; i++)
        PZ_TRY(add_path(s, paths[i], err));
    const pz_paths *parts = s->parts;
    if (parts->count == 0)
        return pz_fail(err, PZ_BAD_INPUT, "no surface file is named");
    if (warn_of_events(s))
        return PZ_OK;
    bool only_threads = true;
    for (size_t i = 0; i < parts->count; i++)
        only_threads &= pz_are_threads_of_one_surface(parts->paths[0], parts->paths[i]);
    out->are_all_threads = pz_check_threads(parts, &s->named, s->listener) && only_threads;
    out->may_be_events = !only_threads && s->named.count > 1;
    return PZ_OK;
}

pz_status pz_find_parts(const char *const *paths, size_t count, const pz_listener *listener,
                        pz_parts *out, pz_error *err) {
    search s = {.parts = &out->files, .listener = listener};
    const pz_status status = find_all(&s, paths, count, out, err);
    pz_file_set_clear(&s.named);
    return status;
}

/* Adds the file of this name beside a part, if there is one. A companion must look like one, unless
 * the part has the name of its main file. */
static pz_status add_beside(search *s, const char *part, const char *name,
                            const pz_companion *unless_unlike, pz_error *err) {
    pz_paths beside = {0};
    const char *found;
    pz_status status = pz_paths_add_beside(&beside, part, name, &found, err);
    if (status == PZ_OK && found && !pz_file_set_holds(&s->named, found) &&
        (!unless_unlike || is_companion(found, unless_unlike)))
        status = add_part(s, found, false, err);
    pz_paths_clear(&beside);
    return status;
}

static pz_status add_files_of(search *s, const char *part, const pz_family *family, pz_error *err) {
    for (size_t i = 0; i < PZ_LENGTH(family->side_files) && family->side_files[i]; i++)
        PZ_TRY(add_beside(s, part, family->side_files[i], NULL, err));
    for (const pz_file_layout *layout = family->layouts; layout->title; layout++)
        for (int i = 0; i < PZ_MAX_COMPANIONS && layout->companions[i].name; i++) {
            const pz_companion *companion = &layout->companions[i];
            const bool is_main = layout->main_file && pz_is_named(part, layout->main_file);
            PZ_TRY(add_beside(s, part, companion->name, is_main ? NULL : companion, err));
        }
    return PZ_OK;
}

static pz_status list_files(search *s, const char *const *paths, size_t count, pz_error *err) {
    const size_t first = s->parts->count;
    for (size_t i = 0; i < count; i++)
        PZ_TRY(add_path(s, paths[i], err));
    for (size_t i = first, end = s->parts->count; i < end; i++) {
        const char *part = s->parts->paths[i];
        if (i > first && share_folder(part, s->parts->paths[i - 1]) && !is_main_file(part))
            continue;
        for (const pz_family *const *family = pz_families; *family; family++)
            PZ_TRY(add_files_of(s, part, *family, err));
    }
    return PZ_OK;
}

pz_status pz_surface_files(const char *const *paths, size_t count, pz_paths *files, pz_error *err) {
    search s = {.parts = files, .listener = &(const pz_listener){0}};
    const pz_status status = list_files(&s, paths, count, err);
    pz_file_set_clear(&s.named);
    return status;
}
