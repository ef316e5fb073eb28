/* The continuous Cooper-Frye integral: for each batch of cells, each species' tables. */
#include "core/integrate/integrator.h"

#include "core/base/memory.h"
#include "core/gas/lines.h"
#include "core/integrate/decays/daughters.h"
#include "core/integrate/masses.h"
#include "core/integrate/momentum.h"
#include "core/integrate/refinement.h"
#include "core/integrate/spacetime.h"

#include <stdlib.h>

typedef struct {
    pz_batch *batch;
    pz_grid_space *space;
    pz_spacetime spacetime;
    pz_spin_source spin;
    pz_spectra *spectra;
    pz_requests requests;
    bool *is_hard; /* from pz_find_hard_cells */
    pz_daughter_job daughters;
    const char *task;
} integration;

/* With `widths`, a resonance is many masses. */
static pz_status request_species(integration *run, const pz_gas *gas, size_t s, pz_error *err) {
    const pz_species *species = &run->spectra->species[s];
    const pz_mass_line line = pz_line_of(gas, pz_gas_find(gas, species->pdg));
    pz_mass_rule rule;
    pz_mass_rule_for(&line, &rule);
    for (int i = 0; i < rule.count; i++) {
        pz_request request = {pz_constants_of(gas, species), species->degeneracy * rule.weight[i],
                              s};
        request.species.mass = (float)rule.mass[i];
        PZ_TRY(pz_requests_add(&run->requests, run->batch, request, err));
    }
    return PZ_OK;
}

static pz_status begin(integration *run, pz_integrator *integrator, pz_spectra *spectra,
                       pz_error *err) {
    *run = (integration){.batch = &integrator->batch, .spectra = spectra, .task = "integrating"};
    run->daughters = (pz_daughter_job){run->batch, integrator->gas, integrator->given_gas, spectra};
    spectra->survey = integrator->survey;
    PZ_TRY(pz_polarization_open(run->batch, &spectra->layout, &run->spin, err));
    for (size_t s = 0; s < spectra->species_count; s++)
        PZ_TRY(request_species(run, integrator->gas, s, err));
    pz_requests_sort(&run->requests);
    PZ_TRY(
        pz_find_hard_cells(run->batch, integrator->ratings, &spectra->layout, &run->is_hard, err));
    run->batch->is_hard = run->is_hard;
    return spectra->layout.spacetime
               ? pz_spacetime_open(&run->spacetime, run->batch, &spectra->layout, err)
               : PZ_OK;
}

static void end(integration *run) {
    pz_grid_space_free(run->space);
    pz_spacetime_close(&run->spacetime);
    free(run->requests.list);
    free(run->is_hard);
    if (run->batch)
        run->batch->is_hard = NULL;
}

static pz_status add_momentum(void *context, double *sums, pz_error *err) {
    integration *run = context;
    const pz_tally tally = {&run->spectra->layout, run->batch->work.species.mass, sums};
    return pz_integrate_momentum(run->batch, run->space, &tally, err);
}

static pz_status add_spacetime(void *context, double *sums, pz_error *err) {
    integration *run = context;
    return pz_integrate_spacetime(&run->spacetime, run->batch, sums, err);
}

/* An entry that can vanish or change its sign has no logarithm. It is interpolated as a ratio to a
 * positive sum over the same hadrons, which is called its base. */
