#include "module/campaign/surface_list.h"

#include "config/names.h"
#include "module/io/naming.h"

#include <fnmatch.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct pz_file_id {
    uint64_t device, inode;
} file_id;

static bool ends_with(const char *text, const char *ending) {
    const size_t length = strlen(text), tail = strlen(ending);
    return length >= tail && strcmp(text + length - tail, ending) == 0;
}

/* Where a path starts, in full and with a closing slash. */
static pz_path origin_of(const char *path) {
    pz_path here;
    if (path[0] == '/')
        return pz_path_of("/");
    return pz_with_slash(realpath(".", here.text) ? here.text : ".");
}

/* Moves the first folder of `*rest`, if it has one, to the end of `folder`, which stays free of
 * links and dots. The folders need not exist yet. */
static bool descend(pz_path *folder, const char **rest) {
    const char *slash = strchr(*rest, '/');
    if (!slash)
        return false;
    const pz_path part = pz_path_of("%.*s", (int)(slash - *rest), *rest);
    pz_path real;
    *rest = slash + 1;
    if (realpath(pz_path_of("%s%s", folder->text, part.text).text, real.text)) {
        *folder = pz_with_slash(real.text);
    } else if (strcmp(part.text, "..") == 0) {
        pz_cut_slashes(folder->text);
        folder->text[pz_base_name(folder->text) - folder->text] = '\0';
    } else if (part.text[0] && strcmp(part.text, ".") != 0) {
        *folder = pz_path_of("%s%s/", folder->text, part.text);
    }
    return true;
}

/* The pattern `entry` as seen from `start`, with the folder before its wildcards resolved. */
static pz_path resolved_pattern(const char *start, const char *entry) {
    const int plain = (int)strcspn(entry, PZ_WILDCARDS "\\");
    const pz_path fixed = pz_path_of("%s%.*s", start, plain, entry);
    pz_path folder = origin_of(fixed.text);
    const char *rest = fixed.text;
    while (descend(&folder, &rest))
        continue;
    return pz_path_of("%s%s%s", pz_glob_quote(folder.text).text, rest, entry + plain);
}

/* The parts of the path that the pattern has wildcards for, or else its last part. */
static pz_path short_name(const char *path, const char *pattern) {
    struct stat info;
    pz_path stem = pz_path_of("%s", path), name = {0}, wild = pz_path_of("%s", pattern);
    if (stat(path, &info) != 0 || !S_ISDIR(info.st_mode))
        stem.text[pz_stem_length(path)] = '\0';
    if (!pattern[0])
        return pz_path_of("%s", pz_base_name(stem.text));
    /* From the end, since the path starts with a folder that the pattern lacks. */
    for (bool more = true; more;) {
        char *part = (char *)pz_base_name(stem.text), *mask = (char *)pz_base_name(wild.text);
        if (strpbrk(mask, PZ_WILDCARDS))
            name = pz_path_of("%s%s%s", part, name.text[0] ? "_" : "", name.text);
        more = part > stem.text && mask > wild.text;
        if (more)
            part[-1] = mask[-1] = '\0';
    }
    return name;
}

static pz_status add(pz_surface_list *surfaces, const char *path, const char *pattern,
                     pz_error *err) {
    PZ_TRY(pz_paths_add(&surfaces->paths, path, err));
    return pz_paths_add(&surfaces->names, short_name(path, pattern).text, err);
}

static int by_version(const void *a, const void *b) {
    return strverscmp(*(char *const *)a, *(char *const *)b);
}

/* Sorted here, since glob's order depends on the locale. */
static pz_status add_matches(pz_surface_list *surfaces, const char *entry, const char *pattern,
                             pz_error *err) {
    const size_t before = surfaces->paths.count;
    glob_t found = {0};
    const int result = glob(pattern, GLOB_NOSORT, NULL, &found);
    pz_status status = result == GLOB_NOSPACE ? pz_out_of_memory(err) : PZ_OK;
    if (result == 0)
        qsort(found.gl_pathv, found.gl_pathc, sizeof *found.gl_pathv, by_version);
    for (size_t i = 0; result == 0 && i < found.gl_pathc && status == PZ_OK; i++)
        if (!ends_with(found.gl_pathv[i], PZ_RECORDS_ENDING))
            status = add(surfaces, found.gl_pathv[i], entry, err);
    globfree(&found);
    if (status == PZ_OK && surfaces->paths.count == before)
        return pz_fail(err, PZ_BAD_INPUT, "surfaces: nothing matches %s", pattern);
    return status;
}

