/* Counting what becomes of a surface's cells. */
#include "core/base/parallel.h"
#include "core/deltaf/medium.h"

#include <inttypes.h>
#include <stdlib.h>

/* Chunks of a fixed size are summed in order, so that the thread count cannot change a digit. */
enum { CHUNK = 2048 };

static void add_share(pz_share *sum, pz_share part) {
    sum->cells += part.cells;
    sum->volume += part.volume;
}

static void count_cell(const pz_cell *cell, const pz_rest_cell *rest_cell, pz_survey *survey) {
    const pz_share own = {1, fabs(rest_cell->dsigma[0])};
    add_share(&survey->all, own);
    if (rest_cell->fate == PZ_CELL_FALLBACK)
        add_share(&survey->fallback, own);
    if (rest_cell->fate == PZ_CELL_CONDENSED)
        add_share(&survey->condensed, own);
    if (!pz_rest_cell_emits(rest_cell)) {
        add_share(&survey->skipped, own);
    } else if (cell->e > 0.0) {
        survey->surface_energy += cell->e * rest_cell->dsigma[0];
        survey->gas_energy += rest_cell->fluid.gas.c.e * rest_cell->dsigma[0];
    }
}

static void add_survey(pz_survey *sum, const pz_survey *part) {
    add_share(&sum->all, part->all);
    add_share(&sum->skipped, part->skipped);
    add_share(&sum->condensed, part->condensed);
    add_share(&sum->fallback, part->fallback);
    sum->surface_energy += part->surface_energy;
    sum->gas_energy += part->gas_energy;
}

typedef struct {
    const pz_medium *medium;
    const pz_surface *surface;
    pz_rest_cell_visitor *visit;
    void *context;
    pz_survey *parts; /* one for each chunk */
} survey_job;

static void survey_chunk(void *context, size_t chunk, int worker) {
    (void)worker;
    const survey_job job = *(const survey_job *)context;
    pz_survey part = {0};
    for (size_t i = chunk * CHUNK; i < job.surface->count && i < (chunk + 1) * CHUNK; i++) {
        pz_rest_cell rest_cell;
        pz_medium_rest_cell(job.medium, &job.surface->cells[i], &rest_cell);
        count_cell(&job.surface->cells[i], &rest_cell, &part);
        if (job.visit)
            job.visit(job.context, i, &rest_cell);
    }
    job.parts[chunk] = part;
}

pz_status pz_medium_survey(const pz_medium *medium, const pz_surface *surface,
                           const pz_settings *settings, pz_rest_cell_visitor *visit, void *context,
                           pz_survey *survey, pz_error *err) {
    const size_t chunks = (surface->count + CHUNK - 1) / CHUNK;
    pz_survey *parts = calloc(chunks + 1, sizeof *parts);
    if (!parts)
        return pz_out_of_memory(err);

    survey_job job = {medium, surface, visit, context, parts};
    pz_parallel_for(pz_thread_count(settings), chunks, survey_chunk, &job);

    *survey = (pz_survey){0};
    for (size_t chunk = 0; chunk < chunks; chunk++)
        add_survey(survey, &parts[chunk]);
    free(parts);
    if (survey->condensed.cells > 0)
        pz_notify(&settings->listener, PZ_WARNING,
                  "cells skipped because a boson's chemical potential reaches its mass: %" PRIu64
                  "; `exclude` takes such a species out of the gas",
                  survey->condensed.cells);
    return PZ_OK;
}

pz_status pz_surface_survey(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, pz_survey *out, pz_error *err) {
    pz_medium *medium;
    PZ_TRY(pz_medium_create(surface, gas, settings, &medium, err));
    const pz_status status = pz_medium_survey(medium, surface, settings, NULL, NULL, out, err);
    pz_medium_free(medium);
    return status;
}
