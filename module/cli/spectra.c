/* The commands that write folders of tables. */
#include "module/cli/console.h"
#include "module/cli/launch.h"

static int launch(const pz_command_line *request, const char *tag, const char *folder,
                  FILE *stream) {
    pz_error err;
    const bool unnamed = !request->json && !pz_config_given(request->settings, "output");
    if (unnamed && pz_settings_set(request->settings, "output", folder, &err) != PZ_OK)
        return pz_exit_failed(&err);
    return pz_launch_stage(request, tag, stream);
}

static int run_spectra(const pz_command_line *request) {
    return launch(request, "spectra", "spectra", stderr);
}

static int run_validate(const pz_command_line *request) {
    return launch(request, "validate", "validation", stdout);
}

const pz_command pz_command_spectra = {
    .name = "spectra",
    .operand = "SURFACE",
    .repeats = true,
    .purpose = "integrate spectra, flow and space-time distributions",
    .details = "Integrates the Cooper-Frye formula, and writes a table for each observable. "
               "Without --output they go to the folder spectra, or with --json to no folder.",
    .settings = PZ_FOR_SPECTRA,
    .run = run_spectra};

const pz_command pz_command_validate = {
    .name = "validate",
    .operand = "SURFACE",
    .repeats = true,
    .purpose = "compare the sampler with the integral",
    .details = "Samples histograms and compares them with the continuous integral. The exit status "
               "is 3 if they disagree. Without --output the tables of ratios go to the folder "
               "validation, or with --json to no folder.",
    .settings = PZ_FOR_VALIDATE,
    .run = run_validate};