static pz_status add_entry(pz_surface_list *surfaces, char *entry, const char *folder,
                           pz_error *err) {
    if (pz_is_stream_name(entry))
        return pz_fail(err, PZ_BAD_INPUT, "surfaces: a campaign reads files, not %s", entry);
    pz_cut_slashes(entry);
    const pz_path start = folder && entry[0] != '/' ? pz_path_of("%s/", folder) : (pz_path){0};
    const pz_path path = pz_path_of("%s%s", start.text, entry);
    struct stat info;
    if (!strpbrk(entry, PZ_WILDCARDS) || lstat(path.text, &info) == 0)
        return add(surfaces, path.text, "", err);
    PZ_TRY(pz_paths_add(&surfaces->patterns, resolved_pattern(start.text, entry).text, err));
    return add_matches(surfaces, entry,
                       pz_path_of("%s%s", pz_glob_quote(start.text).text, entry).text, err);
}

/* `*repeated` is NULL if all differ. */
static pz_status find_repeat(const pz_paths *list, const char **repeated, pz_error *err) {
    char **sorted = malloc(list->count * sizeof *sorted);
    if (!sorted)
        return pz_out_of_memory(err);
    qsort(memcpy(sorted, list->paths, list->count * sizeof *sorted), list->count, sizeof *sorted,
          by_version);
    *repeated = NULL;
    for (size_t i = 1; i < list->count; i++)
        if (strcmp(sorted[i - 1], sorted[i]) == 0)
            *repeated = sorted[i];
    free(sorted);
    return PZ_OK;
}

/* The paths themselves, less the folder that they share. */
static pz_status use_long_names(pz_surface_list *surfaces, pz_error *err) {
    const pz_paths *paths = &surfaces->paths;
    size_t shared = pz_base_name(paths->paths[0]) - paths->paths[0];
    for (size_t i = 1; i < paths->count; i++)
        while (shared > 0 && (paths->paths[0][shared - 1] != '/' ||
                              strncmp(paths->paths[0], paths->paths[i], shared) != 0))
            shared--;
    pz_paths_clear(&surfaces->names);
    for (size_t i = 0; i < paths->count; i++) {
        pz_path name = pz_path_of("%s", paths->paths[i] + shared);
        pz_flatten(name.text);
        PZ_TRY(pz_paths_add(&surfaces->names, name.text, err));
    }
    return PZ_OK;
}

static pz_status make_names_differ(pz_surface_list *surfaces, pz_error *err) {
    const char *repeated;
    PZ_TRY(find_repeat(&surfaces->paths, &repeated, err));
    if (repeated)
        return pz_fail(err, PZ_BAD_INPUT, "surfaces: %s is named twice", repeated);
    PZ_TRY(find_repeat(&surfaces->names, &repeated, err));
    if (!repeated)
        return PZ_OK;
    PZ_TRY(use_long_names(surfaces, err));
    PZ_TRY(find_repeat(&surfaces->names, &repeated, err));
    if (repeated)
        return pz_fail(err, PZ_BAD_INPUT, "surfaces: two would be called %s", repeated);
    return PZ_OK;
}

static int by_id(const void *a, const void *b) {
    return memcmp(a, b, sizeof(file_id));
}

static bool identify(const char *path, file_id *id) {
    struct stat info;
    if (stat(path, &info) != 0)
        return false;
    *id = (file_id){info.st_dev, info.st_ino};
    return true;
}

static uint64_t folder_size(const char *folder) {
    pz_paths files = {0};
    uint64_t size = 0;
    (void)pz_paths_add_folder(&files, folder, NULL); /* A bad folder fails when it is read. */
    struct stat info;
    for (size_t i = 0; i < files.count; i++)
        size += stat(files.paths[i], &info) == 0 ? (uint64_t)info.st_size : 0;
    pz_paths_clear(&files);
    return size;
}

