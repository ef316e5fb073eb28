#include "module/analysis/row_origins.h"

#include <stdlib.h>

static int order_of(uint64_t a, uint64_t b) {
    return (a > b) - (a < b);
}

static int by_name(const void *a, const void *b) {
    const pz_row_origin *x = a, *y = b;
    return x->model != y->model ? order_of(x->model, y->model)
                                : order_of(x->name_hash, y->name_hash);
}

static int by_stream(const void *a, const void *b) {
    const pz_row_origin *x = a, *y = b;
    if (x->model != y->model)
        return order_of(x->model, y->model);
    return x->seed != y->seed ? order_of(x->seed, y->seed)
                              : order_of(x->surface_index, y->surface_index);
}

/* Rows of hadron files have no seed, and record 0. */
static void check_streams(pz_row_origins *origins, const pz_listener *listener) {
    qsort(origins->rows, origins->count, sizeof *origins->rows, by_stream);
    size_t repeats = 0;
    for (size_t i = 1; i < origins->count; i++)
        repeats +=
            origins->rows[i].seed != 0 && by_stream(&origins->rows[i - 1], &origins->rows[i]) == 0;
    if (repeats > 0)
        pz_notify(listener, PZ_WARNING,
                  "the seed and surface_index of %zu of the %zu rows are those of another row, so "
                  "their hadrons may be correlated; give each job its own seed or its own range of "
                  "surface_index",
                  repeats, origins->count);
}

/* The jobs of an array often name their surfaces alike, which matters only if names sort them. */
static void check_names(const pz_row_origins *sorted, bool sorts_by_name,
                        const pz_listener *listener) {
    size_t repeats = 0;
    for (size_t i = 1; i < sorted->count; i++)
        repeats += by_name(&sorted->rows[i - 1], &sorted->rows[i]) == 0;
    if (repeats > 0 && sorts_by_name)
        pz_notify(listener, PZ_WARNING,
                  "the name of %zu of the %zu rows is that of another row, so the table in `by` "
                  "gives both one value; if they are different hydro events, their centrality is "
                  "wrong",
                  repeats, sorted->count);
    else if (repeats > 0)
        pz_notify(listener, PZ_NOTE,
                  "the name of %zu of the %zu rows is that of another row; each counts as a hydro "
                  "event of its own, so a surface that was measured twice makes the errors too "
                  "small",
                  repeats, sorted->count);
}

static size_t end_of_model(const pz_row_origins *sorted, size_t first) {
    size_t end = first;
    while (end < sorted->count && sorted->rows[end].model == sorted->rows[first].model)
        end++;
    return end;
}

static void check_models(const pz_row_origins *sorted, const pz_paths *models, bool are_surfaces,
                         const pz_listener *listener) {
    const pz_row_origin *rows = sorted->rows;
    const size_t count = end_of_model(sorted, 0);
    for (size_t first = count; first < sorted->count; first += count) {
        const size_t own_count = end_of_model(sorted, first) - first;
        bool same = own_count == count;
        for (size_t i = 0; same && are_surfaces && i < count; i++)
            same = rows[i].name_hash == rows[first + i].name_hash;
        if (same)
            continue;
        pz_notify(listener, PZ_WARNING,
                  "the rows of %s (%zu) and of %s (%zu) do not name the same surfaces, so the "
                  "models differ by their hydro events as well as by deltaf",
                  models->paths[rows[0].model], count, models->paths[rows[first].model], own_count);
        return;
    }
}

void pz_row_origins_check(pz_row_origins *origins, const pz_paths *models, bool are_surfaces,
                          bool sorts_by_name, const pz_listener *listener) {
    check_streams(origins, listener);
    qsort(origins->rows, origins->count, sizeof *origins->rows, by_name);
    check_names(origins, sorts_by_name, listener);
    check_models(origins, models, are_surfaces, listener);
}
