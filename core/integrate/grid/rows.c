#include "core/integrate/grid/rows.h"

#include "core/integrate/lattice/integrand.h"

#include <stdlib.h>

/* The widest part of a bin in y that one Gauss rule gets on the coarsest grid. */
static const double Y_STEP = 0.5;

void pz_set_paper_nodes(const pz_gauss *rule, float *nodes) {
    for (ptrdiff_t j = 0; j < PZ_PAPER_ORDER / 2; j++) {
        const double x = -rule->x[j], gap = 1.0 - x * x;
        nodes[2 * j] = (float)asinh(x / gap);
        nodes[2 * j + 1] = (float)(rule->weight[j] * (1.0 + x * x) / (gap * sqrt(gap + pow(x, 4))));
    }
}

void pz_grid_init(pz_lab_grid *grid, pz_batch *batch) {
    grid->batch = batch;
    grid->panel_rule = pz_gauss_rule(PZ_PANEL_ORDER);
    grid->y_rule = pz_gauss_rule(4 + batch->precision.extra_order);
    grid->paper_rule = pz_gauss_rule(PZ_PAPER_ORDER);
    pz_set_paper_nodes(&grid->paper_rule, grid->paper_nodes);
}

/* Batches take their offsets in phi from the multiples of the golden ratio modulo 1, which are
 * evenly spread. */
double pz_azimuth_offset(const pz_batch *batch) {
    return 0x1p-32 *
           ((uint32_t)batch->number * 0x9e3779b9U + pz_mix_bits(batch->precision.seed + 1U));
}

static void choose_azimuths(pz_lab_grid *grid) {
    const pz_batch *batch = grid->batch;
    const size_t count = (size_t)PZ_AZIMUTH_BLOCK * pz_level_factor(grid->group->azimuth_level);
    if (batch->precision.paper)
        pz_paper_azimuths(&grid->paper_rule, &grid->azimuths);
    else
        pz_uniform_azimuths(count, pz_azimuth_offset(batch), &grid->azimuths);
}

/* A panel spans some three thermal widths. The panels end where the group's cells stop emitting. */
static void choose_panels(pz_lab_grid *grid) {
    const pz_precision *precision = &grid->batch->precision;
    const pz_work *work = &grid->group->work;
    const double mass = grid->tally->mass;
    const float kinetic = pz_kinetic_cutoff(precision);
    float flow = 0.0F, K = 0.0F, stretch = 0.0F;
    for (const pz_cell_term *term = work->terms; term < work->terms + work->term_count; term++) {
        const pz_lab_cell *c = &work->cells[term->cell];
        flow = pz_maxf(flow, c->u_T);
        K = pz_maxf(K, (kinetic + term->depth) * c->T);
        stretch = pz_maxf(stretch, c->A_max);
    }
    const double end = grid->group->evaluate
                           ? asinh(grid->group->highest_pT / mass)
                           : asinhf(flow) + asinh(stretch * sqrt(K * (K + 2.0 * mass)) / mass);
    const double width = precision->panel * fmin(sqrt(1.0 / mass), 1.0) / grid->refinement;
    grid->rho = pz_composite_rule(&grid->panel_rule, 0.0, width * ceil(end / width), width);
}

/* Returns the `cutoff` of grid jobs. Points of y may lie anywhere in a tail, so they have none. */
static float cutoff_of(const pz_lab_grid *grid) {
    return grid->tally->layout->axes[PZ_AXIS_Y].edges ? pz_kinetic_cutoff(&grid->batch->precision)
                                                      : INFINITY;
}

/* Finds where the cutoff leaves out every term of the group. See pz_within_reach. */
static void find_reach(pz_lab_grid *grid) {
    const pz_work *work = &grid->group->work;
    const float cutoff = cutoff_of(grid);
    grid->y_low = grid->y_high = 0.0;
    grid->reach = INFINITY;
    if (grid->tally->layout->boost_invariant || isinf(cutoff) || grid->group->evaluate)
        return;
    float low = INFINITY, high = 0.0F, reach = 0.0F; /* The first two are exp(2 y). */
    for (const pz_cell_term *term = work->terms; term < work->terms + work->term_count; term++) {
        const pz_lab_cell *c = &work->cells[term->cell];
        const float square = c->exp_eta * c->exp_eta * (c->u_t + c->u.z) / (c->u_t - c->u.z);
        low = pz_minf(low, square);
        high = pz_maxf(high, square);
        reach = pz_maxf(reach, (cutoff + term->depth) * c->T * pz_maxf(c->A_max, 1.0F));
    }
    grid->y_low = 0.5 * logf(low);
    grid->y_high = 0.5 * logf(high);
    grid->reach = reach;
}

static bool is_empty(const pz_lab_grid *grid, const pz_grid_row *row) {
    const double distance = fmax(grid->y_low - row->y, row->y - grid->y_high);
    return distance > 0.0 &&
           hypot(grid->tally->mass, row->pT) * (cosh(distance) - 1.0) > grid->reach;
}

