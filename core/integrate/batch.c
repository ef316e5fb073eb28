#include "core/integrate/batch.h"

#include "core/deltaf/forms/type.h"
#include "core/gas/thermal.h"
#include "core/integrate/lattice/integrand.h"

#include <stdlib.h>

enum { SHORTEST_BATCH = 512, LONGEST_BATCH = 8192, USUAL_BATCHES = 16 };
enum { LINEAR_YIELD_POINTS = 512, PROBED_CELLS = 16 };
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

/* With dsigma in the rest frame, this is |time part| + |space part| / 4. The mean flux weight of
 * massless hadrons through a surface at rest is 1/4. */
double pz_cell_size(const pz_cell *cell) {
    const double *dsigma = cell->dsigma, volume = pz_cell_volume(cell);
    const double square = volume * volume - dsigma[0] * dsigma[0] + pz_dot3(dsigma + 1, dsigma + 1);
    return fabs(volume) + 0.25 * sqrt(fmax(square, 0.0));
}

double pz_batch_cell_size(const pz_batch *batch, const pz_cell *cell) {
    return batch->medium->keep_inflow || pz_cell_volume(cell) > 0.0 ? pz_cell_size(cell) : 0.0;
}

double pz_tail_factor(const pz_cell *cell) {
    const double u = sqrt(cell->u[0] * cell->u[0] + cell->u[1] * cell->u[1]);
    return exp(-3.0 * (sqrt(1.0 + u * u) - u) / cell->T);
}

static pz_status open_backend(pz_batch *batch, pz_error *err) {
    const pz_settings *settings = &batch->settings;
    if (settings->backend != PZ_BACKEND_CUDA)
        return batch->backend->open(pz_thread_count(settings), &batch->backend_state, err);
    if (settings->deltaf && settings->deltaf->weight)
        return pz_fail(err, PZ_BAD_SETTING,
                       "deltaf = %s calls a function on the CPU, so backend cuda cannot integrate "
                       "it; set backend = cpu",
                       settings->deltaf->name);
    if (!settings->gpu)
        return pz_fail(err, PZ_FAILED, "backend cuda needs settings from pz_settings_create");
    batch->backend = settings->gpu;
    return batch->backend->open(settings->local_rank, &batch->backend_state, err);
}

static pz_settings with_options(pz_settings settings, pz_integral_options options) {
    settings.outflow = options.outflow;
    settings.regulate = options.regulate;
    settings.mean_yields = options.linear_yields ? PZ_YIELDS_LINEAR : PZ_YIELDS_EMITTED;
    settings.bulk = options.bulk;
    settings.diffusion = options.diffusion;
    settings.quadrature = options.quadrature;
    settings.backend = options.backend;
    if (options.quiet)
        settings.listener.notice = NULL;
    return settings;
}

pz_status pz_batch_open(pz_batch *batch, const pz_surface *surface, const pz_gas *gas,
                        const pz_settings *settings, pz_integral_options options, pz_error *err) {
    const size_t length = pz_batch_length(surface);
    *batch = (pz_batch){.surface = surface,
                        .settings = with_options(*settings, options),
                        .precision = pz_precision_of(options.quadrature, false),
                        .backend = &pz_backend_cpu,
                        .faults = PZ_FAULT_LOG_START,
                        .pool = pz_pool_create(pz_thread_count(settings)),
                        .cells = calloc(length, sizeof(pz_lab_cell)),
                        .origins = calloc(length, sizeof(pz_cell_origin)),
                        .terms = calloc(length, sizeof(pz_cell_term)),
                        .yields = calloc(length, sizeof(pz_yield))};
    if (!batch->cells || !batch->origins || !batch->terms || !batch->yields)
        return pz_out_of_memory(err);
    if (options.linear_yields && !(options.outflow && options.regulate))
        return pz_fail(err, PZ_BAD_SETTING,
                       "mean_yields = linear rescales the clamped, outgoing distribution, so it "
                       "needs outflow and regulate on");
    if (options.linear_yields)
        batch->density_rule = pz_density_rule_create();
    pz_isa isa;
    PZ_TRY(pz_isa_select(&isa, err));
    batch->lattice_loops = PZ_ISA_CHOOSE(isa, pz_lattice_loops);
    PZ_TRY(open_backend(batch, err));
    PZ_TRY(pz_medium_create(surface, gas, &batch->settings, &batch->medium, err));
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        const double size = pz_batch_cell_size(batch, cell);
        batch->total_size += size;
        batch->total_tail += size * pz_tail_factor(cell);
    }
    const pz_thermal anywhere = pz_thermal_at(1.0F, 1.0F, 1.0F, 0.0F);
    return pz_density_cover(&batch->densities, anywhere, anywhere, err);
}

