#include "core/analysis/combination.h"

#include "core/analysis/measurement.h"
#include "core/base/parallel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A class of many rows deals them at random into groups, and the bootstrap draws groups. That
 * estimates the same error, in a time and memory that do not grow with the rows. */
enum { MOST_GROUPS = 500, FEWEST_LARGE_GROUPS = 50, GROUP_BYTES = 300 << 20 };

void pz_combination_free(pz_combination *combination) {
    if (!combination)
        return;
    for (size_t c = 0; combination->classes && c < combination->count; c++) {
        free((char *)combination->classes[c].shown.deltaf);
        free(combination->classes[c].numbers);
        free(combination->classes[c].data.total);
    }
    free(combination->classes);
    free(combination->homes);
    free(combination->settings);
    pz_analysis_free(combination->analysis);
    free(combination);
}

static pz_status keep_or_free(pz_status status, pz_combination **combination) {
    if (status != PZ_OK) {
        pz_combination_free(*combination);
        *combination = NULL;
    }
    return status;
}

static pz_status allocate(const pz_analysis *analysis, size_t count, size_t rows,
                          pz_combination **out, pz_error *err) {
    pz_combination *combination = *out = malloc(sizeof *combination);
    if (!combination)
        return pz_out_of_memory(err);
    *combination = (pz_combination){.classes = calloc(count, sizeof(pz_class_sums)),
                                    .count = count,
                                    .homes = calloc(rows + 1, sizeof(pz_class_terms *))};
    if (!combination->classes || !combination->homes)
        return pz_out_of_memory(err);
    return pz_analysis_copy(analysis, &combination->analysis, err);
}

static pz_status open_class(const pz_analysis *analysis, pz_centrality_class shown, size_t groups,
                            pz_class_sums *c, pz_error *err) {
    shown.count = analysis->count * pz_observable_count(analysis);
    c->shown = shown;
    c->shown.deltaf = strdup(shown.deltaf);
    c->numbers = calloc(2 * shown.count, sizeof(double));
    c->data.total = calloc((1 + groups) * analysis->count, sizeof(pz_class_terms));
    if (!c->shown.deltaf || !c->numbers || !c->data.total)
        return pz_out_of_memory(err);
    c->shown.values = c->numbers;
    c->shown.errors = c->numbers + shown.count;
    c->data.groups = c->data.total + analysis->count;
    c->data.group_count = groups;
    return PZ_OK;
}

static int by_hash(const void *a, const void *b) {
    const pz_row_key *x = a, *y = b;
    return (x->hash > y->hash) - (x->hash < y->hash);
}

static int by_centrality(const void *a, const void *b) {
    const pz_row_key *x = a, *y = b;
    if (x->model != y->model)
        return x->model < y->model ? -1 : 1;
    return x->size != y->size ? (x->size > y->size ? -1 : 1) : by_hash(a, b);
}

/* The first of K sorted rows whose centrality is at least `edge`. Row k has the centrality
 * low + (high - low)(k + 1/2)/K. The allowance keeps a row on an edge in the class above it. */
static size_t first_row_from(double edge, const double range[2], size_t K) {
    const double k = ceil((edge - range[0]) * (double)K / (range[1] - range[0]) - 0.5 - 1e-7);
    return (size_t)fmin(fmax(k, 0.0), (double)K);
}

static size_t most_groups(const pz_combination *combination) {
    const size_t room =
        GROUP_BYTES / (combination->count * combination->analysis->count * sizeof(pz_class_terms));
    return room > MOST_GROUPS           ? MOST_GROUPS
           : room < FEWEST_LARGE_GROUPS ? FEWEST_LARGE_GROUPS
                                        : room;
}

/* The keys are those of one model, in order of centrality. */
static pz_status fill_classes(const pz_class_plan *plan, size_t model, pz_row_key *keys, size_t K,
                              pz_combination *combination, pz_error *err) {
    const size_t most = most_groups(combination), per_model = plan->edge_count - 1;
    for (size_t i = 0; i < per_model; i++) {
        const double low = plan->edges[i], high = plan->edges[i + 1];
        const size_t first = first_row_from(low, plan->range, K);
        const size_t rows = first_row_from(high, plan->range, K) - first;
        const size_t groups = rows < most ? rows : most;
        pz_class_sums *c = &combination->classes[model * per_model + i];
        const pz_centrality_class shown = {.deltaf = plan->models[model], low, high, rows};
        PZ_TRY(open_class(plan->analysis, shown, groups, c, err));
        c->data.seed = plan->seed;
        c->data.stream = i;
        qsort(keys + first, rows, sizeof *keys, by_hash);
        for (size_t k = 0; k < rows; k++)
            combination->homes[keys[first + k].row] =
                c->data.groups + k % groups * plan->analysis->count;
    }
    return PZ_OK;
}

pz_status pz_combination_create(const pz_class_plan *plan, pz_row_key *keys, size_t count,
                                pz_combination **out, pz_error *err) {
    pz_status status =
        allocate(plan->analysis, plan->model_count * (plan->edge_count - 1), count, out, err);
    qsort(keys, count, sizeof *keys, by_centrality);
    for (size_t model = 0, end = 0; model < plan->model_count && status == PZ_OK; model++) {
        const size_t first = end;
        while (end < count && keys[end].model == model)
            end++;
        status = fill_classes(plan, model, keys + first, end - first, *out, err);
    }
    return keep_or_free(status, out);
}

