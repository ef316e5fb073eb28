#include "module/hydro/reader.h"
#include "module/workflow/internal.h"

typedef struct {
    const char *const *paths;
    size_t count;
} parts;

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
    PZ_TRY(pz_surface_read(own->paths, own->count, pz_task_settings(task), task->run->residuals,
                           &surface, err));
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
    .parameters = parameters,
    .shareable = true};
