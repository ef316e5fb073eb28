#include "core/base/base.h"
#include "module/workflow/internal.h"

#include <stdlib.h>
#include <string.h>

static pz_status furnish(pz_workflow *workflow, pz_error *err) {
    workflow->root = pz_node_add(NULL, "workflow", "");
    if (!workflow->root)
        return pz_out_of_memory(err);
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_builtin_stage(i)); i++)
        PZ_TRY(pz_workflow_learn(workflow, type, err));
    return PZ_OK;
}

pz_status pz_workflow_create(pz_workflow **out, pz_error *err) {
    *out = calloc(1, sizeof **out);
    const pz_status status = *out ? furnish(*out, err) : pz_out_of_memory(err);
    if (status != PZ_OK) {
        pz_workflow_free(*out);
        *out = NULL;
    }
    return status;
}

static void forget_stages(pz_workflow *workflow) {
    pz_node_free(workflow->root);
    free(workflow->path);
    free(workflow->folder);
    workflow->last_stage = NULL;
}

void pz_workflow_free(pz_workflow *workflow) {
    if (!workflow)
        return;
    forget_stages(workflow);
    free(workflow->types);
    pz_summary_release(&workflow->summary);
    free(workflow);
}

pz_status pz_workflow_register(pz_workflow *workflow, const pz_stage *stage, pz_error *err) {
    if (!stage->tag || !stage->tag[0] || (unsigned)stage->kind >= PZ_STAGE_KINDS)
        return pz_fail(err, PZ_BAD_SETTING, "a stage needs a tag and one of the three kinds");
    for (size_t i = 0; i < PZ_LENGTH(stage->reserved); i++)
        if (stage->reserved[i] != 0)
            return pz_fail(err, PZ_BAD_SETTING, "the stage <%s> must start as zeros", stage->tag);
    if (pz_workflow_find(workflow, stage->tag))
        return pz_fail(err, PZ_BAD_SETTING, "there is already a stage <%s>", stage->tag);
    const bool emits = stage->kind == PZ_PARTICLIZATION;
    const pz_stage_type type = {
        .stage = *stage, .help = "", .settings = emits ? PZ_FOR_SAMPLE : 0, .emits = emits};
    return pz_workflow_learn(workflow, &type, err);
}

pz_status pz_workflow_load(pz_workflow *workflow, const char *path, pz_error *err) {
    pz_node *root;
    PZ_TRY(pz_xml_read(path, &root, err));
    /* A pipe such as /dev/fd/63 has no folder of its own. */
    const bool piped = strncmp(path, "/dev/fd/", 8) == 0 || strcmp(path, "/dev/stdin") == 0;
    const char *slash = piped ? NULL : strrchr(path, '/');
    char *copy = strdup(path);
    char *folder = slash ? strndup(path, slash - path) : NULL;
    if (!copy || (slash && !folder)) {
        pz_node_free(root);
        free(copy);
        free(folder);
        return pz_out_of_memory(err);
    }
    forget_stages(workflow);
    workflow->root = root;
    workflow->path = copy;
    workflow->folder = folder;
    return PZ_OK;
}

pz_status pz_workflow_add_stage(pz_workflow *workflow, const char *tag, pz_error *err) {
    const pz_stage_type *type = pz_workflow_find(workflow, tag);
    if (!type)
        return pz_fail(err, PZ_BAD_SETTING, "there is no stage <%.80s>", tag);
    const char *block_tag = pz_block_tag(type->stage.kind);
    pz_node *block = workflow->root->first;
    while (block && !pz_same_name(block->tag, block_tag))
        block = block->next;
    if (!block)
        block = pz_node_add(workflow->root, block_tag, "");
    workflow->last_stage = block ? pz_node_add(block, tag, "") : NULL;
    return workflow->last_stage ? PZ_OK : pz_out_of_memory(err);
}

pz_status pz_workflow_add_parameter(pz_workflow *workflow, const char *name, const char *value,
                                    pz_error *err) {
    if (!workflow->last_stage)
        return pz_fail(err, PZ_BAD_SETTING, "add a stage before its parameter <%.80s>", name);
    return pz_node_add(workflow->last_stage, name, value) ? PZ_OK : pz_out_of_memory(err);
}

const char *pz_workflow_json(const pz_workflow *workflow) {
    return workflow->summary.json.data;
}

const char *pz_workflow_report(const pz_workflow *workflow) {
    return workflow->summary.report.data;
}

bool pz_workflow_disagrees(const pz_workflow *workflow) {
    return pz_summary_disagrees(&workflow->summary);
}
