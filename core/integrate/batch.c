#include "core/integrate/batch.h"

#include "core/gas/thermal.h"
#include "core/integrate/cloud_point.h"

#include <stdlib.h>

enum { SHORTEST_BATCH = 512, LONGEST_BATCH = 8192, USUAL_BATCHES = 16 };
enum { CACHE_LINE = 64, CELLS_AHEAD = 2 };

size_t pz_batch_length(const pz_surface *surface) {
    const size_t length = surface->count / USUAL_BATCHES + 1;
    return length < SHORTEST_BATCH  ? SHORTEST_BATCH
           : length < LONGEST_BATCH ? length
                                    : LONGEST_BATCH;
}

size_t pz_batch_count(const pz_surface *surface) {
    const size_t length = pz_batch_length(surface);
    return (surface->count + length - 1) / length;
}

double pz_cell_size(const pz_cell *cell) {
    const double *dsigma = cell->dsigma, volume = pz_cell_volume(cell);
    const double square = volume * volume - dsigma[0] * dsigma[0] + pz_dot3(dsigma + 1, dsigma + 1);
    return fabs(volume) + 0.25 * sqrt(fmax(square, 0.0));
}

double pz_batch_cell_size(const pz_batch *batch, const pz_cell *cell) {
    return batch->medium->keep_inflow || pz_cell_volume(cell) > 0.0 ? pz_cell_size(cell) : 0.0;
}

/* The Boltzmann factor of a light hadron with pT = 3 GeV along the flow. */
static double tail_factor(const pz_cell *cell) {
    const double u = sqrt(cell->u[0] * cell->u[0] + cell->u[1] * cell->u[1]);
    return exp(-3.0 * (sqrt(1.0 + u * u) - u) / cell->T);
}

static pz_status open_backend(pz_batch *batch, pz_error *err) {
    const pz_settings *settings = batch->settings;
    if (settings->backend != PZ_BACKEND_CUDA)
        return batch->backend->open(pz_thread_count(settings), &batch->backend_state, err);
    if (!settings->gpu)
        return pz_fail(err, PZ_FAILED, "backend cuda needs settings from pz_settings_create");
    batch->backend = settings->gpu;
    return batch->backend->open(settings->local_rank, &batch->backend_state, err);
}

pz_status pz_batch_open(pz_batch *batch, const pz_surface *surface, const pz_gas *gas,
                        const pz_settings *settings, pz_error *err) {
    const size_t length = pz_batch_length(surface);
    *batch = (pz_batch){.surface = surface,
                        .settings = settings,
                        .precision = pz_precision_of(settings->quadrature, false),
                        .backend = &pz_backend_cpu,
                        .pool = pz_pool_create(pz_thread_count(settings)),
                        .emitters = calloc(length, sizeof(pz_emitter)),
                        .origins = calloc(length, sizeof(pz_cell_origin)),
                        .items = calloc(length, sizeof(pz_item)),
                        .yields = calloc(length, sizeof(pz_yield))};
    if (!batch->emitters || !batch->origins || !batch->items || !batch->yields)
        return pz_out_of_memory(err);
    pz_isa isa;
    PZ_TRY(pz_isa_select(&isa, err));
    batch->clouds = PZ_ISA_CHOOSE(isa, pz_cloud_loops);
    PZ_TRY(open_backend(batch, err));
    PZ_TRY(pz_medium_create(surface, gas, settings, &batch->medium, err));
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        const double size = pz_batch_cell_size(batch, cell);
        batch->total_size += size;
        batch->total_tail += size * tail_factor(cell);
    }
    const pz_thermal anywhere = pz_thermal_at(1.0F, 1.0F, 1.0F, 0.0F);
    return pz_density_cover(&batch->densities, anywhere, anywhere, err);
}

void pz_batch_close(pz_batch *batch) {
    batch->backend->close(batch->backend_state);
    pz_pool_free(batch->pool);
    pz_medium_free(batch->medium);
    pz_density_release(&batch->densities);
    free(batch->emitters);
    free(batch->origins);
    free(batch->items);
    free(batch->yields);
}

