#include "module/cli/launch.h"

const pz_command pz_command_run = {
    .name = "run",
    .operand = "WORKFLOW.xml",
    .purpose = "run the stages that the file names",
    .details =
        "Runs the stages that an XML file names. Flags override its settings. Paths in the "
        "file are relative to the file, and those in flags to the current folder. Given "
        "iS3D_parameters.dat or iSS_parameters.dat, it runs that folder of iS3D, iS3D2 or iSS.",
    .settings = PZ_FOR_SAMPLE | PZ_FOR_SPECTRA | PZ_FOR_FLOW,
    .run = pz_launch_file};
