#include "module/cli/launch.h"

#include "module/cli/console.h"
#include "module/cli/ranks.h"
#include "module/is3d/is3d.h"
#include "module/workflow/run.h"

static pz_status build(pz_workflow *workflow, const pz_command_line *request, const char *tag,
                       pz_is3d *is3d, pz_error *err) {
    if (!tag && pz_is3d_is_named(request->operands[0])) {
        is3d->path = request->operands[0];
        return pz_is3d_plan(is3d, workflow, request->settings, err);
    }
    if (!tag)
        return pz_workflow_load(workflow, request->operands[0], err);
    PZ_TRY(pz_workflow_add_stage(workflow, "surface_file", err));
    for (size_t i = 0; i < request->operand_count; i++)
        PZ_TRY(pz_workflow_add_parameter(workflow, "path", request->operands[i], err));
    if (pz_workflow_find(workflow, tag)->stage.kind == PZ_AFTERBURNER)
        PZ_TRY(pz_workflow_add_stage(workflow, "particlize", err));
    return pz_workflow_add_stage(workflow, tag, err);
}

static pz_status perform(pz_workflow *workflow, const pz_command_line *request, const char *tag,
                         FILE *stream, pz_error *err) {
    pz_is3d is3d = {0}; /* must outlast the run */
    PZ_TRY(build(workflow, request, tag, &is3d, err));
    workflow->stdout_is_taken = request->json;
    workflow->is_brief = !request->json;
    workflow->ranks = pz_mpi_ranks();
    workflow->has_twins = pz_check_twins(&request->settings->listener);
    const pz_status status = pz_workflow_run(workflow, request->settings, err);
    if (pz_own_rank(workflow->ranks) > 0)
        return PZ_OK; /* rank 0 has its failure */
    if (!pz_workflow_json(workflow))
        return status;
    pz_console_clear();
    if (request->json)
        fputs(pz_workflow_json(workflow), stdout);
    else if (stream == stdout || !request->quiet)
        fputs(pz_workflow_report(workflow), stream);
    return status;
}

int pz_launch_stage(const pz_command_line *request, const char *tag, FILE *stream) {
    pz_workflow *workflow;
    pz_error err;
    pz_status status = pz_workflow_create(&workflow, &err);
    if (status == PZ_OK)
        status = perform(workflow, request, tag, stream, &err);
    const bool disagrees = status == PZ_OK && pz_workflow_disagrees(workflow);
    pz_workflow_free(workflow);
    if (status != PZ_OK)
        return pz_exit_failed(&err);
    return disagrees ? PZ_EXIT_DISAGREEMENT : PZ_EXIT_DONE;
}

int pz_launch_file(const pz_command_line *request) {
    return pz_launch_stage(request, NULL, stderr);
}
