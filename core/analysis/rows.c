#include "core/analysis/rows.h"

#include "core/base/memory.h"

#include <stdlib.h>
#include <string.h>

pz_status pz_rows_begin(const pz_analysis *analysis, const char *settings, pz_rows **out,
                        pz_error *err) {
    pz_rows *rows = *out = calloc(1, sizeof *rows);
    if (!rows)
        return pz_out_of_memory(err);
    rows->settings = strdup(settings);
    if (rows->settings && pz_analysis_copy(analysis, &rows->analysis, err) == PZ_OK)
        return PZ_OK;
    pz_rows_free(rows);
    *out = NULL;
    return pz_out_of_memory(err);
}

pz_status pz_rows_append(pz_rows *rows, const pz_row_label *label, const void *sums,
                         pz_error *err) {
    const size_t size = rows->analysis->count * sizeof(pz_selection_sums);
    PZ_TRY(pz_grow(&rows->labels, &rows->label_capacity, rows->count + 1, sizeof *label, err));
    PZ_TRY(pz_grow(&rows->sums, &rows->sum_capacity, rows->count + 1, size, err));
    char *name = strdup(label->name), *deltaf = strdup(label->deltaf);
    if (!name || !deltaf) {
        free(name);
        free(deltaf);
        return pz_out_of_memory(err);
    }
    memcpy((char *)rows->sums + rows->count * size, sums, size);
    rows->labels[rows->count++] =
        (pz_row_label){name, deltaf, label->surface_index, label->seed, label->events};
    return PZ_OK;
}

void pz_rows_free(pz_rows *rows) {
    if (!rows)
        return;
    for (size_t i = 0; i < rows->count; i++) {
        free((char *)rows->labels[i].name);
        free((char *)rows->labels[i].deltaf);
    }
    free(rows->labels);
    free(rows->sums);
    free(rows->settings);
    pz_analysis_free(rows->analysis);
    free(rows);
}
