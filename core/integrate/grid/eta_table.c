#include "core/integrate/grid/eta_table.h"

#include "core/base/memory.h"

enum { ORDER = PZ_PANEL_ORDER, MOST_STRETCHES = 128 };

/* The integrand has a kink in rho where the edge of a bin in eta crosses the window +-y_max.
 * Returns the first such rho after `from`, or `to` if there is none before it. */
static double next_kink(const pz_layout *layout, double from, double to) {
    const pz_axis *eta = &layout->axes[PZ_AXIS_ETA];
    for (size_t i = 0; i <= eta->count; i++)
        if (fabs(eta->edges[i]) > layout->y_high) {
            const double rho = atanh(sinh(layout->y_high) / sinh(fabs(eta->edges[i])));
            to = rho > from && rho < to ? rho : to;
        }
    return to;
}

/* Integrates between two values of rho within a panel. `density` is dN/(dy drho) at the panel's
 * nodes. At a fixed eta, y varies as the logarithm of a low pT, so the first panel takes short
 * steps.
 */
static void add_stretch(const pz_lab_grid *grid, size_t panel, const double density[ORDER],
                        double from, double to) {
    const double width = grid->rho.width;
    const pz_composite rule = pz_composite_rule(&grid->y_rule, from, to, width / (panel ? 4 : 32));
    for (size_t i = 0; i < rule.count; i++) {
        const pz_rule_node rho = pz_composite_node(&rule, i);
        double lagrange[ORDER], sum = 0.0;
        pz_lagrange_weights(&grid->panel_rule, 2.0 * (rho.x / width - panel) - 1.0, lagrange);
        for (size_t j = 0; j < ORDER; j++)
            sum += lagrange[j] * density[j];
        pz_tally_invariant_eta(grid->tally, grid->tally->mass * sinh(rho.x), rho.weight * sum);
    }
}

void pz_eta_table_add_panel(const pz_lab_grid *grid, size_t panel, const double totals[ORDER]) {
    const pz_layout *layout = grid->tally->layout;
    if (grid->batch->precision.paper || !layout->axes[PZ_AXIS_ETA].edges) {
        for (size_t j = 0; j < ORDER; j++) {
            const pz_rule_node node = pz_grid_pT_node(grid, panel * ORDER + j);
            pz_tally_invariant_eta(grid->tally, node.x, node.weight * totals[j]);
        }
        return;
    }
    double density[ORDER];
    for (size_t j = 0; j < ORDER; j++) {
        const pz_rule_node rho = {pz_composite_node(&grid->rho, panel * ORDER + j).x, 1.0};
        density[j] = totals[j] * pz_grid_pT_at(grid, rho).weight;
    }
    const double end = grid->rho.width * (panel + 1);
    for (double from = grid->rho.width * panel; from < end;) {
        const double least = from + grid->rho.width / MOST_STRETCHES;
        const double to = fmin(fmax(next_kink(layout, from, end), least), end);
        add_stretch(grid, panel, density, from, to);
        from = to;
    }
}

static pz_status use_row(void *context, const pz_grid_row *row, const double *values,
                         pz_error *err) {
    (void)err;
    const pz_lab_grid *grid = context;
    grid->tally->sums[grid->tally->layout->offset[PZ_TABLE_ETA] + row->entry] +=
        row->weight * pz_azimuth_integral(&grid->azimuths, values);
    return PZ_OK;
}

pz_status pz_eta_table_open(pz_queue *queue, pz_lab_grid *grid, pz_error *err) {
    return pz_queue_open(queue, grid, 1, use_row, grid, err);
}

/* Queues the rows for one point or bin of eta, at one pT. */
static pz_status push_rows(pz_queue *queue, size_t entry, pz_rule_node pT, pz_error *err) {
    const pz_layout *layout = queue->grid->tally->layout;
    const pz_axis *eta = &layout->axes[PZ_AXIS_ETA];
    const double mass = queue->grid->tally->mass;
    if (!eta->edges) {
        const double y = pz_rapidity_within(layout, mass, pT.x, eta->points[entry]);
        const double slope = pz_rapidity_slope(mass, pT.x, eta->points[entry]);
        return pz_queue_push(queue, (pz_grid_row){pT.x, y, pT.weight * slope, 0, entry, NULL}, err);
    }
    const pz_composite rule =
        pz_grid_y_rule(queue->grid, pz_rapidity_within(layout, mass, pT.x, eta->edges[entry]),
                       pz_rapidity_within(layout, mass, pT.x, eta->edges[entry + 1]));
    for (size_t i = 0; i < rule.count; i++) {
        const pz_rule_node y = pz_composite_node(&rule, i);
        PZ_TRY(pz_queue_push(queue, (pz_grid_row){pT.x, y.x, pT.weight * y.weight, 0, entry, NULL},
                             err));
    }
    return PZ_OK;
}

/* The first panel is cut ever finer towards pT = 0, because y varies as the logarithm of pT there.
 */
static pz_status push_entry(pz_queue *queue, size_t entry, pz_error *err) {
    const pz_lab_grid *grid = queue->grid;
    const bool graded = !grid->batch->precision.paper;
    for (size_t i = graded ? ORDER : 0; i < pz_grid_pT_count(grid); i++)
        PZ_TRY(push_rows(queue, entry, pz_grid_pT_node(grid, i), err));
    static const double edges[] = {0.0, 1.0 / 25, 1.0 / 5, 1.0};
    for (size_t k = 0; graded && k + 1 < PZ_LENGTH(edges); k++) {
        const double width = grid->rho.width;
        const pz_composite part =
            pz_composite_rule(&grid->panel_rule, edges[k] * width, edges[k + 1] * width, width);
        for (size_t i = 0; i < part.count; i++)
            PZ_TRY(push_rows(queue, entry, pz_grid_pT_at(grid, pz_composite_node(&part, i)), err));
    }
    return PZ_OK;
}

pz_status pz_eta_table_integrate(pz_queue *queue, pz_error *err) {
    for (size_t entry = 0; entry < queue->grid->tally->layout->axes[PZ_AXIS_ETA].count; entry++)
        PZ_TRY(push_entry(queue, entry, err));
    return pz_queue_flush(queue, err);
}