void pz_batch_close(pz_batch *batch) {
    batch->backend->close(batch->backend_state);
    pz_pool_free(batch->pool);
    pthread_mutex_destroy(&batch->faults.lock);
    pz_medium_free(batch->medium);
    pz_density_release(&batch->densities);
    free(batch->cells);
    free(batch->origins);
    free(batch->terms);
    free(batch->yields);
    free(batch->spin);
}

static void describe_deformation(bool boost_invariant, pz_lab_cell *c) {
    double A[6], other[6];
    pz_widen_matrix(c->shape.A, A);
    pz_matrix_invert(A, other);
    c->inverse_A = pz_narrow_matrix(other);
    if (boost_invariant) {
        const double mean = 0.5 * (A[PZ_XX] + A[PZ_YY]), half = 0.5 * (A[PZ_XX] - A[PZ_YY]);
        const double spread = sqrt(half * half + A[PZ_XY] * A[PZ_XY]);
        c->A_min = (float)(mean - spread);
        c->A_max = (float)(mean + spread);
    } else {
        pz_matrix_combine(0.0, -1.0, A, other);
        c->A_min = (float)pz_matrix_least_eigenvalue(A);
        c->A_max = (float)-pz_matrix_least_eigenvalue(other);
    }
}

/* Returns the cell's size, which is 0 if it does not emit. */
static double describe_cell(const pz_batch *batch, const pz_cell *cell, pz_lab_cell *c) {
    const bool boost_invariant = batch->surface->boost_invariant;
    const double size = pz_batch_cell_size(batch, cell);
    pz_rest_cell rest_cell;
    pz_medium_rest_cell(batch->medium, cell, &rest_cell);
    if (size < 1e-200 || !pz_rest_cell_emits(&rest_cell))
        return 0.0;
    const pz_form form = rest_cell.f.form;
    const pz_bath bath = pz_form_bath(form, &rest_cell.f);
    c->f = rest_cell.f;
    c->u_t = (float)pz_cell_u_tau(cell);
    c->u_T = (float)sqrt(cell->u[0] * cell->u[0] + cell->u[1] * cell->u[1]);
    c->u = pz_narrow_vector(1.0, cell->u);
    c->dsigma_t = (float)(cell->dsigma[0] / size);
    c->dsigma = pz_narrow_vector(1.0 / size, cell->dsigma + 1);
    c->exp_eta = boost_invariant ? 1.0F : (float)exp(cell->eta);
    c->T = pz_bath_shifted_T(&bath);
    c->grid_factor = pz_product_constant(&c->f);
    c->shape = pz_form_type_of(form)->shape(&c->f);
    c->inverse_A = c->shape.A;
    c->A_min = c->A_max = 1.0F;
    c->heading_x = c->u_T > 1e-12F ? c->u.x / c->u_T : 1.0F;
    c->heading_y = c->u_T > 1e-12F ? c->u.y / c->u_T : 0.0F;
    if (!pz_product_traits_of(form).keeps_energy)
        describe_deformation(boost_invariant, c);
    return size;
}

/* A batch's cells lie so far apart in memory that the processor does not fetch them ahead. */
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
        const bool is_wanted = !batch->is_hard || batch->is_hard[index] == batch->loads_hard;
        const double size = is_wanted ? describe_cell(batch, cell, &batch->cells[i]) : 0.0;
        const double tail = size > 0.0 ? size * pz_tail_factor(cell) : 0.0;
        batch->origins[i] = (pz_cell_origin){index, size, tail / batch->total_tail};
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
            batch->cells[batch->count] = batch->cells[i];
            batch->origins[batch->count] = batch->origins[i];
        }
        batch->has_callback |= pz_traits_of(batch->cells[batch->count].f.form).has_callback;
        batch->count++;
    }
}

