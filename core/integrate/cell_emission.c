/* What each cell emits: its hadrons by class of equal charges, and their four-momentum. */
#include "core/integrate/effective_species.h"
#include "core/integrate/lattice/integrand.h"
#include "core/integrate/masses.h"

#include <stdlib.h>

/* A group of cells gets about so many points for each species, shared out by the square roots of
 * the cells' sizes. Its sums are then good to about 1e-4. */
static const double POINTS = 2500.0;

enum { HADRONS, MOMENTUM, SUMS = MOMENTUM + 4, LANES = 16 };

typedef struct {
    pz_batch batch;
    pz_effective_species *species;
    size_t species_count;
    pz_requests requests; /* whose owners are the classes */
    double groups;
    double *sums;  /* for each class, SUMS numbers for each cell of a batch */
    double *terms; /* those of the species in hand */
} emission;

static void sum_block(const pz_lattice_block *b, int count, double unit, double *sums) {
    float lanes[SUMS][LANES] = {{0.0F}};
    for (int first = 0; first < count; first += LANES)
#pragma GCC unroll 1 /* unrolled, it would not be vectorised */
        for (int l = 0; l < LANES; l++) {
            const float weight = b->weight[first + l];
            lanes[HADRONS][l] += weight;
            lanes[MOMENTUM][l] += weight * b->p_tau[first + l];
            lanes[MOMENTUM + 1][l] += weight * b->px[first + l];
            lanes[MOMENTUM + 2][l] += weight * b->py[first + l];
            lanes[MOMENTUM + 3][l] += weight * b->p_eta[first + l];
        }
    for (int k = 0; k < SUMS; k++) {
        float sum = 0.0F;
        for (int l = 0; l < LANES / 2; l++)
            sum += lanes[k][l] + lanes[k][l + LANES / 2];
        sums[k] += unit * sum;
    }
}

static void sum_terms(void *context, size_t first, size_t end) {
    emission *e = context;
    pz_batch *batch = &e->batch;
    for (size_t i = first; i < end; i++) {
        pz_cell_term *term = &batch->terms[i];
        term->log2_nodes =
            pz_lattice_log2(POINTS * sqrt(fmin(e->groups * pz_batch_share(batch, i), 400.0)));
        const double unit = pz_lattice_unit(&batch->cells[i], term);
        pz_lattice_block b;
        for (int at = 0, n; (n = batch->lattice_loops->fill(&batch->work, term, at, &b)) > 0;
             at += n)
            sum_block(&b, n, unit, e->terms + SUMS * i);
    }
}

static pz_status add_terms(void *context, double *sums, pz_error *err) {
    emission *e = context;
    e->terms = sums;
    pz_pool_for(e->batch.pool, e->batch.count, 16, sum_terms, e);
    return pz_batch_check_weights(&e->batch, err);
}

static pz_status make_requests(emission *e, const pz_gas *gas, const pz_cell_emission *out,
                               pz_error *err) {
    PZ_TRY(pz_effective_species_emitted(e->batch.surface, gas, &e->batch.settings, &e->species,
                                        &e->species_count, err));
    for (const pz_effective_species *s = e->species; s < e->species + e->species_count; s++)
        for (size_t k = 0; k < out->class_count; k++)
            if (pz_has_charges(s->constants, out->charges[k])) {
                const pz_request request = {s->constants, s->degeneracy, k};
                PZ_TRY(pz_requests_add(&e->requests, &e->batch, request, err));
            }
    pz_requests_sort(&e->requests);
    return PZ_OK;
}

static pz_status sum_batches(emission *e, const pz_cell_emission *out, pz_error *err) {
    const pz_surface *surface = e->batch.surface;
    const size_t size = SUMS * pz_batch_length(surface), batches = pz_batch_count(surface);
    e->sums = malloc((out->class_count * size + 1) * sizeof *e->sums);
    if (!e->sums)
        return pz_out_of_memory(err);
    for (size_t b = 0; b < batches; b++) {
        pz_batch_load(&e->batch, b);
        if (e->batch.count == 0)
            continue;
        memset(e->sums, 0, out->class_count * size * sizeof *e->sums);
        const pz_integral integral = {.size = size,
                                      .end = SUMS * e->batch.count,
                                      .add = add_terms,
                                      .context = e,
                                      .band = 1.0};
        const pz_step step = {"summing the emission", b, batches};
        PZ_TRY(pz_integrate_requests(&e->batch, &e->requests, &integral, step, e->sums, err));
        for (size_t k = 0; k < out->class_count; k++)
            for (size_t i = 0; i < e->batch.count; i++) {
                const size_t cell = e->batch.origins[i].index;
                const double *sums = e->sums + k * size + SUMS * i;
                out->hadrons[cell * out->class_count + k] = (float)sums[HADRONS];
                for (int mu = 0; mu < 4; mu++)
                    out->momenta[cell][mu] += sums[MOMENTUM + mu];
            }
    }
    return PZ_OK;
}

pz_status pz_integrate_cells(const pz_surface *surface, const pz_gas *gas,
                             const pz_settings *settings, double groups,
                             const pz_cell_emission *out, pz_error *err) {
    emission e = {.groups = groups};
    pz_status status =
        pz_batch_open(&e.batch, surface, gas, settings, pz_options_as_sampled(settings), err);
    if (status == PZ_OK)
        status = make_requests(&e, gas, out, err);
    if (status == PZ_OK)
        status = sum_batches(&e, out, err);
    pz_batch_close(&e.batch);
    free(e.species);
    free(e.requests.list);
    free(e.sums);
    return status;
}
