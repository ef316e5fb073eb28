/* The back end sums the cells at rows of given pT and y. Here rows are chosen, and their sums
 * tallied.
 *
 * Integrals over pT use Gauss panels in rho = asinh(pT/m), in which flow shifts a spectrum and does
 * not narrow it. The logarithm of the spectrum is so smooth in rho that a panel's rows usually give
 * the tables against pT as well. Where their highest Legendre coefficients say otherwise, the
 * panel is cut in three, and failing that those tables get rows of their own. */
#include "core/integrate/grid.h"

#include "core/base/memory.h"
#include "core/integrate/cloud_point.h"

#include <stdlib.h>

enum { QUEUE_ROWS = 512, ORDER = PZ_PANEL_ORDER };

/* The widest parts of a bin that its Gauss rules get on the coarsest grid. */
static const double PT_STEP = 0.06, Y_STEP = 0.5;

typedef struct {
    double pT, y;
    double weight; /* of its y, or all of it */
    size_t slice, entry;
} row;

typedef struct queue queue;
struct queue {
    size_t count;
    row rows[QUEUE_ROWS];
    double *values; /* at each azimuth of each row */
    size_t stride;  /* `use` takes this many rows at a time */
    pz_status (*use)(pz_grid_space *space, const row *rows, const double *values, pz_error *err);
};

/* A node of the tables against pT. */
typedef struct {
    double pT, weight;
    size_t entry;
    double position; /* in rho, in panels; negative if it can only have a row of its own */
} target;

struct pz_grid_space {
    const pz_batch *batch;
    pz_gauss panel_rule, pT_rule, y_rule, paper_rule;
    double tail_weights[2][ORDER];
    float paper_nodes[PZ_PAPER_ORDER];
    queue panels, thirds, at_pT, at_eta;

    /* Of the group in hand. */
    const pz_group *group;
    const pz_tally *tally;
    double refinement;
    pz_azimuths azimuths;
    pz_composite rho;
    target *targets;
    size_t target_count, target_capacity;
};

static pz_status flush(pz_grid_space *space, queue *q, pz_error *err) {
    const pz_batch *batch = space->batch;
    const pz_layout *layout = space->tally->layout;
    const size_t count = q->count, azimuths = space->azimuths.count;
    if (count == 0)
        return PZ_OK;
    float pT[QUEUE_ROWS], exp_y[QUEUE_ROWS];
    const double reach = batch->precision.reach;
    const pz_grid_job job = {
        .work = space->group->work,
        .row_count = count,
        .pT = pT,
        .exp_y = exp_y,
        .azimuth_count = azimuths,
        .cos_phi = space->azimuths.cos_phi,
        .sin_phi = space->azimuths.sin_phi,
        .cutoff = layout->axes[PZ_AXIS_Y].edges ? (float)(0.5 * reach * reach + 5.0) : INFINITY,
        .boost_invariant = layout->boost_invariant,
        .reach = (float)reach,
        .paper_nodes = batch->precision.paper ? space->paper_nodes : NULL};
    for (size_t i = 0; i < job.row_count; i++) {
        const row *r = &q->rows[i];
        pT[i] = (float)r->pT;
        exp_y[i] = (float)exp(r->y);
    }
    PZ_TRY(batch->backend->grid(batch->backend_state, &job, q->values, err));
    q->count = 0;
    for (size_t i = 0; i < count; i += q->stride)
        PZ_TRY(q->use(space, &q->rows[i], q->values + i * azimuths, err));
    return PZ_OK;
}

static pz_status push(pz_grid_space *space, queue *q, row r, pz_error *err) {
    q->rows[q->count++] = r;
    return q->count == QUEUE_ROWS ? flush(space, q, err) : PZ_OK;
}

static pz_status use_at_pT(pz_grid_space *space, const row *r, const double *values,
                           pz_error *err) {
    (void)err;
    const pz_phi_moments moments = pz_azimuth_moments(&space->azimuths, values);
    pz_tally_at_pT(space->tally, r->slice, r->entry, r->weight, &moments);
    return PZ_OK;
}

static pz_status use_at_eta(pz_grid_space *space, const row *r, const double *values,
                            pz_error *err) {
    (void)err;
    space->tally->sums[space->tally->layout->offset[PZ_TABLE_ETA] + r->entry] +=
        r->weight * pz_azimuth_integral(&space->azimuths, values);
    return PZ_OK;
}

