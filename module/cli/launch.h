/* Running a workflow for a command, and printing its summary. Each yields the exit status. */
#ifndef PZ_CLI_LAUNCH_H
#define PZ_CLI_LAUNCH_H

#include "module/cli/commands.h"

#include <stdio.h>

/* The workflow in the file that the request names: XML, or the parameters of an iS3D folder. */
int pz_launch_file(const pz_command_line *request);

/* The surface that the request names, followed by the stage `tag`, and by the sampler first if that
 * stage takes hadrons. The summary for people goes to `stream`: stdout if it is the command's
 * result, else stderr. */
int pz_launch_stage(const pz_command_line *request, const char *tag, FILE *stream);

#endif
