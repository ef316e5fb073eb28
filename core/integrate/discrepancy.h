/* The difference between two results for the same tables, measured like the accuracy that the
 * manual states (`promise` in precision.h).
 *
 * It is relative for densities and <pT>, and absolute for v_n. It covers pT up to 3 GeV. A value in
 * a far tail is measured against a fixed fraction of its table's peak, and not against itself. */
#ifndef PZ_INTEGRATE_DISCREPANCY_H
#define PZ_INTEGRATE_DISCREPANCY_H

#include "core/observe/layout.h"

typedef struct {
    double size;
    pz_table_id table; /* in which it is largest */
} pz_discrepancy;

/* Both arrays hold one species' values, after pz_layout_normalise. A NaN gives an infinite size. */
pz_discrepancy pz_discrepancy_of(const pz_layout *layout, const double *better,
                                 const double *other);

#endif