/* From a node in rho to one for the integral over pT dpT. */
static pz_node pT_at(const pz_grid_space *space, pz_node rho) {
    const double mass = space->tally->mass, pT = mass * sinh(rho.x);
    return (pz_node){pT, rho.weight * pT * sqrt(mass * mass + pT * pT)};
}

static size_t pT_node_count(const pz_grid_space *space) {
    return space->batch->precision.paper ? PZ_PAPER_ORDER : space->rho.count;
}

static pz_node pT_node(const pz_grid_space *space, size_t i) {
    if (!space->batch->precision.paper)
        return pT_at(space, pz_composite_node(&space->rho, i));
    const double x = space->paper_rule.x[i]; /* tab:momentum_table */
    return (pz_node){sqrt((1.0 + x) / (1.0 - x)),
                     space->paper_rule.weight[i] / ((1.0 - x) * (1.0 - x))};
}

/* Bins of eta have a kink in pT, at the window's edge, which takes finer nodes than a panel's. */
static void tally_invariant_eta(const pz_grid_space *space, size_t first_node,
                                const double totals[ORDER]) {
    const pz_tally *tally = space->tally;
    if (space->batch->precision.paper || !tally->layout->axes[PZ_AXIS_ETA].edges) {
        for (size_t j = 0; j < ORDER; j++) {
            const pz_node node = pT_node(space, first_node + j);
            pz_tally_invariant_eta(tally, node.x, node.weight * totals[j]);
        }
        return;
    }
    double density[ORDER], lagrange[ORDER];
    for (size_t j = 0; j < ORDER; j++)
        density[j] =
            totals[j] * pT_node(space, first_node + j).weight / space->panel_rule.weight[j];
    const size_t panel = first_node / ORDER;
    const pz_composite finer = pz_composite_rule(&space->y_rule, -1.0, 1.0, panel ? 0.5 : 0.0625);
    for (size_t i = 0; i < finer.count; i++) {
        const pz_node node = pz_composite_node(&finer, i);
        const double rho = space->rho.width * (panel + 0.5 * (1.0 + node.x));
        pz_lagrange_weights(&space->panel_rule, node.x, lagrange);
        double sum = 0.0;
        for (size_t j = 0; j < ORDER; j++)
            sum += lagrange[j] * density[j];
        pz_tally_invariant_eta(tally, tally->mass * sinh(rho), node.weight * sum);
    }
}

/* Gives the logarithm of each row's first moment and the others' ratios to it, and says whether
 * those can be interpolated. The groups' errors add at random, so a minor one may have more. */
static bool make_smooth(const pz_grid_space *space, const double *values,
                        pz_phi_moments moments[ORDER]) {
    for (size_t j = 0; j < ORDER; j++) {
        moments[j] = pz_azimuth_moments(&space->azimuths, values + j * space->azimuths.count);
        const double total = moments[j].of[0];
        if (!(total > 1e-290))
            return false;
        for (int k = 1; k < PZ_PHI_MOMENTS; k++)
            moments[j].of[k] /= total;
        moments[j].of[0] = log(total);
    }
    const double tolerance =
        space->batch->precision.tolerance / sqrt(fmax(space->group->share, 0.01));
    for (int k = 0; k < PZ_PHI_MOMENTS; k++) {
        double last = 0.0, before = 0.0;
        for (int j = 0; j < ORDER; j++) {
            last += space->tail_weights[0][j] * moments[j].of[k];
            before += space->tail_weights[1][j] * moments[j].of[k];
        }
        if (!(fabs(last) + 0.1 * fabs(before) <= tolerance))
            return false;
    }
    return true;
}

/* At x, from -1 to 1 across the rows that gave `smooth`. */
static void interpolate(const pz_grid_space *space, const row *line, const target *t, double x,
                        const pz_phi_moments smooth[ORDER]) {
    double lagrange[ORDER];
    pz_lagrange_weights(&space->panel_rule, x, lagrange);
    pz_phi_moments moments = {{0.0}};
    for (int j = 0; j < ORDER; j++)
        for (int k = 0; k < PZ_PHI_MOMENTS; k++)
            moments.of[k] += lagrange[j] * smooth[j].of[k];
    const double total = exp(moments.of[0]);
    moments.of[0] = 1.0;
    pz_tally_at_pT(space->tally, line->slice, t->entry, line->weight * t->weight * total, &moments);
}

static pz_status push_target(pz_grid_space *space, const row *line, const target *t,
                             pz_error *err) {
    return push(space, &space->at_pT,
                (row){t->pT, line->y, line->weight * t->weight, line->slice, t->entry}, err);
}

