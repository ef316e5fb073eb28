/* At each rapidity that the tables need, a line of rows runs through the Gauss nodes in pT. The
 * back end evaluates them, and each panel of eight rows is then added to all the momentum tables.
 */
#include "core/integrate/grid/tables.h"

#include "core/integrate/grid/eta_table.h"
#include "core/integrate/grid/pt_tables.h"

#include <stdlib.h>

enum { ORDER = PZ_PANEL_ORDER };

struct pz_grid_space {
    pz_lab_grid grid;
    pz_queue panels, at_eta;
    pz_pT_tables at_pT;
};

static void add_panel_spin(const pz_lab_grid *grid, const pz_grid_row *rows) {
    const size_t count = 3 * grid->azimuths.count;
    double sums[3 * PZ_MAX_AZIMUTHS];
    memset(sums, 0, count * sizeof *sums);
    for (size_t j = 0; j < ORDER; j++) {
        const double weight = pz_grid_pT_node(grid, rows[j].entry).weight;
        for (size_t a = 0; a < count; a++)
            sums[a] += weight * rows[j].spin[a];
    }
    pz_tally_spin_integrated(grid->tally, rows->slice, rows->weight, &grid->azimuths, sums);
}

/* The `entry` of each row is its index among the pT nodes. */
static pz_status use_panel(void *context, const pz_grid_row *rows, const double *values,
                           pz_error *err) {
    pz_grid_space *space = context;
    const pz_lab_grid *grid = &space->grid;
    const size_t azimuths = grid->azimuths.count;
    double totals[ORDER], sums[PZ_MAX_AZIMUTHS], pT_sum = 0.0;
    memset(sums, 0, azimuths * sizeof *sums);
    for (size_t j = 0; j < ORDER; j++) {
        const pz_rule_node node = pz_grid_pT_node(grid, rows[j].entry);
        totals[j] = pz_azimuth_integral(&grid->azimuths, values + j * azimuths);
        pT_sum += node.weight * node.x * totals[j];
        for (size_t a = 0; a < azimuths; a++)
            sums[a] += node.weight * values[j * azimuths + a];
    }
    const pz_phi_moments moments = pz_azimuth_moments(&grid->azimuths, sums);
    pz_tally_integrated(grid->tally, rows->slice, rows->weight, &moments, pT_sum);
    if (rows->spin)
        add_panel_spin(grid, rows);
    if (grid->tally->layout->boost_invariant)
        pz_eta_table_add_panel(grid, rows->entry / ORDER, totals);
    return pz_pT_tables_add_panel(&space->at_pT, rows, values, err);
}

static pz_status push_line(pz_grid_space *space, size_t slice, pz_rule_node y, pz_error *err) {
    const pz_lab_grid *grid = &space->grid;
    pz_grid_row row = {.y = y.x, .weight = y.weight, .slice = slice};
    for (; !grid->group->only_at_pT && row.entry < pz_grid_pT_count(grid); row.entry++) {
        row.pT = pz_grid_pT_node(grid, row.entry).x;
        PZ_TRY(pz_queue_push(&space->panels, row, err));
    }
    return pz_pT_tables_add_line(&space->at_pT, &row, err);
}

static pz_status push_slice(pz_grid_space *space, size_t slice, pz_error *err) {
    const pz_layout *layout = space->grid.tally->layout;
    const pz_axis *y = &layout->axes[PZ_AXIS_SLICE];
    if (layout->boost_invariant || !y->edges)
        return push_line(space, slice, (pz_rule_node){y->points[slice], 1.0}, err);
    const pz_composite rule = pz_grid_y_rule(&space->grid, y->edges[slice], y->edges[slice + 1]);
    for (size_t i = 0; i < rule.count; i++)
        PZ_TRY(push_line(space, slice, pz_composite_node(&rule, i), err));
    return PZ_OK;
}

pz_status pz_integrate_group(pz_grid_space *space, const pz_group *group, const pz_tally *tally,
                             pz_error *err) {
    const pz_layout *layout = tally->layout;
    pz_grid_fit(&space->grid, group, tally);
    PZ_TRY(pz_pT_tables_begin(&space->at_pT, err));
    for (size_t slice = 0; slice < layout->axes[PZ_AXIS_SLICE].count; slice++)
        PZ_TRY(push_slice(space, slice, err));
    PZ_TRY(pz_queue_flush(&space->panels, err));
    PZ_TRY(pz_pT_tables_flush(&space->at_pT, err));
    return layout->boost_invariant || group->only_at_pT
               ? PZ_OK
               : pz_eta_table_integrate(&space->at_eta, err);
}

pz_status pz_grid_space_create(pz_batch *batch, pz_grid_space **out, pz_error *err) {
    pz_grid_space *space = *out = calloc(1, sizeof *space);
    if (!space)
        return pz_out_of_memory(err);
    pz_grid_init(&space->grid, batch);
    PZ_TRY(pz_queue_open(&space->panels, &space->grid, ORDER, use_panel, space, err));
    PZ_TRY(pz_eta_table_open(&space->at_eta, &space->grid, err));
    space->at_eta.with_spin = false;
    return pz_pT_tables_open(&space->at_pT, &space->grid, err);
}

void pz_grid_space_free(pz_grid_space *space) {
    if (!space)
        return;
    pz_queue_close(&space->panels);
    pz_queue_close(&space->at_eta);
    pz_pT_tables_close(&space->at_pT);
    free(space);
}
