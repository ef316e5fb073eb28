/* From the elements of a workflow to the settings of its run. */
#include "core/base/base.h"
#include "module/workflow/internal.h"

#include <inttypes.h>
#include <stdio.h>

static bool is_default(const pz_settings *settings, const pz_row *row) {
    return pz_config_is(settings, row->name, row->fallback);
}

/* Several elements may hold the same setting. A default gives way, so that a pasted block of
 * defaults does no harm; other values must agree. */
static pz_status merge_setting(pz_settings *settings, const pz_row *row, const char *text,
                               const char *folder, pz_error *err) {
    if (is_default(settings, row))
        return pz_config_set(settings, row, text, folder, err);
    pz_settings *other;
    PZ_TRY(pz_settings_create(&other, err));
    pz_status status = pz_config_set(other, row, text, folder, err);
    const char *earlier = pz_settings_get(settings, row->name);
    if (status == PZ_OK && !is_default(other, row) && !pz_config_is(other, row->name, earlier))
        status = pz_fail(err, PZ_BAD_SETTING, "another block has set it to %.200s", earlier);
    pz_settings_free(other);
    return status;
}

static pz_status take_setting(pz_run *run, const pz_node *parent, const pz_row *row,
                              pz_settings *settings, pz_error *err) {
    const pz_node *leaf;
    PZ_TRY(pz_find_leaf(run, parent, row->name, &leaf, err));
    if (!leaf)
        return PZ_OK;
    if (row == pz_row_named("surfaces") && leaf->text[0]) {
        run->surfaces = leaf->text; /* the setting has the folder before its first entry alone */
        run->surfaces_folder = leaf->line > 0 ? run->workflow->folder : NULL;
        run->surfaces_are_in_file = true;
    }
    return pz_locate(run, leaf,
                     merge_setting(settings, row, leaf->text, run->workflow->folder, err), err);
}

static pz_status take_random(pz_run *run, pz_error *err) {
    for (const pz_node *node = run->random ? run->random->first : NULL; node; node = node->next)
        if (!pz_same_name(node->tag, "seed")) {
            pz_guess guess = {.typed = node->tag};
            pz_guess_offer(&guess, "seed");
            return pz_refuse_tag(run, node, &guess, err);
        }
    return take_setting(run, run->random, pz_row_named("seed"), run->settings, err);
}

static pz_status take_settings(pz_task *task, pz_error *err) {
    pz_run *run = task->run;
    for (const pz_task *earlier = run->tasks; earlier < task && !task->own_settings; earlier++)
        if (earlier->type == task->type)
            PZ_TRY(pz_settings_create(&task->own_settings, err));
    pz_settings *settings = task->own_settings ? task->own_settings : run->settings;
    for (size_t i = 0; i < pz_row_count(); i++)
        if (pz_row_at(i)->commands & task->type->settings)
            PZ_TRY(take_setting(run, task->node, pz_row_at(i), settings, err));
    return PZ_OK;
}

static void warn_of_unused(const pz_run *run, const pz_settings *overrides) {
    unsigned used = 0;
    for (size_t i = 0; i < run->task_count; i++)
        used |= run->tasks[i].type->settings;
    for (size_t i = 0; i < pz_row_count(); i++) {
        const pz_row *row = pz_row_at(i);
        if (!(row->commands & used) && !is_default(overrides, row))
            pz_notify(&run->settings->listener, PZ_WARNING, "no stage of this workflow reads %s",
                      row->name);
    }
}

pz_status pz_run_set_number(pz_run *run, const char *name, uint64_t value, pz_error *err) {
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, value);
    return pz_settings_set(run->settings, name, text, err);
}

static pz_status take_overrides(pz_run *run, const pz_settings *overrides, pz_error *err) {
    run->listener = run->settings->listener = overrides->listener;
    pz_ranks *ranks = run->workflow->ranks;
    if (ranks)
        ranks->listener = run->listener;
    if (pz_own_rank(ranks) > 0)
        run->settings->listener.notice = NULL; /* rank 0 gives the same ones */
    warn_of_unused(run, overrides);
    if (pz_config_given(overrides, "surfaces")) {
        run->surfaces = pz_config_file(overrides, "surfaces");
        run->surfaces_folder = NULL;
        run->surfaces_are_in_file = false;
    }
    return pz_config_override(run->settings, overrides, err);
}

/* 53 bits survive any reader of JSON. */
pz_status pz_run_draw_seed(pz_run *run, pz_error *err) {
    return pz_run_set_number(run, "seed", pz_fresh_seed() >> 11, err);
}

pz_status pz_run_configure(pz_run *run, const pz_settings *overrides, pz_error *err) {
    PZ_TRY(pz_settings_create(&run->settings, err));
    PZ_TRY(take_random(run, err));
    for (size_t i = 0; i < run->task_count; i++)
        PZ_TRY(take_settings(&run->tasks[i], err));
    if (overrides)
        PZ_TRY(take_overrides(run, overrides, err));
    const pz_task *hydro = &run->tasks[PZ_HYDRO_TASK];
    if (run->surfaces && !(hydro->type->settings & PZ_FOR_READER))
        return pz_fail_at(run, hydro->node, err, "cannot read surfaces; use <surface_file>");
    run->seed_is_automatic = !run->settings->seed.given;
    const bool emits = run->tasks[PZ_PARTICLIZATION_TASK].type->emits;
    return emits && run->seed_is_automatic ? pz_run_draw_seed(run, err) : PZ_OK;
}
