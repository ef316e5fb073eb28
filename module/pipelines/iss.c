#include "module/pipelines/iss.h"

#include "config/config.h"
#include "config/text/fields.h"

static pz_path in_results(const pz_iss_folder *folder, const char *name) {
    const pz_path path = pz_path_of("%s/%s", folder->results, name);
    return folder->results[0] == '/' ? path : pz_path_beside(folder->home, path.text);
}

/* iSS stops without this file, whose equation of state decides the hadron table. */
static pz_status read_music_input(const pz_iss_folder *folder, pz_pairs *music, pz_error *err) {
    const pz_pair *mode = pz_pairs_find(folder->keys, "hydro_mode");
    double value;
    if (mode && !(pz_parse_real(mode->value, &value) && (value == 1.0 || value == 2.0)))
        return PZ_OK;
    return pz_pairs_read_words(in_results(folder, "music_input").text, music, err);
}

static pz_status settle(const pz_iss_folder *folder, pz_iss_job *job, pz_settings *settings,
                        pz_error *err) {
    pz_pairs music = {0};
    pz_choices choices = {.given = settings};
    const pz_path tables = pz_path_beside(folder->home, "iSS_tables");
    const pz_iss_request request = {folder->parameters, folder->keys, &music, tables.text, true};
    pz_status status = read_music_input(folder, &music, err);
    if (status == PZ_OK)
        status = pz_iss_translate(&request, &choices, job, err);
    if (status == PZ_OK)
        status = pz_choices_apply(&choices, folder->parameters, settings, err);
    pz_pairs_clear(&choices.chosen);
    pz_pairs_clear(&music);
    return status;
}

pz_status pz_iss_plan(const pz_iss_folder *folder, pz_iss_run *run, pz_workflow *workflow,
                      pz_settings *settings, pz_error *err) {
    PZ_TRY(pz_refuse_unsampled_settings(settings, folder->parameters, err));
    PZ_TRY(settle(folder, &run->job, settings, err));
    PZ_TRY(pz_refuse_several_runs(settings, "an iSS folder", err));
    if (!run->job.output && !pz_config_given(settings, "output"))
        pz_notify(&settings->listener, PZ_WARNING,
                  "%s: use_OSCAR_format, use_gzip_format and use_binary_format are all 0, so no "
                  "hadrons are written",
                  folder->parameters);
    run->parameters = pz_path_of("%s", folder->parameters);
    run->spectators = in_results(folder, "spectators.dat");
    run->output = run->job.output ? pz_path_beside(folder->home, run->job.output) : (pz_path){""};

    pz_stage_type samples = pz_iss_samples;
    samples.stage.context = run;
    PZ_TRY(pz_workflow_learn(workflow, &samples, err));
    PZ_TRY(pz_workflow_add_stage(workflow, "surface_file", err));
    PZ_TRY(
        pz_workflow_add_parameter(workflow, "path", in_results(folder, folder->surface).text, err));
    PZ_TRY(pz_workflow_add_stage(workflow, "particlize", err));
    return pz_workflow_add_stage(workflow, samples.stage.tag, err);
}
