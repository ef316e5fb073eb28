#include "core/spin/spin.h"
#include "module/io/output.h"
#include "module/output/native_surface.h"
#include "module/workflow/internal.h"

/* The state is an output that is opened early, to show that it can be, and never committed. */
static pz_status begin(pz_task *task, pz_error *err) {
    const char *path = pz_settings_get(pz_task_settings(task), "output");
    if (!path[0])
        return PZ_OK;
    PZ_TRY(pz_run_claim_output(task->run, path, err));
    return pz_output_open(path, task->state, err);
}

static pz_status exec(pz_task *task, pz_error *err) {
    return pz_spin_check_surface(pz_task_surface(task), pz_task_settings(task), err);
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    const pz_run *run = task->run;
    const char *path = pz_settings_get(run->settings, "output");
    pz_status status = PZ_OK;
    if (complete && path[0]) {
        status = pz_surface_write_native(run->surface, path, run->settings, err);
        if (run->surface->has_unread_gradients)
            pz_notify(&run->settings->listener, PZ_NOTE,
                      "the surface's gradients are left out; to keep them, set polarization");
        const pz_potentials *potentials = run->surface->potentials;
        if (potentials && !pz_potentials_vanish(potentials))
            pz_notify(&run->settings->listener, PZ_WARNING,
                      "the native format holds no potential for each species; when you use it, set "
                      "species_mu to %s",
                      potentials->source);
        pz_summary_text(run->summary, "output", path);
        pz_summary_line(run->summary, "output", "%s (native)", path);
    }
    pz_output **trial = task->state;
    pz_output_free(*trial);
    *trial = NULL;
    return status;
}

const pz_stage_type pz_stage_convert = {
    .stage = {"convert", PZ_PARTICLIZATION, .state_size = sizeof(pz_output *), .begin = begin,
              .exec = exec, .clear = clear},
    .help = "Writes the surface to its output in the native format.",
    .settings = PZ_FOR_CONVERT};