void pz_combination_add(pz_combination *combination, size_t row, uint64_t events,
                        const pz_selection_sums *sums) {
    if (combination->homes[row])
        pz_add_row_terms(combination->analysis, events, sums, combination->homes[row]);
}

/* The errors' place serves first for the signed roots. */
static pz_status evaluate(const pz_analysis *analysis, pz_class_sums *c, pz_error *err) {
    double *values = c->numbers, *errors = c->numbers + c->shown.count;
    pz_evaluate_terms(analysis, c->data.total, false, values);
    pz_evaluate_terms(analysis, c->data.total, true, errors);
    for (size_t j = 0; j < c->shown.count; j++) {
        c->negative_roots += isnan(values[j]) && !isnan(errors[j]);
        values[j] = isfinite(values[j]) ? values[j] : NAN;
    }
    return pz_resample(analysis, &c->data, values, errors, NULL, err);
}

static void finish_class(void *context, size_t index, int worker) {
    (void)worker;
    pz_combination *combination = context;
    pz_class_sums *c = &combination->classes[index];
    const size_t width = combination->analysis->count * PZ_TERM_WIDTH;
    double *total = (double *)c->data.total;
    for (size_t g = 0; g < c->data.group_count; g++)
        for (size_t i = 0; i < width; i++)
            total[i] += ((const double *)c->data.groups)[g * width + i];
    c->status = evaluate(combination->analysis, c, NULL);
}

pz_status pz_combination_finish(pz_combination *combination, int threads, pz_error *err) {
    pz_parallel_for(threads, combination->count, finish_class, combination);
    for (size_t c = 0; c < combination->count; c++)
        if (combination->classes[c].status != PZ_OK)
            return pz_out_of_memory(err);
    return PZ_OK;
}

static pz_status leave_out_blocks(const pz_measurement *measurement, pz_class_sums *c,
                                  pz_error *err) {
    const pz_analysis *analysis = measurement->filter.analysis;
    const size_t blocks = c->data.group_count, width = analysis->count * PZ_SUM_WIDTH;
    const double *total = (const double *)measurement->total;
    double *rest = calloc(width, sizeof *rest);
    if (!rest)
        return pz_out_of_memory(err);
    for (size_t g = 0; g < blocks; g++) {
        for (size_t i = 0; i < width; i++)
            rest[i] = total[i] - ((const double *)measurement->blocks)[g * width + i];
        pz_add_row_terms(analysis,
                         measurement->events - pz_block_events(measurement->events, blocks, g),
                         (const pz_selection_sums *)rest, c->data.groups + g * analysis->count);
    }
    free(rest);
    return PZ_OK;
}

static pz_status observe(const pz_measurement *measurement, pz_combination **out, pz_error *err) {
    const pz_analysis *analysis = measurement->filter.analysis;
    const uint64_t events = measurement->events;
    PZ_TRY(allocate(analysis, 1, 0, out, err));
    pz_class_sums *c = (*out)->classes;
    PZ_TRY(open_class(analysis, (pz_centrality_class){.deltaf = "", 0.0, 100.0, 1},
                      events < PZ_EVENT_BLOCKS ? events : PZ_EVENT_BLOCKS, c, err));
    c->data.events = events;
    pz_add_row_terms(analysis, events, measurement->total, c->data.total);
    PZ_TRY(leave_out_blocks(measurement, c, err));
    return evaluate(analysis, c, err);
}

pz_status pz_measurement_observe(const pz_measurement *measurement, pz_combination **out,
                                 pz_error *err) {
    return keep_or_free(observe(measurement, out, err), out);
}

const pz_centrality_class *pz_combination_class(const pz_combination *combination, size_t index) {
    return index < combination->count ? &combination->classes[index].shown : NULL;
}

const char *pz_combination_observable(const pz_combination *combination, size_t index,
                                      const char **selection) {
    const size_t count = pz_observable_count(combination->analysis);
    *selection = pz_analysis_selection(combination->analysis, index / count);
    return *selection ? pz_class_observable_name(index % count) : NULL;
}

pz_status pz_combination_covariance(const pz_combination *combination, size_t index, double *matrix,
                                    pz_error *err) {
    if (index >= combination->count)
        return pz_fail(err, PZ_BAD_INPUT, "there are only %zu classes", combination->count);
    const pz_class_sums *c = &combination->classes[index];
    return pz_resample(combination->analysis, &c->data, c->numbers, NULL, matrix, err);
}

void pz_combination_explain(const pz_combination *combination, const pz_listener *listener) {
    size_t roots = 0, small = 0, empty = 0;
    for (const pz_class_sums *c = combination->classes;
         c < combination->classes + combination->count; c++) {
        roots += c->negative_roots;
        empty += c->shown.rows == 0;
        small += c->shown.rows > 0 && c->data.group_count < PZ_FEWEST_GROUPS;
    }
    if (roots > 0)
        pz_notify(
            listener, PZ_NOTE,
            "%zu observables are roots of negative numbers, and so NaN; they need more events",
            roots);
    if (small > 0 && combination->classes->data.events > 0)
        pz_notify(listener, PZ_NOTE, "the errors are NaN, as they need at least %d events",
                  PZ_FEWEST_GROUPS);
    else if (small > 0)
        pz_notify(listener, PZ_NOTE,
                  "%zu of %zu classes have under %d rows, so their errors are NaN", small,
                  combination->count, PZ_FEWEST_GROUPS);
    if (empty > 0)
        pz_notify(listener, PZ_WARNING, "%zu of %zu classes have no rows", empty,
                  combination->count);
}
