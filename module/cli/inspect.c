#include "module/cli/launch.h"

static int run(const pz_command_line *request) {
    return pz_launch_stage(request, "inspect", stdout);
}

const pz_command pz_command_inspect = {
    .name = "inspect",
    .operand = "SURFACE",
    .repeats = true,
    .purpose = "say what is in a surface, and what is wrong with it",
    .details = "Reports a surface's ranges and viscous terms, where each model breaks down, and "
               "the energy and charges through it against those emitted. Each finding says what "
               "to do about it.",
    .settings = PZ_FOR_INSPECT,
    .run = run};