static bool lies_in(const target *t, size_t part, int parts) {
    return t->position >= 0.0 && (size_t)(t->position * parts) == part;
}

static size_t targets_in(const pz_grid_space *space, size_t part, int parts) {
    size_t count = 0;
    for (size_t i = 0; i < space->target_count; i++)
        count += lies_in(&space->targets[i], part, parts);
    return count;
}

/* Serves the targets in one of the `parts` parts of each panel, counted from rho = 0. */
static pz_status serve_targets(pz_grid_space *space, const row *line, size_t part, int parts,
                               const pz_phi_moments *smooth, pz_error *err) {
    for (const target *t = space->targets; t < space->targets + space->target_count; t++)
        if (lies_in(t, part, parts) && smooth)
            interpolate(space, line, t, 2.0 * (t->position * parts - part) - 1.0, smooth);
        else if (lies_in(t, part, parts))
            PZ_TRY(push_target(space, line, t, err));
    return PZ_OK;
}

/* The `entry` of these rows is the number of their third. */
static pz_status use_third(pz_grid_space *space, const row *rows, const double *values,
                           pz_error *err) {
    pz_phi_moments moments[ORDER];
    const bool smooth = make_smooth(space, values, moments);
    return serve_targets(space, rows, rows->entry, 3, smooth ? moments : NULL, err);
}

/* A third of a panel that was not smooth gets a rule of its own if that saves rows. */
static pz_status push_third(pz_grid_space *space, const row *line, size_t third, pz_error *err) {
    if (targets_in(space, third, 3) < 3 * ORDER / 2)
        return serve_targets(space, line, third, 3, NULL, err);
    for (size_t j = 0; j < ORDER; j++) {
        const double rho = space->rho.width * (third + 0.5 * (1.0 + space->panel_rule.x[j])) / 3.0;
        PZ_TRY(push(
            space, &space->thirds,
            (row){space->tally->mass * sinh(rho), line->y, line->weight, line->slice, third}, err));
    }
    return PZ_OK;
}

/* The `entry` of a panel's row is its number as a pT node. */
static void integrate_panel(const pz_grid_space *space, const row *rows, const double *values) {
    const size_t azimuths = space->azimuths.count;
    double totals[ORDER], sums[PZ_MAX_AZIMUTHS], pT_sum = 0.0;
    memset(sums, 0, azimuths * sizeof *sums);
    for (size_t j = 0; j < ORDER; j++, values += azimuths) {
        const pz_node node = pT_node(space, rows[j].entry);
        totals[j] = pz_azimuth_integral(&space->azimuths, values);
        pT_sum += node.weight * node.x * totals[j];
        for (size_t a = 0; a < azimuths; a++)
            sums[a] += node.weight * values[a];
    }
    const pz_phi_moments moments = pz_azimuth_moments(&space->azimuths, sums);
    pz_tally_integrated(space->tally, rows->slice, rows->weight, &moments, pT_sum);
    if (space->tally->layout->boost_invariant)
        tally_invariant_eta(space, rows->entry, totals);
}

static pz_status use_panel(pz_grid_space *space, const row *rows, const double *values,
                           pz_error *err) {
    integrate_panel(space, rows, values);
    const size_t panel = rows->entry / ORDER;
    pz_phi_moments moments[ORDER];
    if (targets_in(space, panel, 1) == 0)
        return PZ_OK;
    if (make_smooth(space, values, moments))
        return serve_targets(space, rows, panel, 1, moments, err);
    for (size_t third = 3 * panel; third < 3 * panel + 3; third++)
        PZ_TRY(push_third(space, rows, third, err));
    return PZ_OK;
}

/* All rows at one rapidity. */
static pz_status push_line(pz_grid_space *space, row line, pz_error *err) {
    for (size_t i = 0; !space->group->only_at_pT && i < pT_node_count(space); i++)
        PZ_TRY(push(space, &space->panels,
                    (row){pT_node(space, i).x, line.y, line.weight, line.slice, i}, err));
    for (size_t i = 0; i < space->target_count; i++)
        if (space->targets[i].position < 0.0)
            PZ_TRY(push_target(space, &line, &space->targets[i], err));
    return PZ_OK;
}

