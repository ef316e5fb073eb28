#include "module/workflow/tables.h"

pz_status pz_tables_write(pz_folder *folder, const pz_run *run, const pz_tables *tables,
                          pz_error *err) {
    if (run->workflow->on_tables)
        run->workflow->on_tables(tables->spectra, tables->validation);
    return folder ? pz_tables_print(folder, run->settings, tables, err) : PZ_OK;
}

static pz_status claim(void *run, const char *path, pz_error *err) {
    return pz_run_claim_output(run, path, err);
}

pz_status pz_tables_open(pz_task *task, const char *setting, unsigned options, pz_folder **out,
                         pz_error *err) {
    const pz_settings *settings = pz_task_settings(task);
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    const pz_surface no_cells = {.boost_invariant = true}; /* has the smallest tables */
    pz_spectra *trial;
    PZ_TRY(pz_spectra_allocate(&no_cells, gas, settings, options, &trial, err));
    pz_spectra_free(trial);
    const char *path = pz_settings_get(settings, setting);
    *out = NULL;
    return path[0] ? pz_folder_open(path, claim, task->run, out, err) : PZ_OK;
}

pz_status pz_tables_close(const pz_task *task, const char *setting, bool complete,
                          pz_folder **folder, pz_error *err) {
    pz_status status = PZ_OK;
    if (complete && *folder) {
        status = pz_folder_commit(*folder, err);
        const char *path = pz_settings_get(pz_task_settings(task), setting);
        pz_summary_text(task->run->summary, setting, path);
        pz_summary_line(task->run->summary, setting, "%s (tables)", path);
    }
    pz_folder_free(*folder);
    *folder = NULL;
    return status;
}

pz_status pz_refuse_decays(const pz_settings *settings, pz_error *err) {
    if (settings->decays)
        return pz_fail(err, PZ_BAD_SETTING,
                       "decays: this command ends before them; for spectra after decays, use "
                       "'particlize spectra --decays on' or 'particlize sample --decays on "
                       "--histograms FOLDER'");
    return PZ_OK;
}