static size_t base_of(const void *context, size_t entry) {
    const size_t *offset = ((const integration *)context)->spectra->layout.offset;
    static const struct {
        pz_table_id table, base;
        size_t entries; /* for each of the base */
    } ratios[] = {{PZ_TABLE_P, PZ_TABLE_MEAN_PT, 3},
                  {PZ_TABLE_P_PT, PZ_TABLE_PT, 3},
                  {PZ_TABLE_P_PHI, PZ_TABLE_PHI, 3},
                  {PZ_TABLE_PZ_SIN2, PZ_TABLE_MEAN_PT, 1},
                  {PZ_TABLE_PZ_SIN2_PT, PZ_TABLE_PT, 1},
                  {PZ_TABLE_PT_PHI, PZ_TABLE_PT, PZ_PHI_BINS},
                  {PZ_TABLE_PT_COS, PZ_TABLE_PT, PZ_HARMONICS},
                  {PZ_TABLE_PT_SIN, PZ_TABLE_PT, PZ_HARMONICS},
                  {PZ_TABLE_COS, PZ_TABLE_MEAN_PT, PZ_HARMONICS},
                  {PZ_TABLE_SIN, PZ_TABLE_MEAN_PT, PZ_HARMONICS}};
    for (size_t k = 0; k < PZ_LENGTH(ratios); k++)
        if (entry >= offset[ratios[k].table] && entry < offset[ratios[k].table + 1])
            return offset[ratios[k].base] + (entry - offset[ratios[k].table]) / ratios[k].entries;
    return entry;
}

static pz_integral momentum_integral(integration *run) {
    const pz_layout *layout = &run->spectra->layout;
    /* In 3+1D, bins in y cut the tails off, which leaves them too ragged to interpolate. */
    const bool ragged = !layout->boost_invariant && layout->axes[PZ_AXIS_Y].edges;
    return (pz_integral){.size = layout->size,
                         .end = layout->offset[PZ_TABLE_TAU],
                         .add = add_momentum,
                         .base = base_of,
                         .context = run,
                         .tolerance = 1.5 * run->batch->precision.tolerance,
                         .band = ragged ? 1.0 : run->batch->precision.band};
}

/* These tables are not interpolated in the mass, because their tails in eta_s and their bins of a
 * few cells are too ragged. */
static pz_integral spacetime_integral(integration *run) {
    const pz_layout *layout = &run->spectra->layout;
    return (pz_integral){.size = layout->size,
                         .first = layout->offset[PZ_TABLE_TAU],
                         .end = layout->size,
                         .add = add_spacetime,
                         .context = run,
                         .band = 1.0};
}

/* The momentum tables and the space-time tables each count as one step of the task. */
static pz_status add_batch(integration *run, pz_step *step, double *sums, pz_error *err) {
    if (run->spectra->layout.momentum) {
        const pz_integral integral = momentum_integral(run);
        PZ_TRY(pz_integrate_requests(run->batch, &run->requests, &integral, *step, sums, err));
        step->index++;
    }
    if (run->spectra->layout.spacetime) {
        const pz_integral integral = spacetime_integral(run);
        pz_spacetime_load(&run->spacetime, run->batch);
        PZ_TRY(pz_integrate_requests(run->batch, &run->requests, &integral, *step, sums, err));
        step->index++;
    }
    return PZ_OK;
}

/* Overwrites the sums of all species with those of one part of the batches. */
static pz_status sum_part(integration *run, size_t part, size_t parts, double *sums,
                          pz_error *err) {
    const pz_layout *layout = &run->spectra->layout;
    const size_t species = run->spectra->species_count;
    memset(sums, 0, species * layout->size * sizeof *sums);
    pz_grid_space_free(run->space);
    PZ_TRY(pz_grid_space_create(run->batch, &run->space, err));

    const size_t batches = pz_batch_count(run->batch->surface);
    const size_t first = batches * part / parts, end = batches * (part + 1) / parts;
    pz_step step = {run->task, 0, (end - first) * (layout->momentum + layout->spacetime)};
    for (size_t b = first; b < end; b++) {
        pz_batch_load(run->batch, b);
        if (layout->spin)
            pz_polarization_load(run->batch, &run->spin);
        PZ_TRY(add_batch(run, &step, sums, err));
    }
    for (size_t s = 0; layout->momentum && s < species; s++)
        pz_tally_finish(&(pz_tally){.layout = layout, .sums = sums + s * layout->size});
    for (size_t s = 0; layout->spin && s < species; s++)
        pz_polarization_finish(layout, &run->spectra->species[s], sums + s * layout->size);
    /* The daughters are not quite linear in the cells, since their spectra are interpolated. The
     * first part takes them all, so that the number of parts does not change them. */
    return layout->direct ? pz_add_daughters(&run->daughters, part == 0, sums, err) : PZ_OK;
}