/* A species in the form's bath: at the T and mu that set its density, and at the T' and mu' that
 * set its momenta. */
typedef struct {
    pz_bath bath;
    pz_thermal own, used;
} thermal_states;

static inline thermal_states thermal_states_of(const pz_distribution *f,
                                               pz_species_constants species) {
    const pz_bath bath = pz_form_bath(f->form, f);
    const pz_thermal own = pz_bath_unshifted(&bath, species);
    return (thermal_states){
        bath, own, pz_traits_of(f->form).may_shift ? pz_bath_shifted(&bath, species) : own};
}

/* Returns f(p = 0) / exp(min(a, 0)), which cannot underflow. */
static double occupation_at_rest(pz_thermal t) {
    return t.a > 0.0F ? 1.0 / (1.0 + expf(-t.a)) : 1.0 / t.u;
}

/* The N of a shifted bath, which is det A times the Z_n of Eq. (18) or Eq. (15). The factor
 * exp(min(a, 0) - min(a', 0)) is left out, because the term's weight takes exp(min(a, 0)) in place
 * of exp(min(a', 0)). */
static double normalisation(const pz_density_table *table, const pz_lab_cell *c,
                            pz_species_constants species, const thermal_states *b) {
    const pz_density own = pz_density_lookup(table, b->own);
    const pz_density used = pz_density_lookup(table, b->used);
    const double cooling = (double)b->bath.T / c->T;
    return pz_bath_normalisation(&b->bath, species, own, used) * cooling * cooling * cooling *
           occupation_at_rest(b->own) / occupation_at_rest(b->used);
}

/* Returns false if the table of densities does not reach the term's T and mu yet. */
static bool weigh_term(pz_batch *batch, size_t i, pz_species_constants species, uint32_t seed) {
    const pz_lab_cell *c = &batch->cells[i];
    const thermal_states b = thermal_states_of(&c->f, species);
    const int32_t *slot = batch->densities.slot;
    const bool shifted = pz_traits_of(c->f.form).may_shift;
    const bool covered = !shifted || (slot[pz_patch_of(b.own)] && slot[pz_patch_of(b.used)]);
    batch->terms[i] = (pz_cell_term){
        .weight = PZ_PHASE_SPACE / (4.0 * M_PI) * batch->origins[i].size *
                  exp((double)pz_minf(b.own.a, 0.0F)) *
                  (shifted ? normalisation(&batch->densities, c, species, &b) : b.bath.abundance),
        .depth = pz_minf(pz_maxf(b.used.a, 0.0F), PZ_MAX_FERMI_DEPTH),
        /* Rounding must not carry a boson across its pole. */
        .sign = pz_maxf(species.sign * pz_expf(pz_minf(pz_maxf(b.used.a, -25.0F), 0.0F)), -0.9999F),
        .cell = (uint32_t)i,
        .random_shift = pz_mix_bits(((uint32_t)batch->origins[i].index + batch->precision.seed) ^
                                    pz_mix_bits(seed)),
        .has_density = covered};
    return covered;
}

typedef struct {
    pz_batch *batch;
    uint32_t seed;
    atomic_bool covered; /* whether the table of densities reached every cell */
} weigh_job;

static void weigh_terms(void *context, size_t first, size_t end) {
    weigh_job *job = context;
    for (size_t i = first; i < end; i++)
        if (!weigh_term(job->batch, i, job->batch->work.species, job->seed))
            job->covered = false;
}

static void rescale_terms(void *context, size_t first, size_t end) {
    pz_batch *batch = context;
    for (size_t i = first; i < end; i++) {
        const pz_lab_cell *c = &batch->cells[i];
        pz_cell_term *term = &batch->terms[i];
        const pz_species_constants species = batch->work.species;
        const pz_density_terms terms = pz_density_terms_of(pz_bulk_term_of(&c->f), species, c->T,
                                                           thermal_states_of(&c->f, species).own);
        const pz_linear_density d = pz_linear_density_of(&batch->density_rule, terms);
        const pz_cell_origin *origin = &batch->origins[i];
        const double volume = pz_cell_volume(&batch->surface->cells[origin->index]) / origin->size;
        const double wanted = 4.0 * M_PI * term->weight * exp((double)term->depth) * c->T * c->T *
                              c->T * fmax(volume, 0.0) * pz_maxf(d.n + d.dn, 0.0F);
        term->weight *= batch->yields[i].hadrons > 0.0 ? wanted / batch->yields[i].hadrons : 0.0;
    }
}