static pz_status push_slice(pz_grid_space *space, size_t slice, pz_error *err) {
    const pz_layout *layout = space->tally->layout;
    const pz_axis *y = &layout->axes[PZ_AXIS_SLICE];
    if (layout->boost_invariant || !y->edges)
        return push_line(space, (row){.y = y->points[slice], .weight = 1.0, .slice = slice}, err);
    const pz_composite rule = pz_composite_rule(&space->y_rule, y->edges[slice],
                                                y->edges[slice + 1], Y_STEP / space->refinement);
    for (size_t i = 0; i < rule.count; i++) {
        const pz_node node = pz_composite_node(&rule, i);
        PZ_TRY(push_line(space, (row){.y = node.x, .weight = node.weight, .slice = slice}, err));
    }
    return PZ_OK;
}

/* 3+1D: the rows of one entry of dN/deta at one pT. */
static pz_status push_eta_rows(pz_grid_space *space, size_t entry, pz_node pT, pz_error *err) {
    const pz_layout *layout = space->tally->layout;
    const pz_axis *eta = &layout->axes[PZ_AXIS_ETA];
    const double mass = space->tally->mass;
    if (!eta->edges) {
        const double y = pz_rapidity_within(layout, mass, pT.x, eta->points[entry]);
        const double slope = pz_rapidity_slope(mass, pT.x, eta->points[entry]);
        return push(space, &space->at_eta, (row){pT.x, y, pT.weight * slope, 0, entry}, err);
    }
    const pz_composite rule = pz_composite_rule(
        &space->y_rule, pz_rapidity_within(layout, mass, pT.x, eta->edges[entry]),
        pz_rapidity_within(layout, mass, pT.x, eta->edges[entry + 1]), Y_STEP / space->refinement);
    for (size_t i = 0; i < rule.count; i++) {
        const pz_node y = pz_composite_node(&rule, i);
        PZ_TRY(push(space, &space->at_eta, (row){pT.x, y.x, pT.weight * y.weight, 0, entry}, err));
    }
    return PZ_OK;
}

/* At fixed eta, y goes as the logarithm of a low pT, so the first panel is graded towards 0. */
static pz_status push_eta(pz_grid_space *space, size_t entry, pz_error *err) {
    const bool graded = !space->batch->precision.paper;
    for (size_t i = graded ? ORDER : 0; i < pT_node_count(space); i++)
        PZ_TRY(push_eta_rows(space, entry, pT_node(space, i), err));
    static const double edges[] = {0.0, 1.0 / 25, 1.0 / 5, 1.0};
    for (size_t k = 0; graded && k + 1 < PZ_LENGTH(edges); k++) {
        const double width = space->rho.width;
        const pz_composite part =
            pz_composite_rule(&space->panel_rule, edges[k] * width, edges[k + 1] * width, width);
        for (size_t i = 0; i < part.count; i++)
            PZ_TRY(push_eta_rows(space, entry, pT_at(space, pz_composite_node(&part, i)), err));
    }
    return PZ_OK;
}

/* Panels of some three thermal widths, as far as the group's cells emit. */
static void choose_panels(pz_grid_space *space) {
    const pz_precision *precision = &space->batch->precision;
    const pz_work *work = &space->group->work;
    const double mass = space->tally->mass;
    const float kinetic = (float)(0.5 * precision->reach * precision->reach + 5.0);
    float flow = 0.0F, K = 0.0F, stretch = 0.0F;
    for (const pz_item *item = work->items; item < work->items + work->item_count; item++) {
        const pz_emitter *e = &work->emitters[item->emitter];
        flow = pz_maxf(flow, e->u_T);
        K = pz_maxf(K, (kinetic + item->depth) * e->T);
        stretch = pz_maxf(stretch, e->most);
    }
    const double end = asinhf(flow) + asinh(stretch * sqrt(K * (K + 2.0 * mass)) / mass);
    const double width = precision->panel * fmin(sqrt(1.0 / mass), 1.0) / space->refinement;
    space->rho = pz_composite_rule(&space->panel_rule, 0.0, width * ceil(end / width), width);
}

static pz_status add_target(pz_grid_space *space, size_t entry, double pT, double weight,
                            pz_error *err) {
    PZ_TRY(pz_grow(&space->targets, &space->target_capacity, space->target_count + 1,
                   sizeof(target), err));
    const double position = asinh(pT / space->tally->mass) / space->rho.width;
    const bool in_panel = !space->batch->precision.paper && !space->group->only_at_pT &&
                          position * ORDER < (double)space->rho.count - 1e-6;
    space->targets[space->target_count++] = (target){pT, weight, entry, in_panel ? position : -1.0};
    return PZ_OK;
}

