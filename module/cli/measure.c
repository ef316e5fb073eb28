#include "module/cli/console.h"
#include "module/cli/launch.h"
#include "module/cli/ranks.h"
#include "module/workflow/measure_files.h"

#include <string.h>

/* Here --output names the rows, and no hadrons are written. */
static pz_status name_rows(const pz_command_line *request, pz_error *err) {
    pz_settings *settings = request->settings;
    const char *output = pz_settings_get(settings, "output");
    const bool is_many = pz_config_given(settings, "surfaces") ||
                         strpbrk(pz_settings_get(settings, "hadron_file"), "*?[");
    if (output[0] || (is_many && !request->json && !pz_config_given(settings, "rows")))
        PZ_TRY(pz_settings_set(settings, "rows", output[0] ? output : "rows.h5", err));
    return pz_settings_set(settings, "output", "", err);
}

static pz_status measure_files(const pz_command_line *request, pz_error *err) {
    pz_workflow *workflow;
    PZ_TRY(pz_workflow_create(&workflow, err));
    workflow->is_brief = !request->json;
    const pz_status status = pz_measure_files(workflow, request->settings, err);
    pz_console_clear();
    if (status == PZ_OK)
        fputs(request->json ? pz_workflow_json(workflow) : pz_workflow_report(workflow), stdout);
    pz_workflow_free(workflow);
    return status;
}

static int run(const pz_command_line *request) {
    const pz_settings *settings = request->settings;
    const bool has_file = pz_config_given(settings, "hadron_file");
    const bool is_campaign = pz_config_given(settings, "surfaces");
    if (has_file && (request->operand_count > 0 || is_campaign))
        return pz_exit_usage("--hadron-file takes the place of a surface; put a pattern in quotes");
    if (pz_config_given(settings, "output") && pz_config_given(settings, "rows"))
        return pz_exit_usage("--output and --rows both name the file of rows; give one");
    if (pz_config_is(settings, "output", "-"))
        return pz_exit_usage("rows go to an HDF5 file; for standard output, use --json");
    pz_error err;
    if (name_rows(request, &err) != PZ_OK)
        return pz_exit_failed(&err);
    if (!has_file)
        return pz_launch_stage(request, "measure", is_campaign ? stderr : stdout);
    if (pz_own_rank(pz_mpi_ranks()) > 0)
        return PZ_EXIT_DONE;
    return measure_files(request, &err) == PZ_OK ? PZ_EXIT_DONE : pz_exit_failed(&err);
}

const pz_command pz_command_measure = {
    .name = "measure",
    .operand = "SURFACE",
    .repeats = true,
    .purpose = "reduce each surface to a row of sums, for observables",
    .details = "Samples hadrons as sample does, and keeps for each surface and model only a row of "
               "sums over the selections of --analysis. Four defaults differ: decays are on, "
               "feed_down is alice, min_hadrons is 1e5 unless events is given, and y_max suits the "
               "analysis. --output is the HDF5 file of rows, for a campaign by default rows.h5. "
               "The observables of a single surface are also printed.",
    .settings = PZ_FOR_SAMPLE | PZ_FOR_MEASURE | PZ_FOR_HADRON_FILE,
    .run = run};
