#include "module/cli/console.h"
#include "module/cli/launch.h"

/* hadrons.oscar, or hadrons.FORMAT for another format. */
static pz_status name_output(pz_settings *settings, pz_error *err) {
    const bool oscar = pz_config_is(settings, "output_format", "oscar2013");
    char name[64];
    snprintf(name, sizeof name, "hadrons.%s",
             oscar ? "oscar" : pz_settings_get(settings, "output_format"));
    return pz_settings_set(settings, "output", name, err);
}

static int run(const pz_command_line *request) {
    pz_error err;
    const bool unnamed = !request->json && !pz_config_given(request->settings, "output") &&
                         !pz_config_given(request->settings, "histograms");
    if (unnamed && name_output(request->settings, &err) != PZ_OK)
        return pz_exit_failed(&err);
    return pz_launch_stage(request, "particlize", stderr);
}

const pz_command pz_command_sample = {
    .name = "sample",
    .operand = "SURFACE",
    .repeats = true,
    .purpose = "sample lists of hadrons",
    .details =
        "Samples hadrons from a surface: a file, a folder, or - for standard input. Several "
        "are parts of one surface. Without --output the hadrons go to hadrons.oscar, or with "
        "--json or --histograms to no file.",
    .settings = PZ_FOR_SAMPLE,
    .run = run};
