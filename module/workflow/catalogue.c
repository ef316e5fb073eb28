/* The stages that a workflow knows, and the blocks that they stand in. */
#include "core/base/base.h"
#include "module/workflow/internal.h"

const char *pz_block_tag(pz_stage_kind kind) {
    static const char *const tags[PZ_STAGE_KINDS] = {"Hydro", "SoftParticlization", "Afterburner"};
    return tags[kind];
}

pz_status pz_workflow_learn(pz_workflow *workflow, const pz_stage_type *type, pz_error *err) {
    PZ_TRY(pz_grow(&workflow->types, &workflow->type_capacity, workflow->type_count + 1,
                   sizeof *type, err));
    workflow->types[workflow->type_count++] = *type;
    return PZ_OK;
}

const pz_stage_type *pz_workflow_stage(const pz_workflow *workflow, size_t index) {
    return index < workflow->type_count ? &workflow->types[index] : NULL;
}

const pz_stage_type *pz_workflow_find(const pz_workflow *workflow, const char *tag) {
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_workflow_stage(workflow, i)); i++)
        if (type->help &&
            (pz_same_name(tag, type->stage.tag) || (type->alias && pz_same_name(tag, type->alias))))
            return type;
    return NULL;
}
