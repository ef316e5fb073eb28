/* Running a workflow for a command, and printing its summary. Each yields the exit status. */
#ifndef PZ_CLI_LAUNCH_H
#define PZ_CLI_LAUNCH_H

#include "module/cli/commands.h"

#include <particlize/workflow.h>
#include <stdio.h>

/* Fills an empty workflow, and may add to the settings. */
typedef pz_status pz_plan_fn(void *context, pz_workflow *workflow, pz_settings *settings,
                             pz_error *err);

/* The workflow that `plan` makes. Its summary goes to `stream`, as below. */
int pz_launch_plan(const pz_command_line *request, pz_plan_fn *plan, void *context, FILE *stream);

/* The workflow in the file that the request names: XML, or the parameters of iS3D or iSS. */
int pz_launch_file(const pz_command_line *request);

/* The surface that the request names, followed by the stage `tag`, and by the sampler first if that
 * stage takes hadrons. The summary for people goes to `stream`: stdout if it is the command's
 * result, else stderr. */
int pz_launch_stage(const pz_command_line *request, const char *tag, FILE *stream);

#endif
