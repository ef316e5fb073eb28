/* What is summed for each selection. A new sum is a field here and a line in sums.c, and then
 * reaches the JSON, the files of rows and Python by its key. */
#ifndef PZ_ANALYSIS_SUMS_H
#define PZ_ANALYSIS_SUMS_H

#include "core/analysis/selection.h"

enum { PZ_FLOW_HARMONICS = 8, PZ_COUNT_POWERS = 6 };

/* It holds only doubles, so it can be added as an array. Counts are exact up to 9e15. */
typedef struct {
    double N, sum_pT, sum_pT2, sum_ET; /* of 1, pT, pT^2 and E pT/|p| over the particles, in GeV */
    double Q[PZ_FLOW_HARMONICS][2];    /* of exp(i n phi), from n = 1 */
    double powers[PZ_COUNT_POWERS];    /* of n, n^2, ... over the events */
    double shared;                     /* the particles that the reference selects too */
    double sum_P[3], sum_Pz_sin2phi;   /* of the polarization P, and of P_z sin 2 phi */
} pz_selection_sums;

enum { PZ_SUM_WIDTH = sizeof(pz_selection_sums) / sizeof(double) };

typedef struct {
    const char *key;
    size_t first;  /* its place among the doubles */
    size_t length; /* of a list; 0 for a single number */
    bool is_complex, is_count;
    bool (*is_kept)(const pz_selection *selection); /* NULL if every selection has this sum */
} pz_sum_kind;

/* The sums that the selection has; NULL past the last. */
const pz_sum_kind *pz_sum_kind_at(const pz_selection *selection, size_t index);

/* The name of one of a sum's numbers as a column: "N", "powers1", or "Q1_re" and "Q1_im". */
void pz_sum_entry_name(const pz_sum_kind *kind, size_t entry, char *name, size_t size);

static inline size_t pz_sum_size(const pz_sum_kind *kind) {
    return (kind->length > 0 ? kind->length : 1) * (kind->is_complex ? 2 : 1);
}

static inline const double *pz_sum_values(const pz_selection_sums *sums, const pz_sum_kind *kind) {
    return (const double *)sums + kind->first;
}

#endif
