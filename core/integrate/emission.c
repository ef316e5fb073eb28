/* What a surface emits at all momenta: in total, and by class of equal charges. */
#include "core/integrate/integrate.h"
#include "core/integrate/masses.h"
#include "core/integrate/stand_ins.h"

#include <stdlib.h>

enum { CELLS_PER_SHARE = 1000 };
enum { HADRONS, ENERGY, SUMS };

/* Totals are far smoother in the mass than spectra are, so their bands can be wider. */
static const double CLASS_BAND = 4.0, MASS_TOLERANCE = 5e-5;

/* Stand-ins, and what each of them emits. */
typedef struct {
    pz_batch batch;
    pz_stand_in *stand_ins;
    size_t count;
    pz_requests requests;
    double points; /* of a cell of unit size */
    double (*sums)[SUMS];
} census;

static pz_settings fine_and_quiet(const pz_settings *settings) {
    pz_settings own = *settings;
    own.listener.notice = NULL;
    own.quadrature = PZ_QUADRATURE_FINE;
    return own;
}

static void close_census(census *c) {
    pz_batch_close(&c->batch);
    free(c->stand_ins);
    free(c->requests.list);
    free(c->sums);
}

/* Items get points in proportion to sqrt(share), by a share that no switch changes. */
static pz_status add_yield(void *context, double *sums, pz_error *err) {
    census *c = context;
    pz_batch *batch = &c->batch;
    for (size_t i = 0; i < batch->count; i++)
        batch->items[i].nodes = pz_cloud_size(c->points * sqrt(batch->origins[i].size));
    PZ_TRY(pz_batch_yields(batch, -INFINITY, INFINITY, err));
    for (size_t i = 0; i < batch->count; i++) {
        sums[HADRONS] += batch->yields[i].hadrons;
        sums[ENERGY] += batch->yields[i].energy;
    }
    return PZ_OK;
}

/* The accuracy of `fine` is divided among so many `shares`. `band` is that of pz_integral. */
static pz_status take_census(census *c, double shares, double band, pz_error *err) {
    const pz_surface *surface = c->batch.surface;
    c->sums = calloc(c->count + 1, sizeof *c->sums);
    if (!c->sums)
        return pz_out_of_memory(err);
    for (size_t s = 0; s < c->count; s++) {
        const pz_request request = {c->stand_ins[s].species, c->stand_ins[s].degeneracy, s};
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

/* True if net charges cancel whenever no distribution depends on them. */
static bool is_symmetric(const pz_gas *gas) {
    for (const pz_species *s = gas->species; s < gas->species + gas->count; s++) {
        const pz_species *anti = pz_gas_find(gas, -s->pdg);
        const bool mirrored = anti && anti->mass == s->mass && anti->degeneracy == s->degeneracy;
        for (int a = 0; a < 3; a++)
            if (pz_species_charge(s, a) != (mirrored ? -pz_species_charge(anti, a) : 0))
                return false;
    }
    return true;
}

static pz_status sum_gas(census *c, const pz_gas *gas, pz_emission *sum, pz_error *err) {
    const int charges = c->batch.medium->charged || !is_symmetric(gas) ? 3 : 0;
    PZ_TRY(pz_stand_ins(c->batch.surface, gas, charges, &c->stand_ins, &c->count, err));
    /* No bands: where they are narrowed would depend on the switches. */
    PZ_TRY(take_census(c, (double)c->count, 1.0, err));
    for (size_t s = 0; s < c->count; s++) {
        const pz_stand_in *own = &c->stand_ins[s];
        const double hadrons = c->sums[s][HADRONS];
        sum->energy += c->sums[s][ENERGY];
        sum->hadrons += hadrons;
        sum->charges[0] += hadrons * own->species.charges.x;
        sum->charges[1] += hadrons * own->species.charges.y;
        sum->charges[2] += hadrons * own->species.charges.z;
    }
    return PZ_OK;
}

pz_status pz_integrate_emission(const pz_surface *surface, const pz_gas *gas,
                                const pz_settings *settings, pz_emission *out, pz_error *err) {
    *out = (pz_emission){0};
    const pz_settings own = fine_and_quiet(settings);
    census c = {0};
    pz_status status = pz_batch_open(&c.batch, surface, gas, &own, err);
    if (status == PZ_OK)
        status = sum_gas(&c, gas, out, err);
    close_census(&c);
    return status;
}

static pz_status choose_species(census *c, const pz_gas *gas, pz_error *err) {
    pz_gas *part;
    PZ_TRY(pz_gas_part(gas, &c->batch.settings->species, &part, err));
    const pz_status status = pz_stand_ins(c->batch.surface, part, 3, &c->stand_ins, &c->count, err);
    pz_gas_free(part);
    return status;
}

pz_status pz_integrate_classes(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, const int *charges, size_t count,
                               double *hadrons, pz_error *err) {
    pz_settings sampled = fine_and_quiet(settings);
    sampled.outflow = sampled.regulate = true;
    sampled.backend = PZ_BACKEND_CPU; /* events must not depend on the device */
    census c = {0};
    pz_status status = pz_batch_open(&c.batch, surface, gas, &sampled, err);
    if (status == PZ_OK)
        status = choose_species(&c, gas, err);
    /* Each class must be right by itself. Errors average out over many cells, if not over classes.
     */
    if (status == PZ_OK)
        status = take_census(&c, 4.0 + (double)surface->count / CELLS_PER_SHARE, CLASS_BAND, err);
    for (size_t i = 0; status == PZ_OK && i < count; i++) {
        const int *q = charges + 3 * i;
        hadrons[i] = 0.0;
        for (size_t s = 0; s < c.count; s++) {
            const pz_vec3 own = c.stand_ins[s].species.charges;
            if ((int)own.x == q[0] && (int)own.y == q[1] && (int)own.z == q[2])
                hadrons[i] += c.sums[s][HADRONS];
        }
    }
    close_census(&c);
    return status;
}
