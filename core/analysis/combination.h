/* Sorting rows into classes of centrality. It takes two passes, so that the rows need not fit in
 * memory: the first gives a key for each row, and the second adds each row's sums. */
#ifndef PZ_ANALYSIS_COMBINATION_H
#define PZ_ANALYSIS_COMBINATION_H

#include "core/analysis/resampling.h"
#include "core/base/settings.h"

typedef struct {
    double size; /* The largest is the most central. */
    /* A hash of the row. It breaks ties and deals rows into groups, so that the order in which the
     * rows come does not matter. */
    uint64_t hash;
    uint32_t model; /* index in `models` */
    uint32_t row;   /* from 0, for pz_combination_add */
} pz_row_key;

typedef struct {
    const pz_analysis *analysis;
    const char *const *models;
    size_t model_count;
    const double *edges; /* percent, rising */
    size_t edge_count;
    double range[2]; /* the centralities that the rows of a model cover evenly */
    uint64_t seed;
} pz_class_plan;

typedef struct {
    pz_centrality_class shown;
    double *numbers; /* its values and then its errors */
    pz_resampling data;
    size_t negative_roots;
    pz_status status;
} pz_class_sums;

struct pz_combination {
    pz_analysis *analysis;
    char *settings; /* those of the rows; NULL for one surface */
    pz_class_sums *classes;
    size_t count;
    pz_class_terms **homes; /* for each row, its group; NULL if the row is in no class */
};

/* Rearranges the keys, and keeps no pointer to its arguments. */
pz_status pz_combination_create(const pz_class_plan *plan, pz_row_key *keys, size_t count,
                                pz_combination **out, pz_error *err);
void pz_combination_add(pz_combination *combination, size_t row, uint64_t events,
                        const pz_selection_sums *sums);
/* Finds the values and the errors, once every row has been added. */
pz_status pz_combination_finish(pz_combination *combination, int threads, pz_error *err);

/* Says why values or errors are NaN, if any are. */
void pz_combination_explain(const pz_combination *combination, const pz_listener *listener);

#endif
