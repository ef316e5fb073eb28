/* The moments of f in each cell's rest frame, summed over the gas by the lattice rule. */
#include "core/integrate/batch.h"
#include "core/integrate/effective_species.h"
#include "core/integrate/lattice/integrand.h"

#include <stdlib.h>

/* A species gets this many points, times the square root of its share of the cell's energy. A
 * surface of few cells can afford the larger number. */
static const double POINTS = 6000.0, POINTS_OF_FEW = 40000.0;
enum { FEW_CELLS = 16 };

/* These are the sums of 1, E, p, p/E and p p/E over the hadrons of one term. */
enum {
    NUMBER,
    ENERGY,
    MOMENTUM,
    VELOCITY = MOMENTUM + 3,
    STRESS = VELOCITY + 3,
    SUMS = STRESS + 6
};
enum { LANES = 16 };

typedef struct {
    pz_batch batch;
    pz_effective_species *species;
    size_t species_count;
    const pz_effective_species *current;
    double *energies; /* the sum of rough_energy over the gas, for each cell of the batch */
    pz_rest_moments *by_cell;
} summation;

/* A cell at rest with a purely timelike normal emits just f d^3p. */
static void bring_to_rest(pz_lab_cell *c) {
    c->u_t = c->dsigma_t = 1.0F;
    c->u = c->dsigma = pz_vec(0.0F, 0.0F, 0.0F);
}

static double rough_energy(const summation *s, size_t i) {
    const double E = s->current->constants.mass + 2.0 * s->batch.cells[i].T;
    return s->current->degeneracy * s->batch.terms[i].weight * E * E * sqrt(E);
}

static void sum_block(const pz_lattice_block *b, int count, double sums[SUMS]) {
    float lanes[SUMS][LANES] = {{0.0F}};
    for (int first = 0; first < count; first += LANES)
#pragma GCC unroll 1 /* unrolled, it would not be vectorised */
        for (int l = 0; l < LANES; l++) {
            const int i = first + l;
            const float w = b->weight[i], per_E = w / b->p_tau[i];
            const float x = b->px[i], y = b->py[i], z = b->p_eta[i];
            const float terms[SUMS] = {w,
                                       w * b->p_tau[i],
                                       w * x,
                                       w * y,
                                       w * z,
                                       per_E * x,
                                       per_E * y,
                                       per_E * z,
                                       per_E * x * x,
                                       per_E * x * y,
                                       per_E * x * z,
                                       per_E * y * y,
                                       per_E * y * z,
                                       per_E * z * z};
            PZ_UNROLL
            for (int k = 0; k < SUMS; k++)
                lanes[k][l] += terms[k];
        }
    for (int k = 0; k < SUMS; k++)
        for (int l = 0; l < LANES; l++)
            sums[k] += lanes[k][l];
}

static void add_sums(const double sums[SUMS], double unit, pz_vec3 charges, pz_rest_moments *m) {
    const double q[3] = {charges.x, charges.y, charges.z};
    m->emits = true;
    m->e += unit * sums[ENERGY];
    for (int a = 0; a < 3; a++) {
        m->momentum[a] += unit * sums[MOMENTUM + a];
        m->n[a] += unit * q[a] * sums[NUMBER];
        m->V[a] += unit * q[0] * sums[VELOCITY + a];
    }
    for (int k = 0; k < 6; k++)
        m->stress[k] += unit * sums[STRESS + k];
}

static void add_terms(void *context, size_t first, size_t end) {
    summation *s = context;
    pz_batch *batch = &s->batch;
    const double points = batch->surface->count <= FEW_CELLS ? POINTS_OF_FEW : POINTS;
    for (size_t i = first; i < end; i++) {
        pz_cell_term *term = &batch->terms[i];
        const double share = s->energies[i] > 0.0 ? rough_energy(s, i) / s->energies[i] : 0.0;
        term->log2_nodes = pz_lattice_log2(points * sqrt(share));
        double sums[SUMS] = {0};
        pz_lattice_block b;
        for (int at = 0, n; (n = batch->lattice_loops->fill(&batch->work, term, at, &b)) > 0;
             at += n)
            sum_block(&b, n, sums);
        const double unit = s->current->degeneracy * pz_lattice_unit(&batch->cells[i], term) /
                            batch->origins[i].size;
        add_sums(sums, unit, s->current->constants.charges, &s->by_cell[batch->origins[i].index]);
    }
}

/* Particles and antiparticles get the same random shifts, so that the errors of net densities
 * cancel. */
static pz_status weigh(summation *s, size_t species, pz_error *err) {
    s->current = &s->species[species];
    const pz_species_constants constants = s->current->constants;
    return pz_batch_weigh(&s->batch, constants, (uint32_t)pz_float_bits(constants.mass), err);
}

static pz_status sum_batch(summation *s, pz_error *err) {
    pz_batch *batch = &s->batch;
    for (size_t i = 0; i < batch->count; i++) {
        bring_to_rest(&batch->cells[i]);
        s->energies[i] = 0.0;
    }
    for (size_t k = 0; k < s->species_count; k++) {
        PZ_TRY(weigh(s, k, err));
        for (size_t i = 0; i < batch->count; i++)
            s->energies[i] += rough_energy(s, i);
    }
    for (size_t k = 0; k < s->species_count; k++) {
        PZ_TRY(weigh(s, k, err));
        pz_pool_for(batch->pool, batch->count, 16, add_terms, s);
    }
    return pz_batch_check_weights(batch, err);
}

static pz_status sum_surface(summation *s, const pz_gas *gas, pz_error *err) {
    const pz_surface *surface = s->batch.surface;
    PZ_TRY(pz_effective_species_whole(surface, gas, s->batch.medium, &s->species, &s->species_count,
                                      err));
    s->energies = calloc(pz_batch_length(surface), sizeof *s->energies);
    if (!s->energies)
        return pz_out_of_memory(err);
    for (size_t b = 0; b < pz_batch_count(surface); b++) {
        pz_batch_load(&s->batch, b);
        PZ_TRY(sum_batch(s, err));
    }
    return PZ_OK;
}

pz_status pz_integrate_moments(const pz_surface *surface, const pz_gas *gas,
                               const pz_settings *settings, pz_rest_moments *by_cell,
                               pz_error *err) {
    pz_integral_options options = pz_options_as_sampled(settings);
    options.linear_yields = false;
    memset(by_cell, 0, surface->count * sizeof *by_cell);
    summation s = {.by_cell = by_cell};
    pz_status status = pz_batch_open(&s.batch, surface, gas, settings, options, err);
    if (status == PZ_OK)
        status = sum_surface(&s, gas, err);
    pz_batch_close(&s.batch);
    free(s.species);
    free(s.energies);
    return status;
}
