#include "core/integrate/decays/harmonics.h"

#include "core/integrate/momentum.h"

#include <stdlib.h>

/* One job of the back end has at most so many rows. */
enum { ROWS = 16 * PZ_ROW_BLOCK };

/* The terms that need the same azimuths. */
typedef struct {
    pz_grid_job job;
    int harmonics;   /* that those azimuths resolve */
    double *fourier; /* for each azimuth, its weight in each number of a point */
    double *values;  /* of a job */
    pz_harmonics *table;
    size_t first_point; /* of the job, in the table */
    float pT[ROWS], exp_y[ROWS], cos_phi[PZ_MAX_AZIMUTHS], sin_phi[PZ_MAX_AZIMUTHS]; /* of a job */
} group;

static void set_azimuths(group *g, double offset) {
    const size_t count = g->job.azimuth_count, width = 2 * (size_t)g->harmonics + 1;
    for (size_t a = 0; a < count; a++) {
        const double phi = 2.0 * M_PI * ((double)a + offset) / (double)count, c = cos(phi),
                     s = sin(phi);
        double *weights = g->fourier + a * width, real = 1.0 / (double)count, imaginary = 0.0;
        g->cos_phi[a] = (float)c;
        g->sin_phi[a] = (float)s;
        weights[0] = real;
        for (size_t k = 1; k < width; k += 2) {
            weights[k] = real * c - imaginary * s;
            weights[k + 1] = imaginary = real * s + imaginary * c;
            real = weights[k];
        }
    }
    g->job.cos_phi = g->cos_phi;
    g->job.sin_phi = g->sin_phi;
}

/* Jobs take the points line by line, because the back end skips a cell only if it reaches none of
 * some neighbouring rows. */
static void transform_rows(void *context, size_t first, size_t end) {
    const group *g = context;
    const pz_harmonics *table = g->table;
    const size_t count = g->job.azimuth_count, width = 2 * (size_t)g->harmonics + 1;
    for (size_t i = first; i < end; i++) {
        const size_t line = (g->first_point + i) / table->rows,
                     row = (g->first_point + i) % table->rows;
        double *restrict to =
            table->values + (row * table->lines + line) * pz_harmonics_width(table);
        for (size_t a = 0; a < count; a++) {
            const double value = g->values[i * count + a];
            for (size_t k = 0; value != 0.0 && k < width; k++)
                to[k] += value * g->fourier[a * width + k];
        }
    }
}

static pz_status add_group(pz_batch *batch, group *g, pz_error *err) {
    const pz_harmonics *table = g->table;
    set_azimuths(g, pz_azimuth_offset(batch));
    g->job.pT = g->pT;
    g->job.exp_y = g->exp_y;
    const size_t points = (size_t)table->rows * table->lines;
    for (g->first_point = 0; g->first_point < points; g->first_point += ROWS) {
        g->job.row_count = points - g->first_point < ROWS ? points - g->first_point : ROWS;
        for (size_t i = 0; i < g->job.row_count; i++) {
            const size_t line = (g->first_point + i) / table->rows,
                         row = (g->first_point + i) % table->rows;
            g->pT[i] = (float)(table->scale * sinh(((double)row + 0.5) * table->step));
            g->exp_y[i] =
                (float)exp(table->y_origin + (table->first_line + (double)line) * table->y_step);
        }
        PZ_TRY(pz_batch_grid(batch, &g->job, g->values, err));
        pz_pool_for(batch->pool, g->job.row_count, 64, transform_rows, g);
    }
    return PZ_OK;
}

static pz_status add_level(pz_batch *batch, const pz_work *work, int level, pz_harmonics *table,
                           pz_error *err) {
    const int count = PZ_AZIMUTH_BLOCK * pz_level_factor(level);
    const size_t rows = table->lines > 1 ? ROWS : table->rows;
    group g = {.job = {.work = *work,
                       .azimuth_count = count,
                       .cutoff = pz_kinetic_cutoff(&batch->precision),
                       .boost_invariant = batch->surface->boost_invariant,
                       .reach = (float)batch->precision.reach},
               .harmonics = table->harmonics < count / 2 ? table->harmonics : count / 2,
               .fourier = malloc(count * pz_harmonics_width(table) * sizeof(double)),
               .values = malloc(rows * count * sizeof(double)),
               .table = table};
    const pz_status status =
        g.fourier && g.values ? add_group(batch, &g, err) : pz_out_of_memory(err);
    free(g.fourier);
    free(g.values);
    return status;
}

typedef struct {
    pz_batch *batch;
    double accurate_pT;
    uint8_t *levels;
} choice;

static void choose_levels(void *context, size_t first, size_t end) {
    const choice *c = context;
    for (size_t i = first; i < end; i++)
        c->levels[i] = (uint8_t)pz_resolve_term(c->batch, i, c->accurate_pT).azimuth_level;
}

pz_status pz_add_harmonics(pz_batch *batch, double accurate_pT, pz_harmonics *table,
                           pz_error *err) {
    pz_cell_term *terms = malloc((batch->count + 1) * (sizeof *terms + sizeof(uint8_t)));
    if (!terms)
        return pz_out_of_memory(err);
    uint8_t *levels = (uint8_t *)(terms + batch->count);
    pz_pool_for(batch->pool, batch->count, 256, choose_levels,
                &(choice){batch, accurate_pT, levels});
    pz_work work = batch->work;
    work.terms = terms;
    pz_status status = PZ_OK;
    for (int level = 0; status == PZ_OK && level < PZ_LEVELS; level++) {
        work.term_count = 0;
        for (size_t i = 0; i < batch->count; i++)
            if (levels[i] == level && batch->terms[i].weight != 0.0)
                terms[work.term_count++] = batch->terms[i];
        if (work.term_count > 0)
            status = add_level(batch, &work, level, table, err);
    }
    free(terms);
    return status;
}