static pz_status choose_targets(pz_grid_space *space, pz_error *err) {
    const pz_axis *pT = &space->tally->layout->axes[PZ_AXIS_PT];
    space->target_count = 0;
    for (size_t entry = 0; entry < pT->count; entry++) {
        if (!pT->edges) {
            PZ_TRY(add_target(space, entry, pT->points[entry], 1.0, err));
            continue;
        }
        const pz_composite rule = pz_composite_rule(
            &space->pT_rule, pT->edges[entry], pT->edges[entry + 1], PT_STEP / space->refinement);
        for (size_t i = 0; i < rule.count; i++) {
            const pz_node node = pz_composite_node(&rule, i);
            PZ_TRY(add_target(space, entry, node.x, node.x * node.weight, err));
        }
    }
    return PZ_OK;
}

/* Batches take their offsets in phi from the golden sequence, which spreads them evenly. */
static void choose_azimuths(pz_grid_space *space) {
    const pz_batch *batch = space->batch;
    const uint32_t offset =
        (uint32_t)batch->number * 0x9e3779b9U + pz_mix_bits(batch->precision.seed + 1U);
    const size_t count = (size_t)PZ_AZIMUTH_BLOCK * pz_level_factor(space->group->azimuth_level);
    if (batch->precision.paper)
        pz_paper_azimuths(&space->paper_rule, &space->azimuths);
    else
        pz_uniform_azimuths(count, offset * 0x1p-32, &space->azimuths);
}

pz_status pz_integrate_group(pz_grid_space *space, const pz_group *group, const pz_tally *tally,
                             pz_error *err) {
    const pz_layout *layout = tally->layout;
    space->group = group;
    space->tally = tally;
    space->refinement = pz_level_factor(group->radial_level);
    choose_azimuths(space);
    choose_panels(space);
    PZ_TRY(choose_targets(space, err));

    for (size_t slice = 0; slice < layout->axes[PZ_AXIS_SLICE].count; slice++)
        PZ_TRY(push_slice(space, slice, err));
    if (!layout->boost_invariant && !group->only_at_pT)
        for (size_t entry = 0; entry < layout->axes[PZ_AXIS_ETA].count; entry++)
            PZ_TRY(push_eta(space, entry, err));
    PZ_TRY(flush(space, &space->panels, err));
    PZ_TRY(flush(space, &space->thirds, err));
    PZ_TRY(flush(space, &space->at_pT, err));
    return flush(space, &space->at_eta, err);
}

/* eq:rapidity_grid */
static void set_paper_nodes(const pz_gauss *rule, float *nodes) {
    for (ptrdiff_t j = 0; j < PZ_PAPER_ORDER / 2; j++) {
        const double x = -rule->x[j], gap = 1.0 - x * x;
        nodes[2 * j] = (float)asinh(x / gap);
        nodes[2 * j + 1] = (float)(rule->weight[j] * (1.0 + x * x) / (gap * sqrt(gap + pow(x, 4))));
    }
}

pz_status pz_grid_space_create(const pz_batch *batch, pz_grid_space **out, pz_error *err) {
    pz_grid_space *space = *out = calloc(1, sizeof *space);
    if (!space)
        return pz_out_of_memory(err);
    space->batch = batch;
    space->panel_rule = pz_gauss_rule(ORDER);
    space->pT_rule = pz_gauss_rule(2 + batch->precision.extra_order);
    space->y_rule = pz_gauss_rule(4 + batch->precision.extra_order);
    space->paper_rule = pz_gauss_rule(PZ_PAPER_ORDER);
    pz_tail_weights(&space->panel_rule, space->tail_weights);
    set_paper_nodes(&space->paper_rule, space->paper_nodes);

    const size_t size = sizeof(double) * QUEUE_ROWS * PZ_MAX_AZIMUTHS;
    space->panels = (queue){.values = malloc(size), .stride = ORDER, .use = use_panel};
    space->thirds = (queue){.values = malloc(size), .stride = ORDER, .use = use_third};
    space->at_pT = (queue){.values = malloc(size), .stride = 1, .use = use_at_pT};
    space->at_eta = (queue){.values = malloc(size), .stride = 1, .use = use_at_eta};
    if (!space->panels.values || !space->thirds.values || !space->at_pT.values ||
        !space->at_eta.values)
        return pz_out_of_memory(err);
    return PZ_OK;
}

void pz_grid_space_free(pz_grid_space *space) {
    if (!space)
        return;
    free(space->panels.values);
    free(space->thirds.values);
    free(space->at_pT.values);
    free(space->at_eta.values);
    free(space->targets);
    free(space);
}
