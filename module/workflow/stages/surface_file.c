#include "module/hydro/layout.h"
#include "module/hydro/parts.h"
#include "module/workflow/run.h"

#include <particlize/load.h>

typedef struct {
    const char *const *paths;
    size_t count;
} parts;

static pz_status add_companions(pz_paths *files, const char *path, const pz_layout *layout,
                                pz_error *err) {
    if (!layout->main_file || !pz_is_named(path, layout->main_file))
        return PZ_OK;
    const char *found;
    for (int i = 0; i < PZ_MAX_COMPANIONS && layout->companions[i].name; i++)
        PZ_TRY(pz_paths_add_beside(files, path, layout->companions[i].name, &found, err));
    return PZ_OK;
}

/* A path may stand for other files: those in a folder, or beside it. They are inputs too. */
static pz_status protect_files(pz_run *run, const parts *own, pz_paths *files, pz_error *err) {
    const pz_listener silent = {0};
    PZ_TRY(pz_find_parts(own->paths, own->count, &silent, files, err));
    for (size_t i = 0; i < files->count; i++) {
        PZ_TRY(pz_paths_add(&run->inputs, files->paths[i], err));
        for (const pz_family *const *family = pz_families; *family; family++)
            for (const pz_layout *layout = (*family)->layouts; layout->title; layout++)
                PZ_TRY(add_companions(files, files->paths[i], layout, err));
    }
    return PZ_OK;
}

pz_status pz_run_protect_surface(pz_run *run, const char *const *paths, size_t count,
                                 pz_error *err) {
    pz_paths files = {0};
    const pz_status status = protect_files(run, &(parts){paths, count}, &files, err);
    pz_paths_clear(&files);
    return status;
}

static pz_status init(pz_task *task, pz_error *err) {
    parts *own = task->state;
    PZ_TRY(pz_task_inputs(task, "path", &own->paths, &own->count, err));
    pz_run *run = task->run;
    if (run->surfaces) {
        /* As any flag does, --surfaces overrides the file. */
        const bool overridden = run->workflow->path && !run->surfaces_are_in_file;
        if (own->count > 0 && !overridden)
            return pz_fail(err, PZ_BAD_INPUT, "takes a <path> or <surfaces>, not both");
        *own = (parts){&run->surface_path, 1};
        return PZ_OK;
    }
    if (own->count == 0)
        return pz_fail(err, PZ_BAD_INPUT, "needs a <path>");
    return pz_run_protect_surface(run, own->paths, own->count, err);
}

static pz_status exec(pz_task *task, pz_error *err) {
    const parts *own = task->state;
    pz_surface *surface;
    PZ_TRY(pz_surface_load_parts(own->paths, own->count, pz_task_settings(task), &surface, err));
    pz_task_give_surface(task, surface);
    return PZ_OK;
}

static const pz_row parameters[] = {
    {.name = "path",
     .kind = PZ_PATH,
     .fallback = "",
     .help = "A file, a folder, or - for standard input. Several are parts of one surface."},
    {0}};

const pz_stage_type pz_stage_surface_file = {
    .stage = {"surface_file", PZ_HYDRO, .state_size = sizeof(parts), .init = init, .exec = exec},
    .help = "Reads the surface that a hydro code wrote.",
    .settings = PZ_FOR_READER,
    .parameters = parameters};
