/* iS3D's operation 0: the hadrons of each cell, in the bins of tau, r and azimuth that it names. */
#include "core/gas/gas.h"
#include "core/integrate/integrate.h"
#include "module/is3d/bins.h"
#include "module/is3d/results.h"
#include "module/workflow/tables.h"

#include <stdlib.h>

enum { TAU, R, PHI, WHOLE, BINNINGS };

/* The first binning varies fastest. */
static const struct {
    const char *stems[2]; /* of iS3D and iS3D2; NULL if it has no such table */
    int first, second;
} tables[] = {
    {{"spacetime_distribution/dN_taudtaudy", "continuous/dN_taudtaudy"}, TAU, WHOLE},
    {{"spacetime_distribution/dN_twopirdrdy", "continuous/dN_2pirdrdy"}, R, WHOLE},
    {{"spacetime_distribution/dN_twopitaurdtaudrdy", NULL}, TAU, R},
    {{NULL, "continuous/dN_dphidy"}, PHI, WHOLE},
};

typedef struct {
    pz_task *task;
    bool second;
    pz_is3d_bins bins[BINNINGS];
    double *hadrons; /* by cell, of the species in hand */
    pz_integrator *integrator;
} census;

static size_t bin_of(const census *c, int which, const pz_cell *cell) {
    return pz_is3d_bin(&c->bins[which], which == TAU   ? cell->tau
                                        : which == R   ? hypot(cell->x, cell->y)
                                        : which == PHI ? pz_is3d_azimuth(cell->x, cell->y)
                                                       : 0.0);
}

static pz_status write_rows(const census *c, size_t t, double *sums, pz_output *output,
                            pz_error *err) {
    const pz_surface *surface = c->task->run->surface;
    const pz_is3d_bins *a = &c->bins[tables[t].first], *b = &c->bins[tables[t].second];
    for (size_t k = 0; k < surface->count; k++) {
        const size_t i = bin_of(c, tables[t].first, &surface->cells[k]);
        const size_t j = bin_of(c, tables[t].second, &surface->cells[k]);
        if (i < a->count && j < b->count)
            sums[j * a->count + i] += c->hadrons[k];
    }
    const bool both = tables[t].second != WHOLE;
    for (size_t j = 0; j < b->count; j++)
        for (size_t i = 0; i < a->count; i++) {
            const double value =
                sums[j * a->count + i] / (pz_is3d_measure(a, i) * pz_is3d_measure(b, j));
            const double row[] = {pz_is3d_centre(a, i), both ? pz_is3d_centre(b, j) : value, value};
            PZ_TRY(pz_is3d_row(output, row, 2 + both, err));
        }
    return PZ_OK;
}

static pz_status write_table(const census *c, size_t t, int32_t pdg, pz_error *err) {
    pz_output *output;
    PZ_TRY(pz_is3d_open(c->task, pz_path_of("%s_%d.dat", tables[t].stems[c->second], pdg), &output,
                        err));
    double *sums =
        calloc(c->bins[tables[t].first].count * c->bins[tables[t].second].count, sizeof *sums);
    const pz_status status = sums ? write_rows(c, t, sums, output, err) : pz_out_of_memory(err);
    free(sums);
    return pz_is3d_close(output, status, err);
}

static pz_status write_all(census *c, const uint32_t *indices, size_t count, pz_error *err) {
    const pz_run *run = c->task->run;
    for (size_t s = 0; s < count; s++) {
        const pz_species *species = pz_gas_species(run->gas, indices[s]);
        PZ_TRY(pz_cell_yields(c->integrator, species, c->hadrons, err));
        for (size_t t = 0; t < sizeof tables / sizeof *tables; t++)
            if (tables[t].stems[c->second])
                PZ_TRY(write_table(c, t, species->pdg, err));
    }
    pz_is3d_report(c->task, pz_integrator_survey(c->integrator));
    return PZ_OK;
}

static pz_status begin(pz_task *task, pz_error *err) {
    const pz_is3d *is3d = pz_task_context(task);
    const pz_gas *gas;
    PZ_TRY(pz_refuse_decays(pz_task_settings(task), err));
    PZ_TRY(pz_task_gas(task, &gas, err));
    return pz_is3d_prepare(
        task, is3d->parameters.second ? "continuous/" : "spacetime_distribution/", err);
}

static pz_status exec(pz_task *task, pz_error *err) {
    const pz_run *run = task->run;
    const pz_is3d_parameters *p = &((const pz_is3d *)pz_task_context(task))->parameters;
    census c = {.task = task,
                .second = p->second,
                .bins = {[TAU] = pz_is3d_radial_bins(&p->of[PZ_IS3D_TAU_MIN], 1.0),
                         [R] = pz_is3d_radial_bins(&p->of[PZ_IS3D_R_MIN], 2.0 * M_PI),
                         [PHI] = pz_is3d_sectors(p->of[PZ_IS3D_PHI_BINS]),
                         [WHOLE] = pz_is3d_flat_bins(0.0, 1.0, 1.0)}};
    uint32_t *indices;
    size_t count;
    PZ_TRY(pz_gas_select(run->gas, &run->settings->species, &indices, &count, err));
    c.hadrons = calloc(run->surface->count + 1, sizeof *c.hadrons);
    pz_status status =
        pz_integrator_create(run->surface, run->gas, run->settings,
                             pz_integral_options_of(run->settings), &c.integrator, err);
    if (status == PZ_OK)
        status = c.hadrons ? write_all(&c, indices, count, err) : pz_out_of_memory(err);
    pz_integrator_free(c.integrator);
    free(c.hadrons);
    free(indices);
    return status;
}

const pz_stage_type pz_is3d_spacetime = {
    .stage = {"is3d_spacetime", PZ_PARTICLIZATION, .begin = begin, .exec = exec},
    .help = "Writes the space-time distributions of iS3D or iS3D2.",
    .settings = PZ_FOR_SPECTRA};