static void describe_deformation(bool boost_invariant, pz_emitter *e) {
    double A[6], other[6];
    pz_widen_matrix(e->f.modified.A, A);
    pz_matrix_invert(A, other);
    e->inverse_A = pz_narrow_matrix(other);
    e->det_A = (float)pz_matrix_determinant(A);
    e->T *= 1.0F + e->f.modified.dlog_T;
    e->diffusion = pz_dot(e->f.modified.shift, e->f.modified.shift) > 0.0F;
    if (boost_invariant) {
        const double mean = 0.5 * (A[PZ_XX] + A[PZ_YY]), half = 0.5 * (A[PZ_XX] - A[PZ_YY]);
        const double spread = sqrt(half * half + A[PZ_XY] * A[PZ_XY]);
        e->least = (float)(mean - spread);
        e->most = (float)(mean + spread);
    } else {
        pz_matrix_combine(0.0, -1.0, A, other);
        e->least = (float)pz_matrix_least_eigenvalue(A);
        e->most = (float)-pz_matrix_least_eigenvalue(other);
    }
}

/* Returns the cell's size, which is 0 if it does not emit. */
static double describe_cell(const pz_batch *batch, const pz_cell *cell, pz_emitter *e) {
    const bool boost_invariant = batch->surface->boost_invariant;
    const double size = pz_batch_cell_size(batch, cell);
    pz_rest_cell rest_cell;
    pz_medium_rest_cell(batch->medium, cell, &rest_cell);
    if (size < 1e-200 || !pz_rest_cell_emits(&rest_cell))
        return 0.0;
    *e = (pz_emitter){.f = rest_cell.f,
                      .u_t = (float)pz_cell_u_tau(cell),
                      .u_T = (float)sqrt(cell->u[0] * cell->u[0] + cell->u[1] * cell->u[1]),
                      .u = pz_narrow_vector(1.0, cell->u),
                      .dsigma_t = (float)(cell->dsigma[0] / size),
                      .dsigma = pz_narrow_vector(1.0 / size, cell->dsigma + 1),
                      .exp_eta = boost_invariant ? 1.0F : (float)exp(cell->eta),
                      .T = rest_cell.f.T,
                      .diffusion = pz_dot(rest_cell.f.linear.V, rest_cell.f.linear.V) > 0.0F,
                      .inverse_A = {.xx = 1.0F, .yy = 1.0F, .zz = 1.0F},
                      .det_A = 1.0F,
                      .least = 1.0F,
                      .most = 1.0F};
    e->heading_x = e->u_T > 1e-12F ? e->u.x / e->u_T : 1.0F;
    e->heading_y = e->u_T > 1e-12F ? e->u.y / e->u_T : 0.0F;
    if (e->f.form == PZ_FORM_MODIFIED)
        describe_deformation(boost_invariant, e);
    return size;
}

/* A batch's cells lie too far apart for the processor to foresee. */
static void prefetch(const pz_cell *cell) {
    for (size_t byte = 0; byte < sizeof *cell + CACHE_LINE; byte += CACHE_LINE)
        __builtin_prefetch((const char *)cell + (byte < sizeof *cell ? byte : sizeof *cell - 1));
}

static void load_cells(void *context, size_t first, size_t end) {
    pz_batch *batch = context;
    const size_t stride = pz_batch_count(batch->surface);
    for (size_t i = first; i < end; i++) {
        const size_t index = batch->number + i * stride;
        const pz_cell *cell = &batch->surface->cells[index];
        if (index + CELLS_AHEAD * stride < batch->surface->count)
            prefetch(cell + CELLS_AHEAD * stride);
        const double size = describe_cell(batch, cell, &batch->emitters[i]);
        batch->origins[i] =
            (pz_cell_origin){index, size, size * tail_factor(cell) / batch->total_tail};
    }
}

void pz_batch_load(pz_batch *batch, size_t number) {
    const size_t stride = pz_batch_count(batch->surface);
    const size_t cells = (batch->surface->count - number + stride - 1) / stride;
    batch->number = number;
    pz_pool_for(batch->pool, cells, 64, load_cells, batch);

    batch->count = 0;
    for (size_t i = 0; i < cells; i++) {
        if (batch->origins[i].size == 0.0)
            continue;
        if (batch->count < i) {
            batch->emitters[batch->count] = batch->emitters[i];
            batch->origins[batch->count] = batch->origins[i];
        }
        batch->count++;
    }
}

/* A species at a cell's own T and mu, and at those of its Boltzmann factor. */
typedef struct {
    pz_thermal own, used;
} baths;

