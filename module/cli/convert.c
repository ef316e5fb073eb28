#include "module/cli/console.h"
#include "module/cli/launch.h"

#include <unistd.h>

static int run(const pz_command_line *request) {
    pz_error err;
    if (!request->json && !pz_config_given(request->settings, "output")) {
        if (isatty(STDOUT_FILENO))
            return pz_exit_usage("name the file to write with --output, or redirect the output");
        if (pz_settings_set(request->settings, "output", "-", &err) != PZ_OK)
            return pz_exit_failed(&err);
    }
    return pz_launch_stage(request, "convert", stderr);
}

const pz_command pz_command_convert = {
    .name = "convert",
    .operand = "SURFACE",
    .repeats = true,
    .purpose = "write a surface in the native format",
    .details = "Writes a surface of any format in the native one. Without --output it goes to "
               "standard output, or with --json to no file.",
    .settings = PZ_FOR_CONVERT,
    .run = run};
