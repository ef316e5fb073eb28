/* What a surface emits at all momenta: in total, and by class of equal charges. */
#include "core/integrate/effective_species.h"
#include "core/integrate/integrator.h"
#include "core/integrate/masses.h"

#include <stdlib.h>

enum { CELLS_PER_SHARE = 1000 };
enum { HADRONS, ENERGY, SUMS };

/* Totals are far smoother in the mass than spectra are, so their bands can be wider. */
static const double CLASS_BAND = 4.0, MASS_TOLERANCE = 5e-5;

/* The effective species, and what each of them emits. */
typedef struct {
    pz_batch batch;
    pz_effective_species *species;
    size_t count;
    pz_requests requests;
    double points; /* of a cell of unit size */
    double (*sums)[SUMS];
} totals;

static pz_status add_cell_yields(pz_batch *batch, double degeneracy, void *context, pz_error *err) {
    double *by_cell = context;
    /* Callers sum the cells in bins, each of which has only a part of the surface. */
    for (size_t i = 0; i < batch->count; i++)
        batch->terms[i].log2_nodes =
            pz_lattice_log2(4.0 * pz_yield_points(&batch->precision, pz_batch_share(batch, i)));
    PZ_TRY(pz_batch_yields(batch, -INFINITY, INFINITY, err));
    for (size_t i = 0; i < batch->count; i++)
        by_cell[batch->origins[i].index] += degeneracy * batch->yields[i].hadrons;
    return PZ_OK;
}

pz_status pz_cell_yields(pz_integrator *integrator, const pz_species *species, double *by_cell,
                         pz_error *err) {
    memset(by_cell, 0, integrator->batch.surface->count * sizeof *by_cell);
    return pz_integrate_species(integrator, species, add_cell_yields, by_cell, err);
}

static pz_integral_options fine_and_quiet(pz_integral_options options) {
    options.quiet = true;
    options.quadrature = PZ_QUADRATURE_FINE;
    return options;
}

static void close_totals(totals *c) {
    pz_batch_close(&c->batch);
    free(c->species);
    free(c->requests.list);
    free(c->sums);
}

/* A term gets lattice points in proportion to the square root of its cell's size. No option changes
 * that size, so integrals with different options have the same nodes. */
static pz_status add_yield(void *context, double *sums, pz_error *err) {
    totals *c = context;
    pz_batch *batch = &c->batch;
    for (size_t i = 0; i < batch->count; i++)
        batch->terms[i].log2_nodes = pz_lattice_log2(c->points * sqrt(batch->origins[i].size));
    PZ_TRY(pz_batch_yields(batch, -INFINITY, INFINITY, err));
    for (size_t i = 0; i < batch->count; i++) {
        sums[HADRONS] += batch->yields[i].hadrons;
        sums[ENERGY] += batch->yields[i].energy;
    }
    return PZ_OK;
}

/* The caller adds up about `shares` results with independent errors, so each may be less accurate
 * than the `fine` quadrature by sqrt(shares). `band` is that of pz_integral. */
static pz_status sum_species(totals *c, double shares, double band, pz_error *err) {
    const pz_surface *surface = c->batch.surface;
    c->sums = calloc(c->count + 1, sizeof *c->sums);
    if (!c->sums)
        return pz_out_of_memory(err);
    for (size_t s = 0; s < c->count; s++) {
        const pz_request request = {c->species[s].constants, c->species[s].degeneracy, s};
        PZ_TRY(pz_requests_add(&c->requests, &c->batch, request, err));
    }
    pz_requests_sort(&c->requests);
    double total_size = 0.0;
    for (size_t i = 0; i < surface->count; i++)
        total_size += pz_cell_size(&surface->cells[i]);
    c->points = pz_yield_points(&c->batch.precision, 1.0 / (total_size * shares));

    const pz_integral integral = {.size = SUMS,
                                  .end = SUMS,
                                  .add = add_yield,
                                  .context = c,
                                  .tolerance = MASS_TOLERANCE,
                                  .band = band};
    for (size_t b = 0, batches = pz_batch_count(surface); b < batches; b++) {
        pz_batch_load(&c->batch, b);
        const pz_step step = {"summing the emission", b, batches};
        PZ_TRY(pz_integrate_requests(&c->batch, &c->requests, &integral, step, *c->sums, err));
    }
    return PZ_OK;
}

static pz_status sum_gas(totals *c, const pz_gas *gas, pz_emission *sum, pz_error *err) {
    PZ_TRY(pz_effective_species_whole(c->batch.surface, gas, c->batch.medium, &c->species,
                                      &c->count, err));
    /* Nothing is interpolated in the mass, since the nodes would then depend on the options. */
    PZ_TRY(sum_species(c, (double)c->count, 1.0, err));
    for (size_t s = 0; s < c->count; s++) {
        const pz_effective_species *own = &c->species[s];
        const double hadrons = c->sums[s][HADRONS];
        sum->energy += c->sums[s][ENERGY];
        sum->hadrons += hadrons;
        sum->charges[0] += hadrons * own->constants.charges.x;
        sum->charges[1] += hadrons * own->constants.charges.y;
        sum->charges[2] += hadrons * own->constants.charges.z;
    }
    return PZ_OK;
}

pz_status pz_integrate_emission(const pz_surface *surface, const pz_gas *gas,
                                const pz_settings *settings, pz_integral_options options,
                                pz_emission *out, pz_error *err) {
    *out = (pz_emission){0};
    totals c = {0};
    pz_status status =
        pz_batch_open(&c.batch, surface, gas, settings, fine_and_quiet(options), err);
    if (status == PZ_OK)
        status = sum_gas(&c, gas, out, err);
    close_totals(&c);
    return status;
}

pz_integral_options pz_options_as_sampled(const pz_settings *settings) {
    pz_integral_options sampled = fine_and_quiet(pz_integral_options_of(settings));
    sampled.outflow = sampled.regulate = true;
    sampled.backend = PZ_BACKEND_CPU; /* Events must not depend on the device. */
    return sampled;
}

pz_status pz_integrate_classes(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, const int *charges, size_t count,
                               double *hadrons, pz_error *err) {
    totals c = {0};
    pz_status status =
        pz_batch_open(&c.batch, surface, gas, settings, pz_options_as_sampled(settings), err);
    if (status == PZ_OK)
        status = pz_effective_species_emitted(surface, gas, settings, &c.species, &c.count, err);
    /* Each class must be right by itself. Errors average out over many cells, if not over classes.
     */
    if (status == PZ_OK)
        status = sum_species(&c, 4.0 + (double)surface->count / CELLS_PER_SHARE, CLASS_BAND, err);
    for (size_t i = 0; status == PZ_OK && i < count; i++) {
        const int *q = charges + 3 * i;
        hadrons[i] = 0.0;
        for (size_t s = 0; s < c.count; s++)
            if (pz_has_charges(c.species[s].constants, q))
                hadrons[i] += c.sums[s][HADRONS];
    }
    close_totals(&c);
    return status;
}