static baths baths_of(const pz_distribution *f, pz_species_constants species) {
    const pz_thermal own =
        pz_thermal_at(species.mass, species.sign, 1.0F / f->T, pz_dot(f->alpha, species.charges));
    return (baths){own, f->form == PZ_FORM_MODIFIED
                            ? pz_modified_thermal(&f->modified, species, f->T, f->alpha)
                            : own};
}

/* f(p = 0) over exp(min(a, 0)). */
static double occupation_at_rest(pz_thermal t) {
    return t.a > 0.0F ? 1.0 / (1.0 + expf(-t.a)) : 1.0 / t.u;
}

/* Z_n of Eq. (18) or Eq. (15), but for the factor exp(min(a, 0) - min(a', 0)). */
static double renormalisation(const pz_density_table *table, const pz_emitter *e,
                              pz_species_constants species, baths b) {
    const pz_density own = pz_density_lookup(table, b.own), used = pz_density_lookup(table, b.used);
    const double cooling = (double)e->f.T / e->T;
    return pz_modified_abundance(&e->f.modified, species, own) * cooling * cooling * cooling *
           occupation_at_rest(b.own) * own.G / (occupation_at_rest(b.used) * used.G * e->det_A);
}

/* False if the table of densities lacks a patch. */
static bool weigh_item(pz_batch *batch, size_t i, pz_species_constants species, uint32_t salt) {
    const pz_emitter *e = &batch->emitters[i];
    const baths b = baths_of(&e->f, species);
    const int32_t *slot = batch->densities.slot;
    const bool modified = e->f.form == PZ_FORM_MODIFIED;
    const bool covered = !modified || (slot[pz_patch_of(b.own)] && slot[pz_patch_of(b.used)]);
    batch->items[i] = (pz_item){
        .weight = PZ_PHASE_SPACE / (4.0 * M_PI) * batch->origins[i].size *
                  exp((double)pz_minf(b.own.a, 0.0F)) *
                  (modified ? renormalisation(&batch->densities, e, species, b) : 1.0),
        .depth = pz_minf(pz_maxf(b.used.a, 0.0F), PZ_MAX_FERMI_DEPTH),
        /* Rounding must not carry a boson across its pole. */
        .sign = pz_maxf(species.sign * pz_expf(pz_minf(pz_maxf(b.used.a, -25.0F), 0.0F)), -0.9999F),
        .emitter = (uint32_t)i,
        .stagger = pz_mix_bits(((uint32_t)batch->origins[i].index + batch->precision.seed) ^
                               pz_mix_bits(salt)),
        .nodes = covered};
    return covered;
}

typedef struct {
    pz_batch *batch;
    uint32_t salt;
    atomic_bool covered; /* whether the table of densities reached every cell */
} weigh_job;

static void weigh_items(void *context, size_t first, size_t end) {
    weigh_job *job = context;
    for (size_t i = first; i < end; i++)
        if (!weigh_item(job->batch, i, job->batch->work.species, job->salt))
            job->covered = false;
}

pz_status pz_batch_weigh(pz_batch *batch, pz_species_constants species, uint32_t salt,
                         pz_error *err) {
    const pz_settings *settings = batch->settings;
    batch->work = (pz_work){.emitters = batch->emitters,
                            .items = batch->items,
                            .item_count = batch->count,
                            .species = species,
                            .flux_floor = settings->outflow ? 0.0F : -INFINITY,
                            .limit = settings->regulate ? 1.0F : INFINITY};
    weigh_job job = {batch, salt, true};
    pz_pool_for(batch->pool, batch->count, 256, weigh_items, &job);

    for (size_t i = 0; !job.covered && i < batch->count; i++)
        if (batch->items[i].nodes == 0) {
            const baths b = baths_of(&batch->emitters[i].f, species);
            PZ_TRY(pz_density_cover(&batch->densities, b.own, b.own, err));
            PZ_TRY(pz_density_cover(&batch->densities, b.used, b.used, err));
            weigh_item(batch, i, species, salt);
        }
    return PZ_OK;
}

pz_status pz_batch_yields(pz_batch *batch, double y_low, double y_high, pz_error *err) {
    const pz_cloud_job job = {batch->work, y_low, y_high};
    return batch->backend->yields(batch->backend_state, &job, batch->yields, err);
}
