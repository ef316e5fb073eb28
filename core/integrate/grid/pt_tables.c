#include "core/integrate/grid/pt_tables.h"

#include "core/base/memory.h"

#include <stdlib.h>

enum { ORDER = PZ_PANEL_ORDER };

/* The widest part of a bin that one Gauss rule gets on the coarsest grid, in GeV. */
static const double PT_STEP = 0.06;

static pz_status add_target(pz_pT_tables *tables, size_t entry, double pT, double weight,
                            pz_error *err) {
    const pz_lab_grid *grid = tables->grid;
    PZ_TRY(pz_grow(&tables->targets, &tables->target_capacity, tables->target_count + 1,
                   sizeof(pz_pT_target), err));
    const double position = asinh(pT / grid->tally->mass) / grid->rho.width;
    const bool in_panel = !grid->batch->precision.paper && !grid->group->only_at_pT &&
                          position * ORDER < (double)grid->rho.count - 1e-6;
    tables->targets[tables->target_count++] =
        (pz_pT_target){pT, weight, entry, in_panel ? position : -1.0};
    return PZ_OK;
}

pz_status pz_pT_tables_begin(pz_pT_tables *tables, pz_error *err) {
    const pz_axis *pT = &tables->grid->tally->layout->axes[PZ_AXIS_PT];
    const double step = PT_STEP / tables->grid->refinement;
    tables->target_count = 0;
    for (size_t entry = 0; entry < pT->count; entry++) {
        if (!pT->edges) {
            PZ_TRY(add_target(tables, entry, pT->points[entry], 1.0, err));
            continue;
        }
        const pz_composite rule =
            pz_composite_rule(&tables->bin_rule, pT->edges[entry], pT->edges[entry + 1], step);
        for (size_t i = 0; i < rule.count; i++) {
            const pz_rule_node node = pz_composite_node(&rule, i);
            PZ_TRY(add_target(tables, entry, node.x, node.x * node.weight, err));
        }
    }
    return PZ_OK;
}

static pz_status push_single(pz_pT_tables *tables, const pz_grid_row *line, const pz_pT_target *t,
                             pz_error *err) {
    const pz_grid_row row = {t->pT, line->y, line->weight * t->weight, line->slice, t->entry, NULL};
    return pz_queue_push(&tables->singles, row, err);
}

static pz_status use_single(void *context, const pz_grid_row *row, const double *values,
                            pz_error *err) {
    (void)err;
    const pz_lab_grid *grid = ((const pz_pT_tables *)context)->grid;
    const pz_phi_moments moments = pz_azimuth_moments(&grid->azimuths, values);
    pz_tally_at_pT(grid->tally, row->slice, row->entry, row->weight, &moments);
    if (row->spin) {
        const pz_spin_moments spin = pz_spin_moments_of(&grid->azimuths, row->spin);
        pz_tally_spin_at_pT(grid->tally, row->slice, row->entry, row->weight, &spin);
    }
    return PZ_OK;
}

pz_status pz_pT_tables_add_line(pz_pT_tables *tables, const pz_grid_row *line, pz_error *err) {
    for (size_t i = 0; i < tables->target_count; i++)
        if (tables->targets[i].position < 0.0)
            PZ_TRY(push_single(tables, line, &tables->targets[i], err));
    return PZ_OK;
}

/* What is interpolated between the rows of a panel. */
typedef struct {
    pz_phi_moments moments[ORDER];
    pz_spin_moments spin[ORDER]; /* These are ratios to the first moment too. */
} smooth_rows;

/* Cells with steep gradients can make the spin rough where the spectrum is smooth. Its tolerance is
 * relative to its own size, and twice that of the spectrum. */
static bool is_spin_smooth(const pz_tail *tail, const pz_spin_moments spin[ORDER],
                           double tolerance) {
    double size = 1e-6, roughness = 0.0;
    for (int k = 0; k < PZ_SPIN_MOMENTS; k++) {
        double moment[ORDER];
        for (int j = 0; j < ORDER; j++) {
            moment[j] = spin[j].of[k];
            size = fmax(size, fabs(moment[j]));
        }
        roughness = fmax(roughness, pz_roughness(tail, moment));
    }
    return roughness <= 2.0 * tolerance * size;
}

/* Fills `smooth` with what is to be interpolated: the logarithm of each row's integral over phi,
 * and the other moments divided by that integral. Returns whether they are smooth enough. A group
 * with a small share of the surface may have a larger error. */
static bool make_smooth(const pz_pT_tables *tables, const pz_grid_row *rows, const double *values,
                        smooth_rows *smooth) {
    pz_phi_moments *moments = smooth->moments;
    const pz_lab_grid *grid = tables->grid;
    for (size_t j = 0; j < ORDER; j++) {
        moments[j] = pz_azimuth_moments(&grid->azimuths, values + j * grid->azimuths.count);
        const double total = moments[j].of[0];
        if (!(total > 1e-290))
            return false;
        for (int k = 1; k < PZ_PHI_MOMENTS; k++)
            moments[j].of[k] /= total;
        moments[j].of[0] = log(total);
        if (!rows->spin)
            continue;
        smooth->spin[j] = pz_spin_moments_of(&grid->azimuths, rows[j].spin);
        for (int k = 0; k < PZ_SPIN_MOMENTS; k++)
            smooth->spin[j].of[k] /= total;
    }
    const double tolerance =
        grid->batch->precision.tolerance / sqrt(fmax(grid->group->share, 0.01));
    for (int k = 0; k < PZ_PHI_MOMENTS; k++) {
        double moment[ORDER];
        for (int j = 0; j < ORDER; j++)
            moment[j] = moments[j].of[k];
        if (!(pz_roughness(&tables->tail, moment) <= tolerance))
            return false;
    }
    return !rows->spin || is_spin_smooth(&tables->tail, smooth->spin, tolerance);
}

