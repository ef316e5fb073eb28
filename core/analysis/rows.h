/* Rows in memory. A row is all that remains of one surface and one model. */
#ifndef PZ_ANALYSIS_ROWS_H
#define PZ_ANALYSIS_ROWS_H

#include "core/analysis/sums.h"

typedef struct {
    const char *name, *deltaf;
    uint64_t surface_index, seed, events;
} pz_row_label;

struct pz_rows {
    pz_analysis *analysis;
    char *settings;          /* "name=value ...", of those that change the physics */
    uint64_t failed;         /* the surfaces of the campaign that have no row */
    pz_row_label *labels;    /* They own their texts. */
    pz_selection_sums *sums; /* for each row, an entry for each selection */
    size_t count, label_capacity, sum_capacity;
};

/* Each of these copies its arguments. The sums need not be aligned. */
pz_status pz_rows_begin(const pz_analysis *analysis, const char *settings, pz_rows **out,
                        pz_error *err);
pz_status pz_rows_append(pz_rows *rows, const pz_row_label *label, const void *sums, pz_error *err);

static inline const pz_selection_sums *pz_rows_sums(const pz_rows *rows, size_t index) {
    return rows->sums + index * rows->analysis->count;
}

#endif
