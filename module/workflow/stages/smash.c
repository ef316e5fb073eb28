#include "module/hadrons/files.h"
#include "module/workflow/stages/cascade_stage.h"

#include <glob.h>
#include <stdlib.h>

/* fm. SMASH hangs or stops if three hadrons start at one point, to six decimals. */
#define LEAST_SPREAD 0.001

/* In SMASH's source tree, as seen from its build folder, or in its installation. */
static pz_status find_table(const pz_path *executable, pz_path *table, pz_error *err) {
    static const char *const places[] = {"../input/particles.txt",
                                         "../share/smash*/input_files/particles.txt"};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        glob_t found = {0};
        const pz_path folder = pz_glob_quote(pz_path_beside(executable->text, "").text);
        const pz_path pattern = pz_path_of("%s%s", folder.text, places[i]);
        const bool unique = glob(pattern.text, 0, NULL, &found) == 0 && found.gl_pathc == 1 &&
                            realpath(found.gl_pathv[0], table->text);
        globfree(&found);
        if (unique)
            return PZ_OK;
    }
    return pz_fail(err, PZ_BAD_INPUT,
                   "cannot tell which particles.txt belongs to %s; set hadrons to it",
                   executable->text);
}

static pz_status resolve(const char *path, pz_path *absolute, pz_error *err) {
    return realpath(path, absolute->text) ? PZ_OK : pz_file_fail("read", path, err);
}

/* The sampler and SMASH are handed the same files, so they cannot disagree on a mass. */
static pz_status choose_tables(pz_task *task, pz_error *err) {
    pz_cascade_job *job = &((pz_cascade_stage *)task->state)->job;
    pz_settings *settings = pz_task_settings(task);
    if (pz_config_is(settings, "hadrons", "builtin")) {
        PZ_TRY(find_table(&job->executable, &job->particles, err));
        PZ_TRY(pz_settings_set(settings, "hadrons", job->particles.text, err));
    }
    const char *table = pz_config_file(settings, "hadrons");
    if (!table)
        return pz_fail(err, PZ_BAD_INPUT, "SMASH needs its own particles.txt as hadrons, not %s",
                       pz_settings_get(settings, "hadrons"));
    PZ_TRY(resolve(table, &job->particles, err));
    PZ_TRY(resolve(pz_modes_path(settings).text, &job->decay_modes, err));
    return pz_paths_add(&task->run->inputs, job->decay_modes.text, err);
}

static pz_status init(pz_task *task, pz_error *err) {
    pz_cascade_stage *own = task->state;
    PZ_TRY(pz_cascade_stage_init(task, &pz_cascade_smash, err));
    PZ_TRY(pz_cascade_stage_program(task, "executable", "smash", &own->job.executable, err));
    if (pz_task_settings(task)->spread_xy < LEAST_SPREAD)
        return pz_fail(err, PZ_BAD_INPUT,
                       "SMASH cannot take hadrons at one point; spread_xy must be at least 0.001");
    return choose_tables(task, err);
}

static const pz_row parameters[] = {
    PZ_PATH_PARAMETER(executable, "smash", "The program. A bare name may be on the PATH."),
    PZ_PATH_PARAMETER(config, "", "A YAML file whose keys are added to SMASH's configuration."),
    PZ_CASCADE_PARAMETERS,
    {0}};

const pz_stage_type pz_stage_smash = {
    .stage = {"smash", PZ_AFTERBURNER, .state_size = sizeof(pz_cascade_stage), .init = init,
              PZ_CASCADE_FUNCTIONS},
    .help = "Rescatters the hadrons in SMASH, and samples them from its particle table.",
    .parameters = parameters,
    .shareable = true};