/* The target lies at x, which runs from -1 to 1 across the rows that gave `smooth`. */
static void interpolate(const pz_lab_grid *grid, const pz_grid_row *line, const pz_pT_target *t,
                        double x, const smooth_rows *smooth) {
    double lagrange[ORDER];
    pz_lagrange_weights(&grid->panel_rule, x, lagrange);
    pz_phi_moments moments = {{0.0}};
    for (int j = 0; j < ORDER; j++)
        for (int k = 0; k < PZ_PHI_MOMENTS; k++)
            moments.of[k] += lagrange[j] * smooth->moments[j].of[k];
    const double total = exp(moments.of[0]);
    moments.of[0] = 1.0;
    pz_tally_at_pT(grid->tally, line->slice, t->entry, line->weight * t->weight * total, &moments);
    for (int j = 0; j < ORDER && line->spin; j++)
        pz_tally_spin_at_pT(grid->tally, line->slice, t->entry,
                            line->weight * t->weight * total * lagrange[j], &smooth->spin[j]);
}

/* Each panel is cut into `parts` parts, and `part` counts them from rho = 0. */
static bool lies_in(const pz_pT_target *t, size_t part, int parts) {
    return t->position >= 0.0 && (size_t)(t->position * parts) == part;
}

static size_t targets_in(const pz_pT_tables *tables, size_t part, int parts) {
    size_t count = 0;
    for (size_t i = 0; i < tables->target_count; i++)
        count += lies_in(&tables->targets[i], part, parts);
    return count;
}

/* Interpolates to the targets in a part. If `smooth` is NULL, each gets a row of its own instead.
 */
static pz_status serve_targets(pz_pT_tables *tables, const pz_grid_row *line, size_t part,
                               int parts, const smooth_rows *smooth, pz_error *err) {
    for (const pz_pT_target *t = tables->targets; t < tables->targets + tables->target_count; t++)
        if (lies_in(t, part, parts) && smooth)
            interpolate(tables->grid, line, t, 2.0 * (t->position * parts - part) - 1.0, smooth);
        else if (lies_in(t, part, parts))
            PZ_TRY(push_single(tables, line, t, err));
    return PZ_OK;
}

/* A third of a panel gets eight nodes if it has many more targets than that. The `entry` of their
 * rows is the third's index. */
static pz_status push_third(pz_pT_tables *tables, const pz_grid_row *line, size_t third,
                            pz_error *err) {
    const pz_lab_grid *grid = tables->grid;
    if (targets_in(tables, third, 3) < 3 * ORDER / 2)
        return serve_targets(tables, line, third, 3, NULL, err);
    for (size_t j = 0; j < ORDER; j++) {
        const double rho = grid->rho.width * (third + 0.5 * (1.0 + grid->panel_rule.x[j])) / 3.0;
        const pz_grid_row row = {
            grid->tally->mass * sinh(rho), line->y, line->weight, line->slice, third, NULL};
        PZ_TRY(pz_queue_push(&tables->thirds, row, err));
    }
    return PZ_OK;
}

static pz_status use_third(void *context, const pz_grid_row *rows, const double *values,
                           pz_error *err) {
    smooth_rows moments;
    const bool smooth = make_smooth(context, rows, values, &moments);
    return serve_targets(context, rows, rows->entry, 3, smooth ? &moments : NULL, err);
}

pz_status pz_pT_tables_add_panel(pz_pT_tables *tables, const pz_grid_row *rows,
                                 const double *values, pz_error *err) {
    const size_t panel = rows->entry / ORDER;
    smooth_rows moments;
    if (targets_in(tables, panel, 1) == 0)
        return PZ_OK;
    if (make_smooth(tables, rows, values, &moments))
        return serve_targets(tables, rows, panel, 1, &moments, err);
    for (size_t third = 3 * panel; third < 3 * panel + 3; third++)
        PZ_TRY(push_third(tables, rows, third, err));
    return PZ_OK;
}

pz_status pz_pT_tables_flush(pz_pT_tables *tables, pz_error *err) {
    PZ_TRY(pz_queue_flush(&tables->thirds, err));
    return pz_queue_flush(&tables->singles, err);
}

pz_status pz_pT_tables_open(pz_pT_tables *tables, const pz_lab_grid *grid, pz_error *err) {
    tables->grid = grid;
    tables->bin_rule = pz_gauss_rule(2 + grid->batch->precision.extra_order);
    tables->tail = pz_tail_of(&grid->panel_rule);
    PZ_TRY(pz_queue_open(&tables->thirds, grid, ORDER, use_third, tables, err));
    return pz_queue_open(&tables->singles, grid, 1, use_single, tables, err);
}

void pz_pT_tables_close(pz_pT_tables *tables) {
    pz_queue_close(&tables->thirds);
    pz_queue_close(&tables->singles);
    free(tables->targets);
}