/* A pipe may bring a surface of any size. */
static uint64_t size_of(const char *path, const struct stat *info) {
    if (S_ISDIR(info->st_mode))
        return folder_size(path);
    return S_ISREG(info->st_mode) ? (uint64_t)info->st_size : UINT64_MAX;
}

static pz_status identify_all(pz_surface_list *surfaces, pz_error *err) {
    surfaces->ids = calloc(surfaces->paths.count + 1, sizeof *surfaces->ids);
    if (!surfaces->ids)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < surfaces->paths.count; i++) {
        struct stat info;
        if (stat(surfaces->paths.paths[i], &info) != 0)
            continue;
        surfaces->ids[surfaces->id_count++] = (file_id){info.st_dev, info.st_ino};
        const uint64_t size = size_of(surfaces->paths.paths[i], &info);
        surfaces->largest = size > surfaces->largest ? size : surfaces->largest;
    }
    qsort(surfaces->ids, surfaces->id_count, sizeof *surfaces->ids, by_id);
    return PZ_OK;
}

pz_status pz_surface_list_expand(pz_surface_list *surfaces, const char *list, const char *folder,
                                 pz_error *err) {
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length >= PATH_MAX)
            return pz_fail(err, PZ_BAD_INPUT, "surfaces: a path is too long: %.80s...", list);
        pz_path entry = pz_path_of("%.*s", (int)length, list);
        size_t trimmed;
        char *start = (char *)pz_trim(entry.text, &trimmed);
        start[trimmed] = '\0';
        if (trimmed > 0)
            PZ_TRY(add_entry(surfaces, start, folder, err));
    }
    if (surfaces->paths.count == 0)
        return pz_fail(err, PZ_BAD_INPUT, "surfaces: the list is empty");
    PZ_TRY(make_names_differ(surfaces, err));
    return identify_all(surfaces, err);
}

void pz_surface_list_release(pz_surface_list *surfaces) {
    pz_paths_clear(&surfaces->paths);
    pz_paths_clear(&surfaces->names);
    pz_paths_clear(&surfaces->patterns);
    free(surfaces->ids);
    *surfaces = (pz_surface_list){0};
}

/* The ids are left out, as they differ between machines. Rank 0 has checked the outputs. */
pz_status pz_surface_list_pack(const pz_surface_list *surfaces, pz_bytes *bytes, pz_error *err) {
    for (size_t i = 0; i < surfaces->paths.count; i++)
        PZ_TRY(pz_bytes_print(bytes, err, "%s%c%s%c", surfaces->paths.paths[i], 0,
                              surfaces->names.paths[i], 0));
    return PZ_OK;
}

pz_status pz_surface_list_unpack(pz_surface_list *surfaces, const pz_bytes *bytes, pz_error *err) {
    for (size_t at = 0, i = 0; at < bytes->size; at += strlen(bytes->data + at) + 1, i++)
        PZ_TRY(pz_paths_add(i % 2 ? &surfaces->names : &surfaces->paths, bytes->data + at, err));
    return PZ_OK;
}

/* The path is tried with each of its folders resolved in turn, as a wildcard may match a link. */
static bool matches_any(const pz_paths *patterns, const char *path) {
    pz_path folder = origin_of(path);
    do {
        const pz_path spelling = pz_path_of("%s%s", folder.text, path);
        for (size_t i = 0; i < patterns->count; i++)
            if (fnmatch(patterns->paths[i], spelling.text, FNM_PATHNAME | FNM_PERIOD) == 0)
                return true;
    } while (descend(&folder, &path));
    return false;
}

bool pz_surface_list_covers(const pz_surface_list *surfaces, const char *path) {
    if (surfaces->patterns.count > 0 && matches_any(&surfaces->patterns, path))
        return true;
    file_id id;
    return identify(path, &id) && bsearch(&id, surfaces->ids, surfaces->id_count, sizeof id, by_id);
}
