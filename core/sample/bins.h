/* Grouping cells whose hadron densities are alike, so that they can share a table of species.
 * Bins decide only how many candidates are wasted: each cell still emits at its own T and mu. */
#ifndef PZ_SAMPLE_BINS_H
#define PZ_SAMPLE_BINS_H

#include "core/sample/rows.h"

/* The coordinates of a cell's bath (see pz_bath), which decide the densities of its species. */
enum {
    PZ_BOX_T,
    PZ_BOX_ABUNDANCE, /* abundance + PZ_TYPICAL_PER_LOG_T dlog_T */
    PZ_BOX_DLOG_T,
    PZ_BOX_ALPHA_PER_MASS,
    PZ_BOX_ALPHA,
    PZ_BOX_BARYON_LIFT = PZ_BOX_ALPHA + 3,
    PZ_BOX_DALPHA,
    PZ_BOX_ALPHA_PER_MU = PZ_BOX_DALPHA + 3,
    PZ_BOX_SIZE
};

/* A typical value of d ln n / d ln T. In PTM a density is proportional to abundance + dlog_T
 * d ln n / d ln T, and those two terms have opposite signs. Their sum for a typical species varies
 * far less within a bin than either does, so that sum is the coordinate that is binned. */
#define PZ_TYPICAL_PER_LOG_T 5.0F

/* The bounding box of a bin's cells in these coordinates. */
typedef struct {
    float low[PZ_BOX_SIZE], high[PZ_BOX_SIZE];
} pz_box;

/* Lays a grid over those coordinates, and makes a bin of each occupied mesh. The grid is
 * made coarser until there are few enough bins. The listed cells must all have this form, and each
 * gets its bin written into its row. The caller frees `*boxes`. */
pz_status pz_bins_assign(const pz_cell_rows *rows, const uint32_t *cells, size_t count,
                         pz_form form, pz_box **boxes, size_t *bin_count, pz_error *err);

#endif
