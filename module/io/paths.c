#include "module/io/paths.h"

#include "config/names.h"
#include "core/base/base.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool is_file(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

static void drop_last(pz_paths *list) {
    free(list->paths[--list->count]);
}

/* Adds the first `length` bytes of `start`, followed by `name` and `ending`. */
static pz_status add_joined(pz_paths *list, const char *start, size_t length, const char *name,
                            const char *ending, pz_error *err) {
    PZ_TRY(pz_grow(&list->paths, &list->capacity, list->count + 1, sizeof *list->paths, err));
    if (asprintf(&list->paths[list->count], "%.*s%s%s", (int)length, start, name, ending) < 0)
        return pz_out_of_memory(err);
    list->count++;
    return PZ_OK;
}

pz_status pz_paths_add(pz_paths *list, const char *path, pz_error *err) {
    return add_joined(list, "", 0, path, "", err);
}

void pz_paths_clear(pz_paths *list) {
    while (list->count > 0)
        drop_last(list);
    free(list->paths);
    *list = (pz_paths){0};
}

bool pz_paths_contain(const pz_paths *list, const char *path) {
    struct stat sought, listed;
    if (stat(path, &sought) != 0)
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (stat(list->paths[i], &listed) == 0 && listed.st_dev == sought.st_dev &&
            listed.st_ino == sought.st_ino)
            return true;
    return false;
}

const char *pz_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool pz_is_named(const char *path, const char *name) {
    const char *base = pz_base_name(path);
    const size_t length = strlen(name);
    return strncmp(base, name, length) == 0 &&
           (base[length] == '\0' || pz_same_name(base + length, ".gz"));
}

pz_status pz_paths_add_beside(pz_paths *list, const char *path, const char *name,
                              const char **found, pz_error *err) {
    static const char *const endings[] = {"", ".gz"};
    *found = NULL;
    for (size_t i = 0; i < PZ_LENGTH(endings) && !*found && strcmp(path, "-") != 0; i++) {
        PZ_TRY(add_joined(list, path, pz_base_name(path) - path, name, endings[i], err));
        if (is_file(list->paths[list->count - 1]))
            *found = list->paths[list->count - 1];
        else
            drop_last(list);
    }
    return PZ_OK;
}

static int by_name(const void *a, const void *b) {
    return strverscmp(*(char *const *)a, *(char *const *)b);
}

static pz_status add_entries(pz_paths *list, DIR *entries, const char *folder, pz_error *err) {
    const size_t first = list->count, length = strlen(folder);
    const char *slash = folder[length - 1] == '/' ? "" : "/";
    for (const struct dirent *entry; (entry = readdir(entries));) {
        PZ_TRY(add_joined(list, folder, length, slash, entry->d_name, err));
        if (entry->d_name[0] == '.' || !is_file(list->paths[list->count - 1]))
            drop_last(list);
    }
    if (list->count > first)
        qsort(list->paths + first, list->count - first, sizeof *list->paths, by_name);
    return PZ_OK;
}

pz_status pz_paths_add_folder(pz_paths *list, const char *folder, pz_error *err) {
    DIR *entries = opendir(folder);
    if (!entries) {
        char text[128];
        return pz_fail(err, PZ_IO_ERROR, "%s: cannot list the folder: %s", folder,
                       strerror_r(errno, text, sizeof text));
    }
    const pz_status status = add_entries(list, entries, folder, err);
    closedir(entries);
    return status;
}

pz_status pz_paths_add_neighbours(pz_paths *list, const char *path, pz_error *err) {
    char *folder = strndup(path, pz_base_name(path) - path);
    if (!folder)
        return pz_out_of_memory(err);
    const pz_status status = pz_paths_add_folder(list, *folder ? folder : ".", err);
    free(folder);
    return status;
}