void pz_grid_fit(pz_lab_grid *grid, const pz_group *group, const pz_tally *tally) {
    grid->group = group;
    grid->tally = tally;
    grid->refinement = pz_level_factor(group->radial_level);
    choose_azimuths(grid);
    choose_panels(grid);
    find_reach(grid);
}

size_t pz_grid_pT_count(const pz_lab_grid *grid) {
    return grid->batch->precision.paper ? PZ_PAPER_ORDER : grid->rho.count;
}

pz_rule_node pz_grid_pT_at(const pz_lab_grid *grid, pz_rule_node rho) {
    const double mass = grid->tally->mass, pT = mass * sinh(rho.x);
    return (pz_rule_node){pT, rho.weight * pT * sqrt(mass * mass + pT * pT)};
}

pz_rule_node pz_grid_pT_node(const pz_lab_grid *grid, size_t i) {
    if (!grid->batch->precision.paper)
        return pz_grid_pT_at(grid, pz_composite_node(&grid->rho, i));
    const double x = grid->paper_rule.x[i]; /* the paper's Table 1 */
    return (pz_rule_node){sqrt((1.0 + x) / (1.0 - x)),
                          grid->paper_rule.weight[i] / ((1.0 - x) * (1.0 - x))};
}

pz_composite pz_grid_y_rule(const pz_lab_grid *grid, double low, double high) {
    return pz_composite_rule(&grid->y_rule, low, high, Y_STEP / grid->refinement);
}

pz_status pz_queue_open(pz_queue *queue, const pz_lab_grid *grid, size_t stride, pz_use_rows *use,
                        void *context, pz_error *err) {
    const size_t runs = grid->batch->spin ? 4 : 1;
    *queue = (pz_queue){.grid = grid,
                        .use = use,
                        .context = context,
                        .stride = stride,
                        .with_spin = runs > 1,
                        .values = malloc(runs * sizeof(double) * PZ_QUEUE_ROWS * PZ_MAX_AZIMUTHS)};
    return queue->values ? PZ_OK : pz_out_of_memory(err);
}

void pz_queue_close(pz_queue *queue) {
    free(queue->values);
}

pz_status pz_queue_push(pz_queue *queue, pz_grid_row row, pz_error *err) {
    queue->rows[queue->count++] = row;
    /* The rows of a stride share their y and have rising pT, so all are empty if the first is. */
    if (queue->count % queue->stride == 0 &&
        is_empty(queue->grid, &queue->rows[queue->count - queue->stride]))
        queue->count -= queue->stride;
    return queue->count == PZ_QUEUE_ROWS ? pz_queue_flush(queue, err) : PZ_OK;
}

pz_status pz_queue_flush(pz_queue *queue, pz_error *err) {
    const size_t count = queue->count;
    if (count == 0)
        return PZ_OK;
    float pT[PZ_QUEUE_ROWS], exp_y[PZ_QUEUE_ROWS];
    for (size_t i = 0; i < count; i++) {
        pT[i] = (float)queue->rows[i].pT;
        exp_y[i] = (float)exp(queue->rows[i].y);
    }
    const pz_lab_grid *grid = queue->grid;
    pz_batch *batch = grid->batch;
    const pz_layout *layout = grid->tally->layout;
    const double reach = batch->precision.reach;
    const pz_grid_job job = {.work = grid->group->work,
                             .row_count = count,
                             .pT = pT,
                             .exp_y = exp_y,
                             .azimuth_count = grid->azimuths.count,
                             .cos_phi = grid->azimuths.cos_phi,
                             .sin_phi = grid->azimuths.sin_phi,
                             .cutoff = cutoff_of(grid),
                             .boost_invariant = layout->boost_invariant,
                             .reach = (float)reach,
                             .paper_nodes = batch->precision.paper ? grid->paper_nodes : NULL,
                             .spin = queue->with_spin ? batch->spin : NULL};
    const pz_group *group = grid->group;
    if (!group->evaluate)
        PZ_TRY(pz_batch_grid(batch, &job, queue->values, err));
    for (size_t i = 0; group->evaluate && i < count; i++)
        group->evaluate(group->context, &queue->rows[i], &grid->azimuths,
                        queue->values + i * job.azimuth_count);
    queue->count = 0;
    for (size_t i = 0; i < count && job.spin; i++) {
        pz_grid_row *row = &queue->rows[i];
        double *spin = queue->values + pz_spin_offset(&job, i);
        pz_spin_row_to_rest(grid->tally, &grid->azimuths, row->pT, row->y, spin);
        row->spin = spin;
    }
    for (size_t i = 0; i < count; i += queue->stride)
        PZ_TRY(queue->use(queue->context, &queue->rows[i], queue->values + i * job.azimuth_count,
                          err));
    return PZ_OK;
}
