#include "core/integrate/decays/daughters.h"

#include "core/base/memory.h"
#include "core/integrate/decays/mothers.h"

#include <stdlib.h>

/* Refining hard cells stops at a certain effort. A byte of the sources counts as so many points of
 * a grid, which also bounds the memory. */
static const double EFFORT_PER_BYTE = 60.0;

/* Gives the values of a row from a table of harmonics, in place of the back end. */
static void evaluate(const void *context, const pz_grid_row *row, const pz_azimuths *azimuths,
                     double *values) {
    const pz_harmonics *table = context;
    double point[2 * PZ_MAX_HARMONIC + 1];
    pz_harmonics_at(table, row->pT, row->y, point);
    for (size_t a = 0; a < azimuths->count; a++) {
        const double c = azimuths->weights[a].of[PZ_MOMENT_COS] / azimuths->step[a];
        const double s = azimuths->weights[a].of[PZ_MOMENT_SIN] / azimuths->step[a];
        double real = 0.0,
               imaginary = 0.0; /* Horner's rule for the sum of (c_n - i s_n) e^(i n phi) */
        for (size_t k = 2 * (size_t)table->harmonics; k > 0; k -= 2) {
            const double x = real + point[k - 1], y = imaginary - point[k];
            real = x * c - y * s;
            imaginary = x * s + y * c;
        }
        values[a] = point[0] + 2.0 * real;
    }
}

static int level_above(double factor, int levels) {
    int level = 0;
    while (level < levels - 1 && pz_level_factor(level) <= factor)
        level++;
    return level;
}

static pz_status add_product(const pz_daughter_job *job, pz_grid_space *space,
                             const pz_decay_plan *plan, const pz_sources *sources,
                             const pz_product *product, size_t index, double *sums, pz_error *err) {
    const pz_layout *layout = &job->spectra->layout;
    /* A daughter is no harder than the hardest of the abundant mothers. */
    const double emitted_pT = pz_emitted_pT(plan, fmax(product->mass, 1.2));
    pz_harmonics table;
    pz_status status =
        pz_daughter_spectrum(sources, index, fmax(emitted_pT, plan->table_pT), &table, err);
    const pz_group group = {
        .share = 1.0,
        .azimuth_level = level_above(2.0 * table.harmonics / PZ_AZIMUTH_BLOCK, PZ_LEVELS),
        .radial_level = level_above(0.08 / plan->grid.resolution, PZ_RADIAL_LEVELS),
        .evaluate = evaluate,
        .context = &table,
        .highest_pT = emitted_pT};
    const pz_tally tally = {layout, product->mass, sums + product->final * layout->size};
    if (status == PZ_OK && table.values)
        status = pz_integrate_group(space, &group, &tally, err);
    free(table.values);
    return status;
}

static pz_status add_with(const pz_daughter_job *job, const pz_decay_plan *plan,
                          const pz_kernels *kernels, double *sums, pz_error *err) {
    pz_batch *batch = job->batch;
    pz_grid_space *space = NULL;
    pz_sources *sources;
    pz_status status = pz_sources_create(kernels, &plan->grid, batch->pool, &sources, err);
    if (status == PZ_OK)
        status = pz_grid_space_create(batch, &space, err);
    if (status == PZ_OK)
        status = pz_add_mothers(&(pz_mother_job){batch, job->gas, job->spectra, plan, kernels},
                                sources, err);
    for (size_t p = 0; status == PZ_OK && p < kernels->product_count; p++) {
        status = add_product(job, space, plan, sources, &kernels->products[p], p, sums, err);
        if (status == PZ_OK)
            status = pz_progress(&batch->settings.listener, "following the decays",
                                 ((double)p + 1.0) / (double)kernels->product_count, err);
    }
    if (status == PZ_OK)
        batch->effort += EFFORT_PER_BYTE * (double)pz_sources_bytes(sources);
    pz_sources_free(sources);
    pz_grid_space_free(space);
    return status;
}

static pz_status sum_daughters(const pz_daughter_job *job, const pz_decayer *decayer, double *sums,
                               pz_error *err) {
    pz_batch *batch = job->batch;
    pz_decay_plan plan;
    pz_plan_decays(batch, &job->spectra->layout, &plan);
    if (!plan.emits)
        return PZ_OK;
    const double error = pz_cold_error(&plan, batch->settings.widths);
    if (error > batch->precision.promise && batch->precision.pass <= 1)
        pz_notify(
            &batch->settings.listener, PZ_WARNING,
            "the quadrature misses its accuracy of %g: at T = %.3g GeV, its error is estimated "
            "at %.1e in the spectra from decays. Sampled histograms have no such error",
            batch->precision.promise, plan.bath.T, fmin(error, 1.0));

    const pz_kernel_request request = {job->table_gas,        decayer,
                                       job->spectra->indices, job->spectra->species_count,
                                       plan.kernel_step,      plan.kernel_order};
    const pz_kernels *kernels;
    PZ_TRY(pz_kernels_hold(&request, &kernels, err));
    const pz_status status = add_with(job, &plan, kernels, sums, err);
    pz_cache_drop(kernels);
    return status;
}

static void copy_table(const pz_layout *layout, pz_table_id from, pz_table_id to, double *sums) {
    memcpy(sums + layout->offset[to], sums + layout->offset[from],
           (layout->offset[to + 1] - layout->offset[to]) * sizeof *sums);
}

pz_status pz_add_daughters(const pz_daughter_job *job, bool with_daughters, double *sums,
                           pz_error *err) {
    const pz_layout *layout = &job->spectra->layout;
    const size_t species = job->spectra->species_count;
    for (size_t s = 0; s < species; s++) {
        copy_table(layout, PZ_TABLE_PT, PZ_TABLE_DIRECT_PT, sums + s * layout->size);
        copy_table(layout, PZ_TABLE_Y, PZ_TABLE_DIRECT_Y, sums + s * layout->size);
    }
    if (!with_daughters || species == 0)
        return PZ_OK;
    /* The table's flaws were reported when the species were chosen. */
    const pz_decay_rules rules = pz_decay_rules_of(&job->batch->settings);
    pz_decayer *decayer;
    PZ_TRY(pz_decayer_create(job->table_gas, &rules, &(pz_listener){0}, &decayer, err));
    const pz_precision precision = job->batch->precision;
    if (precision.paper) /* The paper has no grids for decays. */
        job->batch->precision = pz_precision_of(PZ_QUADRATURE_FINE, false);
    double *daughters = calloc(species * layout->size, sizeof *daughters);
    const pz_status status =
        daughters ? sum_daughters(job, decayer, daughters, err) : pz_out_of_memory(err);
    job->batch->precision = precision;
    for (size_t s = 0; status == PZ_OK && s < species; s++)
        pz_tally_finish(&(pz_tally){.layout = layout, .sums = daughters + s * layout->size});
    for (size_t i = 0; status == PZ_OK && i < species * layout->size; i++)
        sums[i] += daughters[i];
    free(daughters);
    pz_decayer_free(decayer);
    return status;
}

void pz_clear_negative_tails(const pz_layout *layout, double *sums) {
    static const pz_table_id tables[] = {PZ_TABLE_PT, PZ_TABLE_Y, PZ_TABLE_ETA};
    for (size_t k = 0; k < PZ_LENGTH(tables); k++)
        for (size_t i = layout->offset[tables[k]]; i < layout->offset[tables[k] + 1]; i++)
            sums[i] = sums[i] < 0.0 ? 0.0 : sums[i];
}