/* With `mean_yields = linear`, a term keeps its shape in momentum, but is scaled to the number
 * u.dsigma (n_eq + delta-n). Dividing by an estimate of its own number biases the result by the
 * square of that estimate's error, so even the least term gets some hundred points. */
static pz_status make_yields_linear(pz_batch *batch, pz_error *err) {
    for (size_t i = 0; i < batch->count; i++) {
        PZ_TRY(pz_linear_density_check(batch->work.species, batch->terms[i].depth, err));
        batch->terms[i].log2_nodes = pz_lattice_log2(fmax(
            pz_yield_points(&batch->precision, pz_batch_share(batch, i)), LINEAR_YIELD_POINTS));
    }
    PZ_TRY(pz_batch_yields(batch, -INFINITY, INFINITY, err));
    pz_pool_for(batch->pool, batch->count, 256, rescale_terms, batch);
    return PZ_OK;
}

/* A weight that is odd in p_z is a fault of the model's formula, so a few cells reveal it. */
static pz_status check_symmetry(const pz_batch *batch, pz_error *err) {
    for (size_t i = 0; i < batch->count; i += batch->count / PROBED_CELLS + 1)
        if (pz_traits_of(batch->cells[i].f.form).has_callback)
            PZ_TRY(pz_check_even_weights(&batch->work, &batch->terms[i], batch->origins[i].index,
                                         err));
    return PZ_OK;
}

pz_status pz_batch_weigh(pz_batch *batch, pz_species_constants species, uint32_t seed,
                         pz_error *err) {
    const pz_settings *settings = &batch->settings;
    batch->work = (pz_work){.cells = batch->cells,
                            .terms = batch->terms,
                            .term_count = batch->count,
                            .species = species,
                            .flux_floor = settings->outflow ? 0.0F : -INFINITY,
                            .limit = settings->regulate ? 1.0F : INFINITY,
                            .faults = &batch->faults};
    weigh_job job = {batch, seed, true};
    pz_pool_for(batch->pool, batch->count, 256, weigh_terms, &job);

    for (size_t i = 0; !job.covered && i < batch->count; i++)
        if (!batch->terms[i].has_density) {
            const thermal_states b = thermal_states_of(&batch->cells[i].f, species);
            PZ_TRY(pz_density_cover(&batch->densities, b.own, b.own, err));
            PZ_TRY(pz_density_cover(&batch->densities, b.used, b.used, err));
            weigh_term(batch, i, species, seed);
        }
    if (batch->has_callback && batch->surface->boost_invariant)
        PZ_TRY(check_symmetry(batch, err));
    return batch->medium->linear_yields ? make_yields_linear(batch, err) : PZ_OK;
}

pz_status pz_batch_check_weights(const pz_batch *batch, pz_error *err) {
    const pz_fault_log *log = &batch->faults;
    return log->fault.function
               ? pz_weight_fault_report(&log->fault, batch->origins[log->cell].index, err)
               : PZ_OK;
}

pz_status pz_batch_yields(pz_batch *batch, double y_low, double y_high, pz_error *err) {
    const pz_lattice_job job = {batch->work, y_low, y_high};
    PZ_TRY(batch->backend->yields(batch->backend_state, &job, batch->yields, err));
    return pz_batch_check_weights(batch, err);
}

pz_status pz_batch_grid(pz_batch *batch, const pz_grid_job *job, double *out, pz_error *err) {
    /* This estimates the cost as if all terms had as many nodes in eta_s as the first. Adding a row
     * to the tables costs as much as some 20 nodes. */
    const double nodes = (double)job->work.term_count * (job->work.terms->eta_nodes + 1) + 20.0;
    batch->effort += nodes * (double)(job->row_count * job->azimuth_count);
    PZ_TRY(batch->backend->grid(batch->backend_state, job, out, err));
    return pz_batch_check_weights(batch, err);
}
