/* From the blocks of a workflow to the list of its tasks. */
#include "module/workflow/internal.h"

#include <stdio.h>
#include <stdlib.h>

enum { RANDOM_BLOCK = PZ_STAGE_KINDS, BLOCKS };

static const char *block_tag(int block) {
    return block == RANDOM_BLOCK ? "Random" : pz_block_tag(block);
}

static bool takes(const pz_stage_type *type, const char *tag) {
    for (const pz_row *row = type->parameters; row && row->name; row++)
        if (pz_same_name(tag, row->name))
            return true;
    const pz_row *row = pz_row_named(tag);
    return row && (row->commands & type->settings);
}

static void add_home(char *homes, size_t size, const char *tag) {
    char element[96];
    snprintf(element, sizeof element, "<%s>", tag);
    pz_join(homes, size, " or ", element);
}

/* The elements that may hold `tag`, as "<a> or <b>". */
static void find_homes(const pz_workflow *workflow, const char *tag, char *homes, size_t size) {
    const pz_stage_type *type = pz_workflow_find(workflow, tag);
    if (type)
        add_home(homes, size, pz_block_tag(type->stage.kind));
    for (int block = 0; block < BLOCKS; block++)
        if (pz_same_name(tag, block_tag(block)))
            add_home(homes, size, workflow->root->tag);
    if (pz_same_name(tag, "seed"))
        add_home(homes, size, block_tag(RANDOM_BLOCK));
    for (size_t i = 0; (type = pz_workflow_stage(workflow, i)); i++)
        if (takes(type, tag))
            add_home(homes, size, type->stage.tag);
}

pz_status pz_refuse_tag(pz_run *run, const pz_node *node, pz_guess *guess, pz_error *err) {
    char homes[512] = "";
    find_homes(run->workflow, node->tag, homes, sizeof homes);
    if (homes[0])
        return pz_fail_at(run, node, err, "belongs in %s, not in <%s>", homes, node->parent->tag);
    return pz_fail_at(run, node, err, "unknown tag in <%s>%s", node->parent->tag,
                      pz_guess_phrase(guess, "<", ">"));
}

static pz_status expect_no_text(pz_run *run, const pz_node *node, pz_error *err) {
    if (node->text[0])
        return pz_fail_at(run, node, err, "holds the text '%.80s' where tags belong", node->text);
    return PZ_OK;
}

static pz_status add_task(pz_run *run, const pz_stage_type *type, const pz_node *node,
                          pz_error *err) {
    if (run->task_count == PZ_MAX_STAGES)
        return pz_fail_at(run, node, err, "a workflow may have at most %d stages", PZ_MAX_STAGES);
    void *state = calloc(1, type->stage.state_size + 1);
    run->tasks[run->task_count++] =
        (pz_task){.run = run, .type = type, .node = node, .state = state};
    return state ? PZ_OK : pz_out_of_memory(err);
}

static pz_status refuse_stage(pz_run *run, const pz_node *node, pz_stage_kind kind, pz_error *err) {
    pz_guess guess = {.typed = node->tag};
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_workflow_stage(run->workflow, i)); i++)
        if (type->help && type->stage.kind == kind) {
            pz_guess_offer(&guess, type->stage.tag);
            pz_guess_offer(&guess, type->alias ? type->alias : type->stage.tag);
        }
    return pz_refuse_tag(run, node, &guess, err);
}

static pz_status refuse_empty(pz_run *run, const pz_node *block, pz_stage_kind kind,
                              pz_error *err) {
    char stages[512] = "";
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_workflow_stage(run->workflow, i)); i++)
        if (type->stage.kind == kind)
            add_home(stages, sizeof stages, type->stage.tag);
    return pz_fail_at(run, block ? block : run->workflow->root, err,
                      "the workflow needs a stage in <%s>: %s", pz_block_tag(kind), stages);
}

static pz_status plan_block(pz_run *run, const pz_node *block, pz_stage_kind kind, pz_error *err) {
    const pz_node *first = block ? block->first : NULL;
    if (!first && kind != PZ_AFTERBURNER)
        return refuse_empty(run, block, kind, err);
    for (const pz_node *node = first; node; node = node->next) {
        const pz_stage_type *type = pz_workflow_find(run->workflow, node->tag);
        if (!type || type->stage.kind != kind)
            return refuse_stage(run, node, kind, err);
        if (kind != PZ_AFTERBURNER && node != first)
            return pz_fail_at(run, node, err, "<%s> takes one stage, and has <%s> already",
                              block->tag, first->tag);
        const pz_stage_type *source = run->tasks[PZ_PARTICLIZATION_TASK].type;
        if (kind == PZ_AFTERBURNER && !source->emits)
            return pz_fail_at(run, node, err, "gets no hadrons from <%s>", source->stage.tag);
        PZ_TRY(expect_no_text(run, node, err));
        PZ_TRY(add_task(run, type, node, err));
    }
    return PZ_OK;
}

static pz_status sort_block(pz_run *run, const pz_node *node, const pz_node *blocks[BLOCKS],
                            pz_error *err) {
    pz_guess guess = {.typed = node->tag};
    for (int block = 0; block < BLOCKS; block++) {
        pz_guess_offer(&guess, block_tag(block));
        if (!pz_same_name(node->tag, block_tag(block)))
            continue;
        if (blocks[block])
            return pz_fail_at(run, node, err, "repeated; the first is on line %d",
                              blocks[block]->line);
        blocks[block] = node;
        return expect_no_text(run, node, err);
    }
    return pz_refuse_tag(run, node, &guess, err);
}

pz_status pz_run_plan(pz_run *run, pz_error *err) {
    const pz_node *root = run->workflow->root;
    if (!pz_same_name(root->tag, "workflow") && !pz_same_name(root->tag, "jetscape"))
        return pz_fail_at(run, root, err, "the outermost tag must be <workflow> or <jetscape>");
    const pz_node *blocks[BLOCKS] = {0};
    for (const pz_node *node = root->first; node; node = node->next)
        PZ_TRY(sort_block(run, node, blocks, err));
    run->random = blocks[RANDOM_BLOCK];
    for (int kind = 0; kind < PZ_STAGE_KINDS; kind++)
        PZ_TRY(plan_block(run, blocks[kind], kind, err));
    return PZ_OK;
}

pz_status pz_run_add_implied(pz_run *run, pz_error *err) {
    if (!run->tasks[PZ_PARTICLIZATION_TASK].type->emits)
        return PZ_OK;
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_workflow_stage(run->workflow, i)); i++) {
        bool wanted = type->is_implied && type->is_implied(run->settings);
        for (size_t k = 0; k < run->task_count; k++)
            wanted &= run->tasks[k].type != type;
        if (wanted)
            PZ_TRY(add_task(run, type, NULL, err));
    }
    return PZ_OK;
}
