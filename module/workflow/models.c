/* The setting `deltaf` as a list: its models, and the names of their outputs. */
#include "config/user_models.h"
#include "module/workflow/internal.h"

#include <string.h>

pz_status pz_run_list_models(pz_run *run, pz_error *err) {
    const char *list = pz_settings_get(run->settings, "deltaf");
    const pz_task *task = &run->tasks[PZ_PARTICLIZATION_TASK];
    if (strchr(list, ',') && !task->type->takes_models)
        return pz_fail(err, PZ_BAD_SETTING,
                       "deltaf = %s is a list, but %s takes one model; run it once for each", list,
                       task->type->stage.tag);
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        const pz_path model = pz_path_of("%.*s", (int)length, list);
        PZ_TRY(pz_paths_add(&run->models, model.text, err));
        /* As an input, a user's library is never overwritten, and a restart notices a new one. */
        const int library = (int)pz_model_path_length(model.text);
        if (library > 0)
            PZ_TRY(pz_paths_add(&run->inputs, pz_path_of("%.*s", library, list).text, err));
    }
    return PZ_OK;
}

pz_path pz_run_model_output(const pz_run *run, const char *path, size_t model) {
    return pz_model_output_name(path, run->models.paths[model], run->models.count > 1);
}

pz_path pz_run_output_name(const pz_run *run, const char *pattern) {
    const pz_path path =
        run->surface_name ? pz_output_name(pattern, run->surface_name, run->settings->surface_index)
                          : pz_path_of("%s", pattern);
    return pz_run_model_output(run, path.text, run->model);
}

static pz_status add_pattern(const pz_run *run, pz_output_patterns *outputs, pz_settings *settings,
                             const char *name, pz_error *err) {
    const char *path = settings ? pz_settings_get(settings, name) : "";
    const bool several = run->models.count > 1;
    if (!path[0] || strcmp(path, "/dev/null") == 0 || (!several && !strstr(path, PZ_MODEL_BLANK)))
        return PZ_OK;
    if (pz_is_stream_name(path))
        return pz_fail(err, PZ_BAD_SETTING,
                       "each model of deltaf has an output of its own, so %s cannot be %s", name,
                       path);
    outputs->homes[outputs->patterns.count].settings = settings;
    outputs->homes[outputs->patterns.count].name = name;
    return pz_paths_add(&outputs->patterns, path, err);
}

pz_status pz_run_find_patterns(pz_run *run, pz_output_patterns *out, pz_error *err) {
    out->patterns = (pz_paths){0};
    PZ_TRY(add_pattern(run, out, run->settings, "output", err));
    for (size_t i = 0; i < run->task_count; i++)
        PZ_TRY(add_pattern(run, out, run->tasks[i].own_settings, "output", err));
    return add_pattern(run, out, run->settings, "histograms", err);
}

/* As in a campaign, a name with a placeholder gets the folders that it needs. */
static pz_status make_model_folders(const pz_run *run, const char *pattern, const char *path,
                                    pz_error *err) {
    return strstr(pattern, PZ_MODEL_BLANK) && !pz_run_assists(run) ? pz_make_folders_for(path, err)
                                                                   : PZ_OK;
}

pz_status pz_run_enter_model(pz_run *run, const pz_output_patterns *outputs, pz_error *err) {
    if (run->models.count > 1)
        PZ_TRY(pz_settings_set(run->settings, "deltaf", run->models.paths[run->model], err));
    for (size_t i = 0; i < outputs->patterns.count; i++) {
        const char *pattern = outputs->patterns.paths[i];
        const pz_path path = pz_run_model_output(run, pattern, run->model);
        if (!path.text[0])
            return pz_fail(err, PZ_BAD_INPUT, "the name of an output is too long");
        PZ_TRY(make_model_folders(run, pattern, path.text, err));
        PZ_TRY(pz_settings_set(outputs->homes[i].settings, outputs->homes[i].name, path.text, err));
    }
    for (const pz_task *task = run->tasks; task < run->tasks + run->task_count; task++)
        if (task->output_pattern)
            PZ_TRY(make_model_folders(run, task->output_pattern,
                                      pz_run_output_name(run, task->output_pattern).text, err));
    return PZ_OK;
}

pz_status pz_run_leave_models(pz_run *run, const pz_output_patterns *outputs, pz_error *err) {
    run->model = 0;
    for (size_t i = 0; i < outputs->patterns.count; i++)
        PZ_TRY(pz_settings_set(outputs->homes[i].settings, outputs->homes[i].name,
                               outputs->patterns.paths[i], err));
    char list[1024] = "";
    for (size_t i = 0; i < run->models.count; i++)
        pz_join(list, sizeof list, ",", run->models.paths[i]);
    return run->models.count > 1 ? pz_settings_set(run->settings, "deltaf", list, err) : PZ_OK;
}
