#include "core/feeddown/sources.h"

#include "core/feeddown/harmonics.h"
#include "core/feeddown/stencil.h"

#include <stdlib.h>
#include <string.h>

void pz_lines_needed(const pz_source_grid *grid, double rho, int *first, int *count) {
    const int reach = grid->y_step > 0.0 ? (int)(rho / grid->y_step) + PZ_STENCIL_REACH : 0;
    const int low = grid->first_wanted - reach, high = grid->end_wanted + reach;
    *first = low > grid->first_emitting ? low : grid->first_emitting;
    *count = (high < grid->end_emitting ? high : grid->end_emitting) - *first;
    *count = *count > 0 ? *count : 0;
}

static size_t source_count(const pz_sources *sources) {
    return sources->kernels->product_count * sources->kernels->nodes;
}

pz_status pz_sources_create(const pz_kernels *kernels, const pz_source_grid *grid, pz_pool *pool,
                            pz_sources **out, pz_error *err) {
    pz_sources *sources = *out = calloc(1, sizeof *sources);
    if (!sources)
        return pz_out_of_memory(err);
    *sources = (pz_sources){.kernels = kernels, .grid = *grid, .pool = pool};
    sources->tables = calloc(source_count(sources) + 1, sizeof *sources->tables);
    sources->gathered = calloc(source_count(sources) + 1, sizeof *sources->gathered);
    if (!sources->tables || !sources->gathered)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < source_count(sources); i++) {
        pz_harmonics *table = &sources->tables[i];
        *table = (pz_harmonics){.scale = 1.0,
                                .step = grid->step,
                                .y_origin = grid->y_origin,
                                .y_step = grid->y_step,
                                .harmonics = grid->harmonics};
        const double rho = ((double)(i % kernels->nodes) + 0.5) * kernels->step;
        pz_lines_needed(grid, rho, &table->first_line, &table->lines);
    }
    return PZ_OK;
}

void pz_sources_free(pz_sources *sources) {
    if (!sources)
        return;
    for (size_t i = 0; sources->tables && i < source_count(sources); i++)
        free(sources->tables[i].values);
    free(sources->tables);
    free(sources->gathered);
    free(sources);
}

size_t pz_sources_bytes(const pz_sources *sources) {
    return sources->bytes;
}

void pz_sources_gather(pz_sources *sources, const pz_mother *mother) {
    const pz_kernels *kernels = sources->kernels;
    for (size_t i = mother->kernel.first; i < mother->kernel.first + mother->kernel.count; i++) {
        const pz_kernel_part *part = &kernels->parts[i];
        double *to = sources->gathered + (size_t)part->product * kernels->nodes + part->first;
        for (int j = 0; j < part->count; j++)
            to[j] += kernels->weights[part->offset + j];
    }
}

/* Appends rows of zeros to a source. */
static pz_status extend(pz_sources *sources, pz_harmonics *table, int rows, pz_error *err) {
    if (rows <= table->rows)
        return PZ_OK;
    const size_t row_size = table->lines * pz_harmonics_width(table),
                 old = pz_harmonics_size(table);
    double *values = realloc(table->values, rows * row_size * sizeof *values);
    if (!values)
        return pz_out_of_memory(err);
    memset(values + old, 0, (rows * row_size - old) * sizeof *values);
    sources->bytes += (rows * row_size - old) * sizeof *values;
    table->values = values;
    table->rows = rows;
    return PZ_OK;
}

typedef struct {
    const pz_sources *sources;
    const pz_harmonics *spectrum;
    double mass;
    double *row_values; /* the mother's G at each row of the sources */
} addition;

static void add_rows(void *context, size_t first, size_t end) {
    const addition *a = context;
    const pz_sources *sources = a->sources;
    const pz_harmonics *spectrum = a->spectrum;
    const size_t width = pz_harmonics_width(spectrum);
    for (size_t row = first; row < end; row++) {
        double *G = a->row_values + row * spectrum->lines * width;
        const double position =
            pz_row_position(spectrum, a->mass * sinh(((double)row + 0.5) * sources->grid.step));
        for (int line = 0; line < spectrum->lines; line++)
            pz_harmonics_on_line(spectrum, line, position, G + line * width);
        for (size_t i = 0; i < source_count(sources); i++) {
            const pz_harmonics *table = &sources->tables[i];
            const double weight = sources->gathered[i] * a->mass * a->mass;
            if (weight == 0.0 || table->lines == 0)
                continue;
            const double *restrict from = G + (table->first_line - spectrum->first_line) * width;
            double *restrict to = table->values + row * table->lines * width;
            for (size_t k = 0; k < table->lines * width; k++)
                to[k] += weight * from[k];
        }
    }
}

pz_status pz_sources_add(pz_sources *sources, double mass, const pz_harmonics *spectrum,
                         pz_error *err) {
    const double highest_pT = spectrum->scale * sinh((spectrum->rows - 0.5) * spectrum->step);
    const int rows = (int)(asinh(highest_pT / mass) / sources->grid.step + 0.5);
    for (size_t i = 0; i < source_count(sources); i++)
        if (sources->gathered[i] != 0.0 && sources->tables[i].lines > 0)
            PZ_TRY(extend(sources, &sources->tables[i], rows, err));
    addition a = {sources, spectrum, mass,
                  malloc((rows * (size_t)spectrum->lines * pz_harmonics_width(spectrum) + 1) *
                         sizeof(double))};
    if (!a.row_values)
        return pz_out_of_memory(err);
    /* With one line, a row is too little work to hand to a thread. */
    pz_pool_for(spectrum->lines > 1 ? sources->pool : NULL, rows, 4, add_rows, &a);
    free(a.row_values);
    memset(sources->gathered, 0, source_count(sources) * sizeof *sources->gathered);
    return PZ_OK;
}
