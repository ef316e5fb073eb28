#include "module/hadrons/files.h"

#include "config/config.h"
#include "module/hadrons/layout.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool exists(const char *path) {
    return access(path, F_OK) == 0;
}

pz_status pz_named_files(const pz_settings *settings, const char *name, pz_paths *files,
                         pz_error *err) {
    const char *value = pz_config_file(settings, name);
    if (!value)
        return PZ_OK;
    /* The folder of a workflow, which leads the value, may have a comma in its name. */
    const char *end = exists(value) ? NULL : strchr(value, ',');
    while (end && !exists(pz_path_of("%.*s", (int)(end - value), value).text))
        end = strchr(end + 1, ',');
    if (!end)
        return pz_paths_add(files, value, err);
    const pz_path first = pz_path_of("%.*s", (int)(end - value), value);
    PZ_TRY(pz_paths_add(files, first.text, err));
    while (*end == ',') {
        const char *start = end + 1 + strspn(end + 1, " \t\r\n");
        end = start + strcspn(start, ",");
        const pz_path later = pz_path_of("%.*s", (int)(end - start), start);
        const pz_path beside = pz_path_beside(first.text, later.text);
        if (end > start)
            PZ_TRY(pz_paths_add(
                files, *start != '/' && exists(beside.text) ? beside.text : later.text, err));
    }
    return PZ_OK;
}

/* Gives the name of the file with `word` changed to `other`, or "" if the name lacks the word. */
static pz_path renamed(const char *path, const char *word, const char *other) {
    const char *name = pz_base_name(path), *found = strstr(name, word);
    return found ? pz_path_of("%.*s%s%s", (int)(found - name), name, other, found + strlen(word))
                 : (pz_path){0};
}

pz_path pz_modes_path(const pz_settings *settings) {
    const char *named = pz_config_file(settings, "decay_modes");
    const char *table = pz_config_file(settings, "hadrons");
    if (named)
        return pz_path_of("%s", named);
    if (!table)
        return (pz_path){0};
    const pz_path usual = pz_path_beside(table, "decaymodes.txt");
    const pz_path own_name = renamed(table, "particles", "decaymodes");
    const pz_path own = pz_path_beside(table, own_name.text);
    return !exists(usual.text) && own_name.text[0] && exists(own.text) ? own : usual;
}

static pz_status add_if_present(pz_paths *files, const char *list, const char *name,
                                pz_error *err) {
    const char *found;
    if (!name[0] || pz_paths_contain(files, pz_path_beside(list, name).text))
        return PZ_OK;
    return pz_paths_add_beside(files, list, name, &found, err);
}

pz_status pz_thermal_fist_decay_files(const pz_settings *settings, const pz_paths *lists,
                                      pz_paths *files, pz_error *err) {
    if (pz_config_file(settings, "decay_modes"))
        return pz_named_files(settings, "decay_modes", files, err);
    PZ_TRY(add_if_present(files, lists->paths[0], "decays.dat", err));
    for (size_t i = 0; i < lists->count; i++) {
        const char *list = lists->paths[i];
        PZ_TRY(add_if_present(files, list, renamed(list, "list", "decays").text, err));
        PZ_TRY(add_if_present(files, list, pz_path_of("decays_%s", pz_base_name(list)).text, err));
    }
    return PZ_OK;
}

/* A pipe can be read only once, so its layout stays unknown. */
static bool has_layout(const char *path, pz_table_layout *layout) {
    struct stat info;
    if (stat(path, &info) != 0 || !S_ISREG(info.st_mode))
        return false;
    pz_rows rows;
    size_t first;
    const bool known = pz_rows_read(path, &rows, NULL) == PZ_OK &&
                       pz_detect_table_layout(&rows, layout, &first, NULL) == PZ_OK;
    pz_rows_release(&rows);
    return known;
}

static pz_status add_table_files(const pz_settings *settings, pz_paths *lists, pz_paths *files,
                                 pz_error *err) {
    PZ_TRY(pz_named_files(settings, "hadrons", lists, err));
    for (size_t i = 0; i < lists->count; i++)
        PZ_TRY(pz_paths_add(files, lists->paths[i], err));
    pz_table_layout layout;
    if (lists->count == 0 || !has_layout(lists->paths[0], &layout) || layout == PZ_TABLE_IS3D)
        return pz_named_files(settings, "decay_modes", files, err);
    return layout == PZ_TABLE_SMASH ? pz_paths_add(files, pz_modes_path(settings).text, err)
                                    : pz_thermal_fist_decay_files(settings, lists, files, err);
}

pz_status pz_hadron_table_files(const pz_settings *settings, pz_paths *files, pz_error *err) {
    const char *potentials = pz_config_file(settings, "species_mu");
    if (potentials)
        PZ_TRY(pz_paths_add(files, potentials, err));
    pz_paths lists = {0};
    const pz_status status = add_table_files(settings, &lists, files, err);
    pz_paths_clear(&lists);
    return status;
}
