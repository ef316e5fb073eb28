#include "module/pipelines/sampler_surface.h"

#include "core/surface/surface.h"
#include "module/workflow/internal.h"

extern const pz_stage_type pz_stage_surface_file;

/* The bulk term is proportional to Pi / beta_Pi, so a factor on Pi stands for another beta_Pi. The
 * surface has one energy density, and the gas's beta_Pi at its mean T and mu serves all cells. */
static pz_status find_bulk_factor(pz_task *task, const pz_surface *surface, double beta_Pi,
                                  double *factor, pz_error *err) {
    double T = 0.0, mu[3] = {0};
    for (size_t i = 0; i < surface->count; i++) {
        T += surface->cells[i].T / (double)surface->count;
        for (int a = 0; a < 3; a++)
            mu[a] += surface->cells[i].mu[a] / (double)surface->count;
    }
    const pz_gas *gas;
    pz_coefficients of_gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    PZ_TRY(pz_gas_coefficients(gas, T, mu, pz_task_settings(task), &of_gas, err));
    *factor = of_gas.beta_Pi / beta_Pi;
    pz_notify(&pz_task_settings(task)->listener, PZ_NOTE,
              "as in smash-hadron-sampler, the bulk correction stands for %.3g times the surface's "
              "bulk pressure; the key deltaf chooses a model that takes it as it is",
              *factor);
    return PZ_OK;
}

static pz_status exec(pz_task *task, pz_error *err) {
    const pz_fixed_thermodynamics *fixed = pz_task_context(task);
    PZ_TRY(pz_stage_surface_file.stage.exec(task, err));
    pz_surface *surface = task->run->own_surface;
    double factor = 1.0;
    if (fixed->beta_Pi > 0.0 && surface->count > 0)
        PZ_TRY(find_bulk_factor(task, surface, fixed->beta_Pi, &factor, err));
    for (size_t i = 0; i < surface->count && fixed->e > 0.0; i++) {
        surface->cells[i].e = fixed->e;
        surface->cells[i].P = fixed->P;
        surface->cells[i].Pi *= factor;
    }
    return PZ_OK;
}

pz_stage_type pz_sampler_surface_stage(pz_fixed_thermodynamics *fixed) {
    pz_stage_type type = pz_stage_surface_file;
    type.stage.tag = "sampler_surface";
    type.stage.context = fixed;
    type.stage.exec = exec;
    return type;
}
