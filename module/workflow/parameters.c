/* A stage's own parameters, and the check that it has read them all. */
#include "config/values.h"
#include "core/base/base.h"
#include "module/workflow/internal.h"

#include <float.h>
#include <stdlib.h>

static pz_status expect_leaf(pz_run *run, const pz_node *node, pz_error *err) {
    if (node->first)
        return pz_fail_at(run, node->first, err, "stands in <%s>, which takes a value", node->tag);
    return PZ_OK;
}

pz_status pz_find_leaf(pz_run *run, const pz_node *parent, const char *tag, const pz_node **leaf,
                       pz_error *err) {
    *leaf = NULL;
    for (const pz_node *node = parent ? parent->first : NULL; node; node = node->next) {
        if (!pz_same_name(node->tag, tag))
            continue;
        if (*leaf)
            return pz_fail_at(run, node, err, "repeated; the first is on line %d", (*leaf)->line);
        PZ_TRY(expect_leaf(run, node, err));
        *leaf = node;
    }
    return PZ_OK;
}

static pz_status ask(pz_task *task, const char *name, const pz_node **leaf, pz_error *err) {
    PZ_TRY(pz_paths_add(&task->asked, name, err));
    return pz_find_leaf(task->run, task->node, name, leaf, err);
}

/* Fills the row's field of `record`. Without the element, so does the row's default if
 * `or_default`. */
static pz_status read_row(pz_task *task, const pz_row *row, bool or_default, void *record,
                          pz_error *err) {
    const pz_node *leaf;
    PZ_TRY(ask(task, row->name, &leaf, err));
    if (!leaf && !or_default)
        return PZ_OK;
    pz_value value;
    const pz_status status =
        pz_value_parse(row, NULL, leaf ? leaf->text : row->fallback, NULL, &value, err);
    if (status == PZ_OK)
        pz_value_export(row, &value, record);
    pz_value_release(row, &value);
    return pz_locate(task->run, leaf, status, err);
}

pz_status pz_task_read_parameters(pz_task *task, pz_error *err) {
    for (const pz_row *row = task->type->parameters; row && row->name; row++)
        if (row->kind != PZ_PATH)
            PZ_TRY(read_row(task, row, true, task->state, err));
    return PZ_OK;
}

static pz_status read_one(pz_task *task, const char *name, pz_value_kind kind, void *value,
                          pz_error *err) {
    const bool real = kind == PZ_REAL;
    const pz_row row = {.name = name,
                        .kind = kind,
                        .fallback = "0",
                        .low = real ? -DBL_MAX : 0.0,
                        .high = real ? DBL_MAX : PZ_MAX_COUNT,
                        .field = 1};
    return read_row(task, &row, false, value, err);
}

pz_status pz_task_real(pz_task *task, const char *name, double *value, pz_error *err) {
    return read_one(task, name, PZ_REAL, value, err);
}

pz_status pz_task_count(pz_task *task, const char *name, uint64_t *value, pz_error *err) {
    return read_one(task, name, PZ_COUNT, value, err);
}

pz_status pz_task_switch(pz_task *task, const char *name, bool *value, pz_error *err) {
    return read_one(task, name, PZ_SWITCH, value, err);
}

pz_status pz_task_text(pz_task *task, const char *name, const char **value, pz_error *err) {
    const pz_node *leaf;
    PZ_TRY(ask(task, name, &leaf, err));
    if (leaf)
        *value = leaf->text;
    return PZ_OK;
}

static pz_status add_input(pz_run *run, const pz_node *node, pz_paths *list, pz_error *err) {
    PZ_TRY(expect_leaf(run, node, err));
    if (!node->text[0])
        return pz_fail_at(run, node, err, "the path is empty");
    const char *folder = node->line > 0 ? run->workflow->folder : NULL;
    char *path = pz_path_from(folder, node->text);
    const pz_status status = path ? pz_paths_add(list, path, err) : pz_out_of_memory(err);
    free(path);
    PZ_TRY(status);
    return pz_paths_add(&run->inputs, list->paths[list->count - 1], err);
}

pz_status pz_task_inputs(pz_task *task, const char *name, const char *const **paths, size_t *count,
                         pz_error *err) {
    PZ_TRY(pz_paths_add(&task->asked, name, err));
    PZ_TRY(pz_grow(&task->lists, &task->list_capacity, task->list_count + 1, sizeof *task->lists,
                   err));
    pz_paths *list = &task->lists[task->list_count++];
    *list = (pz_paths){0};
    for (const pz_node *node = task->node ? task->node->first : NULL; node; node = node->next)
        if (pz_same_name(node->tag, name))
            PZ_TRY(add_input(task->run, node, list, err));
    *paths = (const char *const *)list->paths;
    *count = list->count;
    return PZ_OK;
}

static bool is_known(const pz_task *task, const char *tag) {
    for (size_t i = 0; i < task->asked.count; i++)
        if (pz_same_name(tag, task->asked.paths[i]))
            return true;
    const pz_row *row = pz_row_named(tag);
    return row && (row->commands & task->type->settings);
}

pz_status pz_task_check_unread(pz_task *task, bool misspelt_only, pz_error *err) {
    for (const pz_node *node = task->node ? task->node->first : NULL; node; node = node->next) {
        if (is_known(task, node->tag))
            continue;
        pz_guess guess = {.typed = node->tag};
        for (size_t i = 0; i < task->asked.count; i++)
            pz_guess_offer(&guess, task->asked.paths[i]);
        for (size_t i = 0; i < pz_row_count(); i++)
            if (pz_row_at(i)->commands & task->type->settings)
                pz_guess_offer(&guess, pz_row_at(i)->name);
        if (misspelt_only && !guess.nearest)
            break;
        return pz_refuse_tag(task->run, node, &guess, err);
    }
    return PZ_OK;
}
