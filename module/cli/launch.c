#include "module/cli/launch.h"

#include "module/cli/console.h"
#include "module/cli/ranks.h"
#include "module/is3d/is3d.h"
#include "module/pipelines/iss.h"
#include "module/pipelines/iss_keys.h"
#include "module/workflow/run.h"

typedef struct {
    const pz_command_line *request;
    const char *tag;
} stage_plan;

static pz_status plan_stage(void *context, pz_workflow *workflow, pz_settings *settings,
                            pz_error *err) {
    (void)settings;
    const stage_plan *plan = context;
    PZ_TRY(pz_workflow_add_stage(workflow, "surface_file", err));
    for (size_t i = 0; i < plan->request->operand_count; i++)
        PZ_TRY(pz_workflow_add_parameter(workflow, "path", plan->request->operands[i], err));
    if (pz_workflow_find(workflow, plan->tag)->stage.kind == PZ_AFTERBURNER)
        PZ_TRY(pz_workflow_add_stage(workflow, "particlize", err));
    return pz_workflow_add_stage(workflow, plan->tag, err);
}

typedef struct {
    const char *path;
    pz_pairs keys;
    pz_is3d is3d;
    pz_iss_run iss;
} file_plan;

static pz_status plan_file(void *context, pz_workflow *workflow, pz_settings *settings,
                           pz_error *err) {
    file_plan *plan = context;
    if (!pz_is3d_is_named(plan->path))
        return pz_workflow_load(workflow, plan->path, err);
    PZ_TRY(pz_pairs_read_equations(plan->path, &plan->keys, err));
    if (pz_are_iss_keys(&plan->keys)) {
        const pz_iss_folder folder = {plan->path, plan->path, "results", "surface.dat",
                                      &plan->keys};
        return pz_iss_plan(&folder, &plan->iss, workflow, settings, err);
    }
    plan->is3d.path = plan->path;
    return pz_is3d_plan(&plan->is3d, &plan->keys, workflow, settings, err);
}

static pz_status perform(pz_workflow *workflow, const pz_command_line *request, FILE *stream,
                         pz_error *err) {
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

int pz_launch_plan(const pz_command_line *request, pz_plan_fn *plan, void *context, FILE *stream) {
    pz_workflow *workflow;
    pz_error err;
    pz_status status = pz_workflow_create(&workflow, &err);
    if (status == PZ_OK)
        status = plan(context, workflow, request->settings, &err);
    if (status == PZ_OK)
        status = perform(workflow, request, stream, &err);
    const bool disagrees = status == PZ_OK && pz_workflow_disagrees(workflow);
    pz_workflow_free(workflow);
    if (status != PZ_OK)
        return pz_exit_failed(&err);
    return disagrees ? PZ_EXIT_DISAGREEMENT : PZ_EXIT_DONE;
}

int pz_launch_stage(const pz_command_line *request, const char *tag, FILE *stream) {
    return pz_launch_plan(request, plan_stage, &(stage_plan){request, tag}, stream);
}

int pz_launch_file(const pz_command_line *request) {
    file_plan plan = {.path = request->operands[0]};
    const int status = pz_launch_plan(request, plan_file, &plan, stderr);
    pz_pairs_clear(&plan.keys);
    return status;
}
