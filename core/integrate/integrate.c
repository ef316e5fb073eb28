/* The continuous Cooper-Frye integral: for each batch of cells, each species' tables. */
#include "core/integrate/integrate.h"

#include "core/gas/lines.h"
#include "core/integrate/momentum.h"
#include "core/integrate/spacetime.h"

#include <stdlib.h>

typedef struct {
    const pz_gas *gas;
    pz_batch batch;
    pz_grid_space *space;
    pz_spacetime spacetime;
    pz_spectra *spectra;
    size_t *twins; /* for each species, the first with the same distribution */
    const char *task;
} integration;

static bool charge_matters(const pz_batch *batch, int a) {
    const pz_medium *medium = batch->medium;
    const bool has_mu = batch->surface->mu_min[a] != 0.0 || batch->surface->mu_max[a] != 0.0;
    return medium->feels[a] ||
           (medium->charged && (a < medium->table.conserved || (medium->mu && has_mu)));
}

static pz_line_shape line_of(const integration *run, const pz_species *species) {
    return pz_line_of(run->gas, pz_gas_find(run->gas, species->pdg));
}

static bool are_twins(const integration *run, const pz_species *a, const pz_species *b) {
    bool same = a->mass == b->mass && pz_species_sign(a) == pz_species_sign(b);
    if (same) {
        const pz_line_shape one = line_of(run, a), other = line_of(run, b);
        same = one.low == other.low && one.half_width == other.half_width;
    }
    for (int q = 0; same && q < 3; q++)
        same =
            pz_species_charge(a, q) == pz_species_charge(b, q) || !charge_matters(&run->batch, q);
    return same;
}

static pz_status begin(integration *run, const pz_surface *surface, const pz_gas *gas,
                       const pz_settings *settings, pz_spectra *spectra, pz_error *err) {
    *run = (integration){.gas = gas, .spectra = spectra, .task = "integrating"};
    PZ_TRY(pz_batch_open(&run->batch, surface, gas, settings, err));
    PZ_TRY(
        pz_medium_survey(run->batch.medium, surface, settings, NULL, NULL, &spectra->survey, err));
    run->twins = calloc(spectra->species_count, sizeof *run->twins);
    if (!run->twins)
        return pz_out_of_memory(err);
    for (size_t s = 0; s < spectra->species_count; s++)
        while (!are_twins(run, &spectra->species[run->twins[s]], &spectra->species[s]))
            run->twins[s]++;
    return spectra->layout.spacetime
               ? pz_spacetime_open(&run->spacetime, &run->batch, &spectra->layout, err)
               : PZ_OK;
}

static void end(integration *run) {
    pz_grid_space_free(run->space);
    pz_spacetime_close(&run->spacetime);
    pz_batch_close(&run->batch);
    free(run->twins);
}

static pz_tally tally_of(const pz_spectra *spectra, double *sums, size_t s) {
    return (pz_tally){&spectra->layout, spectra->species[s].mass, sums + s * spectra->layout.size};
}

static pz_status add_species(integration *run, double *sums, size_t s, pz_error *err) {
    const pz_species *species = &run->spectra->species[s];
    const pz_line_shape line = line_of(run, species);
    pz_mass_rule rule;
    pz_mass_rule_for(&line, &rule);
    pz_tally tally = tally_of(run->spectra, sums, s);
    pz_kind kind = pz_kind_of(species);
    for (int i = 0; i < rule.count; i++) {
        tally.mass = rule.mass[i];
        kind.mass = (float)rule.mass[i];
        PZ_TRY(pz_batch_weigh(&run->batch, kind, species->degeneracy * rule.weight[i], err));
        if (tally.layout->momentum)
            PZ_TRY(pz_integrate_momentum(&run->batch, run->space, &tally, err));
        if (tally.layout->spacetime)
            PZ_TRY(pz_integrate_spacetime(&run->spacetime, &run->batch, tally.sums, err));
    }
    return PZ_OK;
}

static void finish_species(const integration *run, double *sums, size_t s) {
    const pz_spectra *spectra = run->spectra;
    const size_t twin = run->twins[s], size = spectra->layout.size;
    const pz_tally tally = tally_of(spectra, sums, s);
    const double ratio = (double)spectra->species[s].degeneracy / spectra->species[twin].degeneracy;
    if (twin != s)
        for (size_t i = 0; i < size; i++)
            tally.sums[i] = ratio * sums[twin * size + i];
    else if (spectra->layout.momentum)
        pz_tally_finish(&tally);
}

/* Overwrites the sums of all species. */
static pz_status sum_part(integration *run, size_t part, size_t parts, double *sums,
                          pz_error *err) {
    const size_t species = run->spectra->species_count;
    const pz_listener *listener = &run->batch.settings->listener;
    memset(sums, 0, species * run->spectra->layout.size * sizeof *sums);
    pz_grid_space_free(run->space);
    PZ_TRY(pz_grid_space_create(&run->batch, &run->space, err));

    const size_t batches = pz_batch_count(run->batch.surface);
    const size_t first = batches * part / parts, end = batches * (part + 1) / parts;
    for (size_t b = first; b < end; b++) {
        pz_batch_load(&run->batch, b);
        if (run->spectra->layout.spacetime)
            pz_spacetime_load(&run->spacetime, &run->batch);
        for (size_t s = 0; s < species; s++) {
            if (run->twins[s] == s)
                PZ_TRY(add_species(run, sums, s, err));
            const double done = (b - first) + (s + 1.0) / species;
            PZ_TRY(pz_progress(listener, run->task, done / (end - first), err));
        }
    }
    for (size_t s = 0; s < species; s++)
        finish_species(run, sums, s);
    return PZ_OK;
}

pz_status pz_integrate_part(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, size_t part, size_t parts,
                            pz_spectra *spectra, pz_error *err) {
    integration run;
    pz_status status = begin(&run, surface, gas, settings, spectra, err);
    if (status == PZ_OK)
        status = sum_part(&run, part, parts, spectra->values, err);
    end(&run);
    return status;
}

/* Two results differ by about the error of either. They can agree by chance, and share their
 * single precision, so no error is put below 1e-6. */
static pz_status estimate_errors(integration *run, pz_error *err) {
    pz_spectra *spectra = run->spectra;
    run->batch.precision = pz_precision_of(run->batch.settings->quadrature, true);
    run->task = "estimating the quadrature's error";
    PZ_TRY(sum_part(run, 0, 1, spectra->errors, err));
    for (size_t s = 0; s < spectra->species_count; s++)
        pz_layout_normalise(&spectra->layout, spectra->errors + s * spectra->layout.size);
    for (size_t i = 0; i < spectra->species_count * spectra->layout.size; i++)
        spectra->errors[i] =
            fmax(fabs(spectra->errors[i] - spectra->values[i]), 1e-6 * fabs(spectra->values[i]));
    return PZ_OK;
}

static pz_status integrate_all(integration *run, pz_error *err) {
    PZ_TRY(sum_part(run, 0, 1, run->spectra->values, err));
    pz_spectra_normalise(run->spectra);
    return run->spectra->errors ? estimate_errors(run, err) : PZ_OK;
}

pz_status pz_spectra_create(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, unsigned options, pz_spectra **out,
                            pz_error *err) {
    PZ_TRY(pz_spectra_allocate(surface, gas, settings, options, out, err));
    integration run;
    pz_status status = begin(&run, surface, gas, settings, *out, err);
    if (status == PZ_OK)
        status = integrate_all(&run, err);
    end(&run);
    if (status != PZ_OK) {
        pz_spectra_free(*out);
        *out = NULL;
    }
    return status;
}
