/* Counting what becomes of a surface's cells. */
#include "core/base/parallel.h"
#include "core/deltaf/medium.h"
#include "core/deltaf/models/user.h"
#include "core/surface/flaws.h"

#include <inttypes.h>
#include <stdlib.h>

/* Chunks of a fixed size are summed in order, so that the thread count cannot change a digit. */
enum { CHUNK = 2048 };

/* Equations of state in common use miss a hadron gas by up to 15%, which the summary reports. A
 * larger mismatch points to a wrong table, temperature or unit. */
static const double LARGE_MISMATCH = 0.25;
/* Net baryons that the hadrons lack matter from this share of all hadrons on. */
static const double NOTICEABLE_BARYONS = 1e-3;

/* The sums over a chunk. The last three are of a density times u.dsigma, over emitting cells. */
typedef struct {
    pz_survey survey;
    double hadrons;                        /* of the gas */
    double lost_baryons, lost_baryons_abs; /* the surface's n_B, and |n_B|, where mu_B misses it */
} chunk_sums;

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

/* A cell that falls back keeps its whole stresses. */
static bool is_scaled(const pz_medium *medium, const pz_rest_cell *rest_cell) {
    return medium->model->is_scaled && rest_cell->fate == PZ_CELL_REGULAR &&
           medium->model->is_scaled(&medium->context, &rest_cell->fluid);
}

static void add_survey(pz_survey *sum, const pz_survey *part) {
    add_share(&sum->all, part->all);
    add_share(&sum->skipped, part->skipped);
    add_share(&sum->condensed, part->condensed);
    add_share(&sum->fallback, part->fallback);
    add_share(&sum->scaled, part->scaled);
    sum->surface_energy += part->surface_energy;
    sum->gas_energy += part->gas_energy;
}

/* Hadrons follow mu_B and not n_B, so a cell whose mu_B was not written loses its net baryons. If
 * the settings drop mu_B, the user has asked for that or has been warned already. */
static void count_baryons(const pz_cell *cell, const pz_rest_cell *rest_cell, chunk_sums *sums) {
    if (!pz_rest_cell_emits(rest_cell))
        return;
    const pz_coefficients *gas = &rest_cell->fluid.gas.c;
    const double volume = rest_cell->dsigma[0];
    sums->hadrons += gas->n * fabs(volume);
    if (cell->n_B == 0.0 || rest_cell->fluid.dropped_mu)
        return;
    if (cell->mu[0] == 0.0 || fabs(gas->n_charge[0]) < 0.1 * fabs(cell->n_B)) {
        sums->lost_baryons += cell->n_B * volume;
        sums->lost_baryons_abs += fabs(cell->n_B * volume);
    }
}

static void warn_of_mismatches(const chunk_sums *sums, const pz_surface *surface,
                               const pz_settings *settings) {
    const double mismatch = pz_energy_mismatch(&sums->survey);
    if (fabs(mismatch) > LARGE_MISMATCH)
        pz_notify(
            &settings->listener, PZ_WARNING,
            "the surface's energy density is %.0f%% %s the hadron gas's at the same T and mu, "
            "so the hadrons do not carry the fluid's energy; check %shadrons, temperature and "
            "the surface's format, or set rematch",
            100.0 * fabs(mismatch), mismatch < 0.0 ? "below" : "above",
            settings->t_chem > 0.0 ? "whether the hydro had this t_chem, and also " : "");
    if (settings->baryon && sums->lost_baryons_abs > NOTICEABLE_BARYONS * sums->hadrons)
        pz_notify(
            &settings->listener, PZ_WARNING,
            "the surface carries a net baryon number of %.4g%s in cells whose mu_B is zero or "
            "far too small for their n_B; hadrons follow mu_B, so they lack it. Have the "
            "hydro code write mu_B, or set baryon = off to accept this",
            sums->lost_baryons, surface->boost_invariant ? " per unit of rapidity" : "");
}

/* The summary gives these shares at any size, but a caller of the library never sees it. */
static void warn_of_large_share(pz_flaw flaw, pz_share cells, const pz_survey *survey,
                                const pz_surface *surface, const pz_settings *settings) {
    if (cells.volume > PZ_SERIOUS_SHARE * survey->all.volume) {
        const pz_finding finding = pz_describe_flaw(flaw, cells, survey->all, surface, settings);
        pz_finding_warn(&finding, &settings->listener);
    }
}

typedef struct {
    const pz_medium *medium;
    const pz_surface *surface;
    pz_rest_cell_visitor *visit;
    void *context;
    chunk_sums *parts; /* one for each chunk */
} survey_job;

static void survey_chunk(void *context, size_t chunk, int worker) {
    (void)worker;
    const survey_job job = *(const survey_job *)context;
    chunk_sums part = {0};
    for (size_t i = chunk * CHUNK; i < job.surface->count && i < (chunk + 1) * CHUNK; i++) {
        pz_rest_cell rest_cell;
        pz_medium_rest_cell(job.medium, &job.surface->cells[i], &rest_cell);
        count_cell(&job.surface->cells[i], &rest_cell, &part.survey);
        if (is_scaled(job.medium, &rest_cell))
            pz_share_add_cell(&part.survey.scaled, rest_cell.dsigma[0]);
        count_baryons(&job.surface->cells[i], &rest_cell, &part);
        if (job.visit)
            job.visit(job.context, i, &rest_cell);
    }
    job.parts[chunk] = part;
}

pz_status pz_medium_survey(const pz_medium *medium, const pz_surface *surface,
                           const pz_settings *settings, pz_rest_cell_visitor *visit, void *context,
                           pz_survey *survey, pz_error *err) {
    const size_t chunks = (surface->count + CHUNK - 1) / CHUNK;
    chunk_sums *parts = calloc(chunks + 1, sizeof *parts);
    if (!parts)
        return pz_out_of_memory(err);

    survey_job job = {medium, surface, visit, context, parts};
    pz_parallel_for(pz_thread_count(settings), chunks, survey_chunk, &job);

    chunk_sums sums = {0};
    for (size_t chunk = 0; chunk < chunks; chunk++) {
        add_survey(&sums.survey, &parts[chunk].survey);
        sums.hadrons += parts[chunk].hadrons;
        sums.lost_baryons += parts[chunk].lost_baryons;
        sums.lost_baryons_abs += parts[chunk].lost_baryons_abs;
    }
    free(parts);
    PZ_TRY(pz_user_state_check(medium->context.user, err));
    *survey = sums.survey;
    warn_of_mismatches(&sums, surface, settings);
    const pz_share inflow = {survey->skipped.cells - survey->condensed.cells,
                             survey->skipped.volume - survey->condensed.volume};
    warn_of_large_share(PZ_FLAW_INFLOW, inflow, survey, surface, settings);
    warn_of_large_share(PZ_FLAW_FALLBACK, survey->fallback, survey, surface, settings);
    if (survey->condensed.cells > 0)
        pz_notify(&settings->listener, PZ_WARNING,
                  "cells skipped because a boson's chemical potential reaches its mass: %" PRIu64
                  "; `exclude` takes such a species out of the gas",
                  survey->condensed.cells);
    return PZ_OK;
}
