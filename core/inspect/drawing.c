#include "core/inspect/drawing.h"

#include <stdlib.h>

static pz_status append(const pz_surface *surface, size_t index, double scale, pz_surface *drawn,
                        pz_error *err) {
    double row[PZ_MAX_SURFACE_COLUMNS];
    for (size_t k = 0; k < surface->columns.count; k++)
        row[k] = surface->columns.at[k].values[index];
    PZ_TRY(pz_columns_set_row(&drawn->columns, drawn->count, row, err));
    drawn->original_indices[drawn->count] = index;
    pz_cell *cell = &drawn->cells[drawn->count++];
    *cell = surface->cells[index];
    for (int mu = 0; mu < 4; mu++)
        cell->dsigma[mu] *= scale;
    return PZ_OK;
}

/* It takes one cell from each equal stretch of the summed importance. The place within a stretch
 * follows the golden ratio, so as not to beat with the hydro's grid. */
pz_status pz_draw_cells(const pz_surface *surface, const pz_settings *settings,
                        pz_importance_fn *importance, size_t most, pz_surface *drawn,
                        pz_error *err) {
    *drawn = *surface;
    drawn->count = 0;
    drawn->columns = (pz_cell_columns){0};
    drawn->cells = calloc(most, sizeof *drawn->cells);
    drawn->original_indices = calloc(most, sizeof *drawn->original_indices);
    if (!drawn->cells || !drawn->original_indices)
        return pz_out_of_memory(err);
    for (size_t k = 0; k < surface->columns.count; k++)
        PZ_TRY(pz_columns_declare(&drawn->columns, surface->columns.at[k].name.text, err));

    const double golden = 0.5 * (sqrt(5.0) - 1.0);
    double total = 0.0, reached = 0.0;
    for (size_t i = 0; i < surface->count; i++)
        total += importance(&surface->cells[i], settings);
    const double stretch = total / most;
    for (size_t i = 0, next = 0; i < surface->count; i++) {
        const double own = importance(&surface->cells[i], settings);
        const size_t first = next;
        reached += own;
        while (next < most && (next + fmod((next + 1) * golden, 1.0)) * stretch < reached)
            next++;
        if (next > first)
            PZ_TRY(append(surface, i, (next - first) * stretch / own, drawn, err));
    }
    return PZ_OK;
}

void pz_drawn_surface_release(pz_surface *drawn) {
    pz_columns_release(&drawn->columns);
    free(drawn->cells);
    free(drawn->original_indices);
}
