#include "module/hydro/threads.h"

#include <stdlib.h>
#include <string.h>

/* Returns the length of the name up to the end of <e>, or 0 for a name that is not MUSIC's. */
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

bool pz_are_threads_of_one_surface(const char *a, const char *b) {
    bool a_threaded = false, b_threaded = false;
    const size_t stem = music_stem(a, &a_threaded);
    return stem == music_stem(b, &b_threaded) && a_threaded && b_threaded &&
           strncmp(pz_base_name(a), pz_base_name(b), stem) == 0;
}

bool pz_is_music_file(const char *path) {
    bool threaded;
    return music_stem(path, &threaded) > 0;
}

static bool warn_of_unread(const char *path, const pz_file_set *named,
                           const pz_listener *listener) {
    const char *example = NULL;
    pz_paths files = {0};
    size_t missed = 0;
    (void)pz_paths_add_neighbours(&files, path, NULL); /* a folder need not let itself be listed */
    for (size_t i = 0; i < files.count; i++)
        if (pz_are_threads_of_one_surface(path, files.paths[i]) &&
            !pz_file_set_holds(named, files.paths[i]) && missed++ == 0)
            example = pz_base_name(files.paths[i]);
    if (missed > 0)
        pz_notify(listener, PZ_WARNING,
                  "%s is one thread's share of a MUSIC surface, and %zu more beside it, such as "
                  "%s, are not read; name the folder, or all the parts together",
                  path, missed, example);
    pz_paths_clear(&files);
    return missed > 0;
}

/* With n files, a gap in the numbers must lie below n. */
static bool warn_of_gap(const pz_paths *parts, const pz_listener *listener) {
    const char *path = parts->paths[0];
    bool threaded, *present = calloc(parts->count + 1, sizeof *present);
    const size_t stem = music_stem(path, &threaded);
    size_t last = 0, gap = 0;
    for (size_t i = 0; present && i < parts->count; i++)
        if (pz_are_threads_of_one_surface(path, parts->paths[i])) {
            const size_t thread = strtoul(pz_base_name(parts->paths[i]) + stem + 1, NULL, 10);
            last = thread > last ? thread : last;
            if (thread < parts->count)
                present[thread] = true;
        }
    while (present && present[gap])
        gap++;
    free(present);
    if (gap < last)
        pz_notify(listener, PZ_WARNING,
                  "%s: the files of MUSIC's threads go up to number %zu, but %.*s_%zu.dat is "
                  "missing, so a part of the surface is missing too",
                  path, last, (int)stem, pz_base_name(path), gap);
    return gap < last;
}

bool pz_check_threads(const pz_paths *parts, const pz_file_set *named,
                      const pz_listener *listener) {
    const char *path = parts->paths[0];
    return pz_are_threads_of_one_surface(path, path) && !warn_of_unread(path, named, listener) &&
           !warn_of_gap(parts, listener);
}
