#include "module/campaign/outputs.h"

#include "module/io/drafts.h"
#include "module/io/target.h"
#include "module/output/table_folder.h"

#include <string.h>
#include <sys/stat.h>

/* The name of the workflow's own folder may hold braces. */
static const char *as_typed(const pz_worker *w, const char *pattern) {
    const char *folder = w->run->workflow->folder;
    const size_t length = folder ? strlen(folder) : 0;
    const bool inside = folder && strncmp(pattern, folder, length) == 0 && pattern[length] == '/';
    return inside ? pattern + length + 1 : pattern;
}

static pz_status add_pattern(pz_worker *w, const char *pattern, pz_settings *settings,
                             const char *name, pz_error *err) {
    if (!pattern[0] || strcmp(pattern, "/dev/null") == 0)
        return PZ_OK;
    if (pz_is_stream_name(pattern))
        return pz_fail(err, PZ_BAD_INPUT,
                       "a campaign writes a file for each surface, so its output cannot be %s",
                       pattern);
    PZ_TRY(pz_check_placeholders(as_typed(w, pattern), err));
    if (w->patterns.count == 0) {
        w->records = pz_restart_for(pattern, w->campaign->first_index);
        w->records.folder = pz_model_output_name(
            w->records.folder.text, pz_settings_get(w->run->settings, "deltaf"), false);
    }
    w->homes[w->patterns.count].settings = settings;
    w->homes[w->patterns.count].name = name;
    return pz_paths_add(&w->patterns, pattern, err);
}

static pz_status add_output(pz_worker *w, pz_settings *settings, pz_error *err) {
    if (!settings || pz_config_is(settings, "output_format", "none"))
        return PZ_OK;
    const char *output = pz_settings_get(settings, "output");
    struct stat info;
    /* Hadrons go into a folder that exists. Tables are themselves a folder, named after it. */
    const bool lacks_slash = w->run->tasks[PZ_PARTICLIZATION_TASK].type->emits &&
                             !pz_is_stream_name(output) && pz_base_name(output)[0] &&
                             stat(output, &info) == 0 && S_ISDIR(info.st_mode);
    return add_pattern(w, lacks_slash ? pz_path_of("%s/", output).text : output, settings, "output",
                       err);
}

pz_status pz_outputs_find(pz_worker *w, pz_error *err) {
    const pz_run *run = w->run;
    PZ_TRY(add_output(w, run->settings, err));
    for (const pz_task *task = run->tasks; task < run->tasks + run->task_count; task++)
        PZ_TRY(task->output_pattern ? add_pattern(w, task->output_pattern, NULL, NULL, err)
                                    : add_output(w, task->own_settings, err));
    PZ_TRY(add_pattern(w, pz_settings_get(run->settings, "histograms"), run->settings, "histograms",
                       err));
    const char *gathered = pz_run_gathered_output(run);
    if (w->patterns.count == 0 && gathered && gathered[0]) {
        w->records = pz_restart_for(gathered, 0);
        w->records.by_surface = false;
    }
    return PZ_OK;
}

/* The run puts each model into this name. */
static pz_path name_for_all_models(const pz_worker *w, size_t output, size_t position) {
    return pz_output_name(w->patterns.paths[output], w->campaign->surfaces.names.paths[position],
                          w->campaign->first_index + position);
}

/* The last model stands for all, since a surface that fails has not made its output. */
pz_path pz_outputs_name(const pz_worker *w, size_t output, size_t position) {
    return pz_run_model_output(w->run, name_for_all_models(w, output, position).text,
                               w->run->models.count - 1);
}

static pz_status check_output(const pz_worker *w, const char *output, pz_error *err) {
    if (!output[0])
        return pz_fail(err, PZ_BAD_INPUT, "the name of an output is too long");
    if (pz_surface_list_covers(&w->campaign->surfaces, output))
        return pz_fail(err, PZ_BAD_INPUT,
                       "the output %s would count as one of the surfaces; put the outputs in "
                       "another folder",
                       output);
    return PZ_OK;
}

pz_status pz_outputs_check(const pz_worker *w, pz_error *err) {
    const size_t count = w->campaign->surfaces.paths.count;
    if (w->campaign->first_index + (count - 1) > pz_row_named("surface_index")->high)
        return pz_fail(err, PZ_BAD_INPUT, "surface_index is too high for %zu surfaces", count);
    for (size_t k = 0; k < w->patterns.count; k++)
        for (size_t i = 0; i < count; i++)
            for (size_t model = 0; model < w->run->models.count; model++)
                PZ_TRY(check_output(
                    w, pz_run_model_output(w->run, name_for_all_models(w, k, i).text, model).text,
                    err));
    const char *gathered = pz_run_gathered_output(w->run);
    return gathered && gathered[0] ? check_output(w, gathered, err) : PZ_OK;
}

pz_status pz_outputs_turn(const pz_worker *w, pz_error *err) {
    for (size_t i = 0; i < w->patterns.count; i++)
        if (w->homes[i].settings)
            PZ_TRY(pz_settings_set(w->homes[i].settings, w->homes[i].name,
                                   name_for_all_models(w, i, w->position).text, err));
    return PZ_OK;
}

static pz_path table_in(const char *folder, int file) {
    return pz_path_of("%s/%s.tsv", folder, pz_folder_file_name(file));
}

/* Of the surface's file, or of the first table in its folder; 0 if there is none. Outputs are
 * replaced by renaming, so a new one has another inode. */
static ino_t inode_of(const pz_worker *w, size_t output) {
    const pz_path path = pz_outputs_name(w, output, w->position);
    struct stat info;
    if (stat(path.text, &info) != 0)
        return 0;
    for (int file = 0; S_ISDIR(info.st_mode) && file < PZ_FOLDER_FILES; file++) {
        struct stat table;
        if (stat(table_in(path.text, file).text, &table) == 0)
            return table.st_ino;
    }
    return S_ISREG(info.st_mode) ? info.st_ino : 0;
}

void pz_outputs_note_older(pz_worker *w) {
    for (size_t i = 0; i < w->patterns.count; i++)
        w->older[i] = inode_of(w, i);
}

pz_status pz_outputs_list_older(const pz_worker *w, pz_bytes *text, pz_error *err) {
    const char *lead = "; left from an earlier run: ";
    for (size_t i = 0; i < w->patterns.count; i++)
        if (w->older[i] != 0 && w->older[i] == inode_of(w, i)) {
            PZ_TRY(
                pz_bytes_print(text, err, "%s%s", lead, pz_outputs_name(w, i, w->position).text));
            lead = ", ";
        }
    return PZ_OK;
}

/* An output may be a file, or a folder of tables. */
void pz_outputs_sweep(const pz_worker *w) {
    for (size_t i = 0; i < w->patterns.count; i++)
        for (size_t model = 0; model < w->run->models.count; model++) {
            const pz_path output =
                pz_run_model_output(w->run, name_for_all_models(w, i, w->position).text, model);
            pz_drafts_remove(pz_target_final_name(output.text).text);
            for (int file = 0; file < PZ_FOLDER_FILES; file++)
                pz_drafts_remove(pz_target_final_name(table_in(output.text, file).text).text);
        }
}
