/* Both methods make a matrix D with a row for each sample and a column for each observable, scaled
 * so that the covariance is D^T D. */
#include "core/analysis/resampling.h"

#include "core/base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An error is then known to 1/sqrt(2 * 500), or 3%. */
enum { BOOTSTRAP_SAMPLES = 500 };

typedef struct {
    size_t samples, columns;
    double *D;
    double *terms;   /* of the sample in hand */
    uint32_t *draws; /* how often it holds each group */
} workspace;

static void add_scaled(double *restrict sum, double factor, const double *restrict terms,
                       size_t count) {
    for (size_t i = 0; i < count; i++)
        sum[i] += factor * terms[i];
}

static void draw_sample(const pz_analysis *analysis, const pz_resampling *data, pz_rng *rng,
                        workspace *w) {
    const size_t groups = data->group_count, width = analysis->count * PZ_TERM_WIDTH;
    memset(w->draws, 0, groups * sizeof *w->draws);
    memset(w->terms, 0, width * sizeof *w->terms);
    for (size_t g = 0; g < groups; g++)
        w->draws[pz_rng_word(rng) % groups]++;
    for (size_t g = 0; g < groups; g++)
        if (w->draws[g] > 0)
            add_scaled(w->terms, w->draws[g], (const double *)data->groups + g * width, width);
}

/* A sample in which the observable has no value, as for want of particles, is left out. The factor
 * G/(G - 1) makes the variance of a mean over G groups unbiased. */
static void centre_column(double *column, const workspace *w, double groups) {
    double sum = 0.0, count = 0.0;
    for (size_t b = 0; b < w->samples; b++)
        if (isfinite(column[b * w->columns])) {
            sum += column[b * w->columns];
            count += 1.0;
        }
    const double scale = count > 1.0 ? sqrt(groups / (groups - 1.0) / (count - 1.0)) : NAN;
    for (size_t b = 0; b < w->samples; b++) {
        double *x = &column[b * w->columns];
        *x = scale * (isfinite(*x) ? *x - sum / count : 0.0);
    }
}

static void bootstrap(const pz_analysis *analysis, const pz_resampling *data, workspace *w) {
    pz_rng rng = pz_rng_stream((pz_event_key){data->seed, 0, data->stream}, PZ_STREAM_HADRONS, 0);
    for (size_t b = 0; b < w->samples; b++) {
        draw_sample(analysis, data, &rng, w);
        pz_evaluate_terms(analysis, (const pz_class_terms *)w->terms, true, w->D + b * w->columns);
    }
    for (size_t j = 0; j < w->columns; j++)
        centre_column(w->D + j, w, (double)data->group_count);
}

/* Leaving out m of K events moves an estimate by a variance of m/(K - m) times its own. */
static void jackknife(const pz_analysis *analysis, const pz_resampling *data, const double *values,
                      workspace *w) {
    for (size_t g = 0; g < w->samples; g++) {
        double *row = w->D + g * w->columns;
        pz_evaluate_terms(analysis, data->groups + g * analysis->count, true, row);
        const double m = (double)pz_block_events(data->events, w->samples, g);
        const double scale = sqrt(((double)data->events - m) / m / (double)w->samples);
        for (size_t j = 0; j < w->columns; j++)
            row[j] = scale * (row[j] - values[j]);
    }
}

static void multiply_out(const workspace *w, double *errors, double *covariance) {
    const size_t n = w->columns;
    for (size_t j = 0; errors && j < n; j++) {
        double variance = 0.0;
        for (size_t b = 0; b < w->samples; b++)
            variance += w->D[b * n + j] * w->D[b * n + j];
        errors[j] = sqrt(variance);
    }
    for (size_t j = 0; covariance && j < n; j++) {
        memset(covariance + j * n, 0, n * sizeof *covariance);
        for (size_t b = 0; b < w->samples; b++)
            add_scaled(covariance + j * n, w->D[b * n + j], w->D + b * n, n);
    }
}

pz_status pz_resample(const pz_analysis *analysis, const pz_resampling *data, const double *values,
                      double *errors, double *covariance, pz_error *err) {
    const bool is_enough = data->group_count >= PZ_FEWEST_GROUPS;
    workspace w = {.samples = !is_enough         ? 1
                              : data->events > 0 ? data->group_count
                                                 : BOOTSTRAP_SAMPLES,
                   .columns = analysis->count * pz_observable_count(analysis),
                   .terms = malloc(analysis->count * PZ_TERM_WIDTH * sizeof(double)),
                   .draws = malloc((data->group_count + 1) * sizeof *w.draws)};
    w.D = calloc(w.samples * w.columns, sizeof *w.D);
    const bool has_memory = w.D && w.terms && w.draws;
    if (has_memory) {
        if (is_enough && data->events > 0)
            jackknife(analysis, data, values, &w);
        else if (is_enough)
            bootstrap(analysis, data, &w);
        for (size_t j = 0; j < w.columns; j++)
            if (!is_enough || isnan(values[j]))
                w.D[j] = NAN;
        multiply_out(&w, errors, covariance);
    }
    free(w.D);
    free(w.terms);
    free(w.draws);
    return has_memory ? PZ_OK : pz_out_of_memory(err);
}
