#include "module/jetscape/setup.h"

#include <particlize/load.h>
#include <string.h>

#define BLOCK_PATH "SoftParticlization/" PZ_JETSCAPE_MODULE

static pz_status copy_node(pz_node *parent, const pz_node *node, pz_error *err) {
    pz_node *copy = pz_node_add(parent, node->tag, node->text);
    if (!copy)
        return pz_out_of_memory(err);
    copy->line = node->line;
    for (const pz_node *child = node->first; child; child = child->next)
        PZ_TRY(copy_node(copy, child, err));
    return PZ_OK;
}

/* In any spelling. NULL if there is none. */
static const pz_node *find_in(const pz_node *block, const char *tag) {
    for (const pz_node *node = block ? block->first : NULL; node; node = node->next)
        if (pz_same_name(node->tag, tag))
            return node;
    return NULL;
}

/* A tag of our block, from the user's file or else the main one. */
static const pz_node *find_ours(const pz_chain *chain, const char *tag) {
    const pz_node *node = find_in(chain->block, tag);
    return node ? node : find_in(pz_node_below(chain->main.root, BLOCK_PATH), tag);
}

static pz_status set_from(pz_setup *setup, const pz_row *row, const pz_node *node, pz_error *err) {
    return pz_document_locate(pz_chain_document(&setup->chain, node), node,
                              pz_config_set(setup->settings, row, node->text, NULL, err), err);
}

/* What the main XML has changed holds, unless the user's file says otherwise. */
static pz_status take_main_block(pz_setup *setup, const char **source, pz_error *err) {
    const pz_chain *chain = &setup->chain;
    const pz_node *block = pz_node_below(chain->main.root, BLOCK_PATH);
    for (const pz_node *node = block ? block->first : NULL; node; node = node->next) {
        const pz_row *row = pz_row_named(node->tag);
        if (find_in(chain->block, node->tag))
            continue;
        if (pz_same_name(node->tag, PZ_SOURCE_TAG))
            *source = node->text;
        else if (!row || !(row->commands & PZ_FOR_SAMPLE))
            return pz_chain_fail(chain, node, err, "unknown tag in <%s>", block->tag);
        else if (!pz_same_name(node->text, row->fallback))
            PZ_TRY(set_from(setup, row, node, err));
    }
    return PZ_OK;
}

/* The framework's own number, and not a draw from the task's generator, which would change with
 * the modules ahead of ours. Its 0 means a seed from the clock. */
static pz_status take_seed(pz_setup *setup, pz_error *err) {
    const pz_node *own = find_ours(&setup->chain, "seed");
    const pz_node *shared = pz_chain_find(&setup->chain, "Random/seed");
    setup->has_seed = own && !pz_same_name(own->text, "auto");
    if (setup->has_seed || !shared)
        return PZ_OK;
    PZ_TRY(set_from(setup, pz_row_named("seed"), shared, err));
    setup->has_seed = setup->settings->seed.value != 0;
    return PZ_OK;
}

static pz_status take_source(pz_setup *setup, pz_task *task, const char *text, pz_error *err) {
    if (!text[0])
        return pz_chain_fail(&setup->chain, setup->chain.block, err,
                             "<%s> must be memory, history or a path", PZ_SOURCE_TAG);
    setup->source = pz_same_name(text, "memory")    ? PZ_FROM_MEMORY
                    : pz_same_name(text, "history") ? PZ_FROM_HISTORY
                                                    : PZ_FROM_FILE;
    if (setup->source != PZ_FROM_FILE)
        return PZ_OK;
    setup->path = text;
    return pz_task_protect(task, text, err);
}

/* This is the hydro stage's init. The run has the settings of our block by then. */
static pz_status configure(pz_task *task, pz_error *err) {
    pz_setup *setup = pz_task_context(task);
    setup->settings = pz_task_settings(task);
    pz_task *block = pz_run_task(pz_task_run(task), PZ_PARTICLIZATION_TASK);
    const char *source = "memory";
    PZ_TRY(pz_task_text(block, PZ_SOURCE_TAG, &source, err));
    PZ_TRY(pz_task_check_unread(block, false, err));
    PZ_TRY(take_main_block(setup, &source, err));
    PZ_TRY(take_seed(setup, err));
    PZ_TRY(take_source(setup, task, source, err));
    PZ_TRY(pz_task_protect(task, setup->chain.main.path, err));
    PZ_TRY(pz_setup_suit_hydro(setup, err));
    return pz_setup_suit_consumers(setup, err);
}

static pz_status make_surface(pz_task *task, pz_error *err) {
    const pz_setup *setup = pz_task_context(task);
    pz_surface *surface;
    PZ_TRY(setup->path ? pz_surface_load(setup->path, setup->settings, &surface, err)
                       : pz_jetscape_surface(&setup->cells, setup->settings, &surface, err));
    pz_task_give_surface(task, surface);
    return PZ_OK;
}

/* It has no folder, so paths start from the working directory, as all of JETSCAPE's do. */
static pz_status make_workflow(pz_setup *setup, pz_error *err) {
    const pz_stage framework = {.tag = "framework",
                                .kind = PZ_HYDRO,
                                .context = setup,
                                .init = configure,
                                .exec = make_surface};
    PZ_TRY(pz_workflow_create(&setup->workflow, err));
    pz_workflow *workflow = setup->workflow;
    workflow->is_brief = true;
    PZ_TRY(pz_workflow_register(workflow, &framework, err));
    PZ_TRY(pz_workflow_add_stage(workflow, framework.tag, err));
    workflow->path = strdup(setup->chain.user.path);
    pz_node *stage = pz_node_add(workflow->root, pz_block_tag(PZ_PARTICLIZATION), "");
    if (!workflow->path || !stage)
        return pz_out_of_memory(err);
    return copy_node(stage, setup->chain.block, err);
}

static pz_status open_run(pz_setup *setup, const pz_listener *listener, pz_error *err) {
    pz_settings *overrides;
    PZ_TRY(pz_settings_create(&overrides, err));
    overrides->listener = *listener;
    const pz_status status = pz_run_open(setup->workflow, overrides, &setup->run, err);
    pz_settings_free(overrides);
    return status;
}

pz_status pz_setup_read(const char *user_path, const char *main_path, const pz_listener *listener,
                        pz_setup *setup, pz_error *err) {
    *setup = (pz_setup){0};
    PZ_TRY(pz_chain_read(user_path, main_path, &setup->chain, err));
    const pz_node *campaign = find_ours(&setup->chain, "surfaces");
    if (campaign && campaign->text[0])
        return pz_chain_fail(&setup->chain, campaign, err,
                             "the module takes one surface an event, from <%s>", PZ_SOURCE_TAG);
    PZ_TRY(make_workflow(setup, err));
    PZ_TRY(open_run(setup, listener, err));
    return pz_task_call(pz_run_task(setup->run, PZ_PARTICLIZATION_TASK), pz_task_check_species,
                        err);
}

void pz_setup_release(pz_setup *setup) {
    pz_error unwanted;
    pz_run_close(setup->run, PZ_OK, &unwanted);
    pz_workflow_free(setup->workflow);
    pz_chain_release(&setup->chain);
}