pz_status pz_integrate_part(pz_integrator *integrator, size_t part, size_t parts,
                            pz_spectra *spectra, pz_error *err) {
    integration run;
    pz_status status = begin(&run, integrator, spectra, err);
    if (status == PZ_OK)
        status = sum_part(&run, part, parts, spectra->values, err);
    end(&run);
    return status;
}

static pz_status sum_hard_cells(void *context, double *sums, pz_error *err) {
    integration *run = context;
    const char *task = run->task;
    run->task = "checking the hardest cells";
    run->batch->loads_hard = true;
    const pz_status status = sum_part(run, 0, 1, sums, err);
    run->batch->loads_hard = false;
    run->task = task;
    return status;
}

/* Adds the hard cells to the sums of all other cells, and turns the sums into values. */
static pz_status finish(integration *run, double *sums, bool warn, pz_error *err) {
    const pz_spectra *spectra = run->spectra;
    if (run->is_hard) {
        const pz_refinable hard = {run->batch, spectra, sum_hard_cells, run};
        pz_error_estimate estimate;
        PZ_TRY(pz_add_refined(&hard, sums, &estimate, err));
        if (warn)
            pz_warn_of_error(run->batch, spectra, estimate);
    }
    const pz_settings *settings = &run->batch->settings;
    for (size_t s = 0; s < spectra->species_count; s++) {
        if (spectra->layout.direct && settings->outflow && settings->regulate)
            pz_clear_negative_tails(&spectra->layout, sums + s * spectra->layout.size);
        pz_layout_normalise(&spectra->layout, sums + s * spectra->layout.size);
    }
    return PZ_OK;
}

pz_status pz_integrate_finish(pz_integrator *integrator, pz_spectra *spectra, pz_error *err) {
    integration run;
    pz_status status = begin(&run, integrator, spectra, err);
    if (status == PZ_OK)
        status = finish(&run, spectra->values, true, err);
    end(&run);
    return status;
}

/* Two results differ by about the error of either. They can agree by chance, and share their
 * single precision, so no error is put below 1e-6. */
static pz_status estimate_errors(integration *run, pz_error *err) {
    pz_spectra *spectra = run->spectra;
    run->batch->precision = pz_precision_of(run->batch->settings.quadrature, true);
    run->task = "estimating the quadrature's error";
    PZ_TRY(sum_part(run, 0, 1, spectra->errors, err));
    PZ_TRY(finish(run, spectra->errors, false, err));
    for (size_t i = 0; i < spectra->species_count * spectra->layout.size; i++)
        spectra->errors[i] =
            fmax(fabs(spectra->errors[i] - spectra->values[i]), 1e-6 * fabs(spectra->values[i]));
    return PZ_OK;
}

static pz_status integrate_all(integration *run, pz_error *err) {
    PZ_TRY(sum_part(run, 0, 1, run->spectra->values, err));
    PZ_TRY(finish(run, run->spectra->values, true, err));
    return run->spectra->errors ? estimate_errors(run, err) : PZ_OK;
}

pz_status pz_spectra_create(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, unsigned options, pz_spectra **out,
                            pz_error *err) {
    PZ_TRY(pz_integrate_allocate(surface, gas, settings, options, out, err));
    pz_integrator *integrator;
    integration run = {0};
    pz_status status = pz_integrator_create(surface, gas, settings,
                                            pz_integral_options_of(settings), &integrator, err);
    if (status == PZ_OK)
        status = begin(&run, integrator, *out, err);
    if (status == PZ_OK)
        status = integrate_all(&run, err);
    end(&run);
    pz_integrator_free(integrator);
    if (status != PZ_OK) {
        pz_spectra_free(*out);
        *out = NULL;
    }
    return status;
}
