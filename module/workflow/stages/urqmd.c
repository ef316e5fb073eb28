#include "module/workflow/stages/cascade_stage.h"

enum { DUKE, IEBE };

typedef struct {
    pz_cascade_stage common;
    int flavour;
} urqmd_state;

static const struct {
    const pz_cascade *cascade;
    const char *hadrons, *executable;
    const char *converter; /* as seen from the executable */
} flavours[] = {[DUKE] = {&pz_cascade_urqmd_duke, "urqmd-duke", "urqmd", "osc2u"},
                [IEBE] = {&pz_cascade_urqmd_iebe, "urqmd-iebe", "urqmd.e", "../osc2u/osc2u.e"}};

static pz_status init(pz_task *task, pz_error *err) {
    urqmd_state *own = task->state;
    pz_cascade_job *job = &own->common.job;
    PZ_TRY(pz_cascade_stage_init(task, flavours[own->flavour].cascade, err));
    PZ_TRY(pz_cascade_stage_program(task, "executable", flavours[own->flavour].executable,
                                    &job->executable, err));
    const pz_path converter =
        pz_path_beside(job->executable.text, flavours[own->flavour].converter);
    PZ_TRY(pz_cascade_stage_program(task, "converter", converter.text, &job->converter, err));

    /* The writer refuses whatever the converter would misread in another table. */
    pz_settings *settings = pz_task_settings(task);
    if (pz_config_is(settings, "hadrons", "builtin"))
        return pz_settings_set(settings, "hadrons", flavours[own->flavour].hadrons, err);
    return PZ_OK;
}

static const pz_row parameters[] = {
    {.name = "flavour",
     .kind = PZ_CHOICE,
     .words = (const char *const[]){"duke", "iebe", NULL},
     .fallback = "duke",
     .field = 1 + offsetof(urqmd_state, flavour),
     .help = "Whose UrQMD it is. Their converters read different formats and particle codes."},
    PZ_PATH_PARAMETER(executable, "",
                      "The program: by default urqmd, or urqmd.e for iebe. A bare name may be on "
                      "the PATH."),
    PZ_PATH_PARAMETER(converter, "",
                      "Its converter: by default osc2u beside it, or ../osc2u/osc2u.e for iebe."),
    PZ_PATH_PARAMETER(config, "", "A file whose lines are added to UrQMD's input file."),
    PZ_CASCADE_PARAMETERS,
    {0}};

const pz_stage_type pz_stage_urqmd = {
    .stage = {"urqmd", PZ_AFTERBURNER, .state_size = sizeof(urqmd_state), .init = init,
              PZ_CASCADE_FUNCTIONS},
    .help = "Rescatters the hadrons in UrQMD, and samples them from its list.",
    .parameters = parameters,
    .shareable = true};
