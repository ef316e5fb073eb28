#include "module/hydro/parts.h"

#include "config/names.h"
#include "core/base/memory.h"
#include "module/hydro/layout.h"

#include <string.h>
#include <sys/stat.h>

/* MUSIC writes surface_eps_<e>.dat, or surface_eps_<e>_<thread>.dat for each thread. Returns the
 * length of the name up to the end of <e>, or 0 for any other name. */
static size_t music_stem(const char *path, bool *threaded) {
    static const char prefix[] = "surface_eps_";
    const char *name = pz_base_name(path);
    const char *ending = strstr(name, ".dat");
    if (strncmp(name, prefix, strlen(prefix)) != 0 || !ending || !pz_is_named(ending, ".dat"))
        return 0;
    const char *thread = strchr(name + strlen(prefix), '_');
    *threaded = thread != NULL;
    return (thread ? thread : ending) - name;
}

static bool are_threads_of_one_surface(const char *a, const char *b) {
    bool a_threaded = false, b_threaded = false;
    const size_t stem = music_stem(a, &a_threaded);
    return stem == music_stem(b, &b_threaded) && a_threaded && b_threaded &&
           strncmp(pz_base_name(a), pz_base_name(b), stem) == 0;
}

static bool is_music_file(const char *path) {
    bool threaded;
    return music_stem(path, &threaded) > 0;
}

static bool is_main_file(const char *path) {
    for (const pz_family *const *family = pz_families; *family; family++)
        for (const pz_file_layout *layout = (*family)->layouts; layout->title; layout++)
            if (layout->main_file && pz_is_named(path, layout->main_file))
                return true;
    return false;
}

static bool has_usual_name(const char *path) {
    return pz_is_named(path, "surface.dat") || pz_is_named(path, "freezeout.dat") ||
           pz_is_named(path, "surface_frezout.dat");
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
    {is_music_file, false},
    {has_usual_name, false},
    {has_usual_ending, true},
};

static pz_status add_kind(pz_paths *parts, const pz_paths *files, size_t kind, pz_error *err) {
    const char *previous = NULL;
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->paths[i];
        if (!kinds[kind].matches(path))
            continue;
        if (previous && (pz_is_named(path, pz_base_name(previous)) ||
                         !(kinds[kind].any_number || are_threads_of_one_surface(previous, path))))
            return pz_fail(err, PZ_BAD_INPUT,
                           "%s and %s are not parts of one surface; name the files to be read "
                           "instead of their folder",
                           previous, pz_base_name(path));
        PZ_TRY(pz_paths_add(parts, path, err));
        previous = path;
    }
    return PZ_OK;
}

static pz_status add_folder(pz_paths *parts, const char *folder, const pz_listener *listener,
                            pz_error *err) {
    const size_t first = parts->count;
    pz_paths files = {0};
    pz_status status = pz_paths_add_folder(&files, folder, err);
    for (size_t k = 0; k < PZ_LENGTH(kinds) && status == PZ_OK && parts->count == first; k++)
        status = add_kind(parts, &files, k, err);
    pz_paths_clear(&files);
    PZ_TRY(status);
    if (parts->count == first)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: the folder holds no surface file (.dat, .bin, .txt, .csv or .tsv)",
                       folder);
    if (parts->count > first + 1)
        pz_notify(listener, PZ_NOTE, "%s: %zu files, from %s to %s, are read as one surface",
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
            for (int i = 0; i < PZ_MAX_COMPANIONS; i++)
                if (is_companion(path, &layout->companions[i]))
                    return layout;
    return NULL;
}

static pz_status add_once(pz_paths *parts, const char *path, pz_error *err) {
    return pz_paths_contain(parts, path) ? PZ_OK : pz_paths_add(parts, path, err);
}

static pz_status add_main_file(pz_paths *parts, const char *path, const pz_file_layout *layout,
                               pz_error *err) {
    pz_paths beside = {0};
    const char *found;
    pz_status status = pz_paths_add_beside(&beside, path, layout->main_file, &found, err);
    if (status == PZ_OK && found)
        status = add_once(parts, found, err);
    else if (status == PZ_OK)
        status = pz_fail(err, PZ_BAD_INPUT, "%s: this file of %s needs %s beside it", path,
                         layout->title, layout->main_file);
    pz_paths_clear(&beside);
    return status;
}

static pz_status add_path(pz_paths *parts, const char *path, const pz_listener *listener,
                          pz_error *err) {
    struct stat info;
    if (strcmp(path, "-") != 0 && stat(path, &info) == 0 && S_ISDIR(info.st_mode))
        return add_folder(parts, path, listener, err);
    if (is_main_file(path))
        return add_once(parts, path, err);
    const pz_file_layout *layout = layout_with_companion(path);
    if (layout)
        return add_main_file(parts, path, layout, err);
    if (parts->count > 0 && pz_paths_contain(parts, path))
        pz_notify(listener, PZ_WARNING, "%s is named twice, so its cells count twice", path);
    return pz_paths_add(parts, path, err);
}

static void warn_of_other_threads(const pz_paths *parts, const pz_listener *listener) {
    const char *path = parts->paths[0], *example = NULL;
    if (!are_threads_of_one_surface(path, path))
        return;
    pz_paths files = {0};
    size_t missed = 0;
    (void)pz_paths_add_neighbours(&files, path, NULL); /* a folder need not let itself be listed */
    for (size_t i = 0; i < files.count; i++)
        if (are_threads_of_one_surface(path, files.paths[i]) &&
            !pz_paths_contain(parts, files.paths[i]) && missed++ == 0)
            example = pz_base_name(files.paths[i]);
    if (missed > 0)
        pz_notify(listener, PZ_WARNING,
                  "%s is one thread's share of a MUSIC surface, and %zu more beside it, such as "
                  "%s, are not read; name the folder, or all the parts together",
                  path, missed, example);
    pz_paths_clear(&files);
}

pz_status pz_find_parts(const char *const *paths, size_t count, const pz_listener *listener,
                        pz_paths *parts, pz_error *err) {
    for (size_t i = 0; i < count; i++)
        PZ_TRY(add_path(parts, paths[i], listener, err));
    if (parts->count == 0)
        return pz_fail(err, PZ_BAD_INPUT, "no surface file is named");
    warn_of_other_threads(parts, listener);
    return PZ_OK;
}
