#include "core/sample/bins.h"

#include <stdlib.h>

/* A bin costs as much to set up as some hundred cells, and its tables compete for the cache. */
enum {
    FEWEST_BINS = 64,
    MOST_BINS = 512,
    CELLS_PER_BIN = 32,
    COARSE_LEVEL = 10,
    HASH_SIZE = 4 * MOST_BINS
};

/* The steps of the finest grid, across which densities vary by a few percent. T is in GeV. */
static const float finest[PZ_BOX_SIZE] = {0.0006F, 0.03F, 0.012F, 0.03F, 0.04F, 0.06F,
                                          0.06F,   0.04F, 0.04F,  0.06F, 0.06F, 0.1F};

typedef struct {
    int32_t index[PZ_BOX_SIZE];
} grid_key;

typedef struct {
    float per_step[PZ_BOX_SIZE];
    int dimensions;
    size_t count, limit;
    grid_key keys[MOST_BINS];
    int16_t hashed[HASH_SIZE]; /* a bin plus one, or 0 */
} grid;

PZ_KERNEL void read_point_as(const pz_cell_rows *rows, uint32_t cell, pz_form form, bool charged,
                             float point[PZ_BOX_SIZE]) {
    static const float no_extra[PZ_EXTRA_MAX_SIZE];
    const float *extra = rows->extra_size > 0 ? rows->extra + cell * rows->extra_size : no_extra;
    pz_distribution f;
    pz_distribution_in(rows->main[cell], extra, 1, form, charged, &f);
    f.alpha_per_mu = rows->alpha_per_mu ? rows->alpha_per_mu[cell] : 0.0F;
    const pz_bath bath = pz_form_bath(form, &f);
    point[PZ_BOX_ALPHA_PER_MU] = bath.alpha_per_mu;
    point[PZ_BOX_T] = bath.T;
    point[PZ_BOX_ABUNDANCE] = bath.abundance + PZ_TYPICAL_PER_LOG_T * bath.dlog_T;
    point[PZ_BOX_DLOG_T] = bath.dlog_T;
    point[PZ_BOX_ALPHA_PER_MASS] = bath.alpha_per_mass;
    point[PZ_BOX_BARYON_LIFT] = bath.baryon_lift;
    memcpy(point + PZ_BOX_ALPHA, &bath.alpha, sizeof bath.alpha);
    memcpy(point + PZ_BOX_DALPHA, &bath.dalpha, sizeof bath.dalpha);
}

/* With the form as a constant, only the coefficients of the bath are unpacked. */
static void read_point(const pz_cell_rows *rows, uint32_t cell, pz_form form,
                       float point[PZ_BOX_SIZE]) {
#define READ_AS(name, value) \
    if (form == (value))     \
        read_point_as(rows, cell, value, rows->charged, point);
    PZ_FORMS(READ_AS)
}

/* Returns the point's bin, which is a new one if need be, or the limit if there is no room for
 * that. The hash table uses linear probing. */
static size_t find_bin(grid *g, const float point[PZ_BOX_SIZE]) {
    grid_key key = {{0}};
    uint32_t hash = 0;
    for (int d = 0; d < g->dimensions; d++) {
        /* The offset centres a bin on zero, where noise would otherwise split it. */
        const float position = point[d] * g->per_step[d] + 65536.5F;
        key.index[d] = (int32_t)pz_minf(pz_maxf(position, 0.0F), 131072.0F);
        hash = (hash + (uint32_t)key.index[d]) * 0x9e3779b1U;
    }
    for (uint32_t at = (hash >> 16) % HASH_SIZE;; at = (at + 1) % HASH_SIZE) {
        if (g->hashed[at] == 0) {
            if (g->count == g->limit)
                return g->limit;
            g->keys[g->count++] = key;
            g->hashed[at] = (int16_t)g->count;
        }
        if (memcmp(&g->keys[g->hashed[at] - 1], &key, sizeof key) == 0)
            return g->hashed[at] - 1;
    }
}

/* Assigns every cell to a bin. Returns false if the grid needs more bins than its limit. */
static bool try_grid(grid *g, const pz_cell_rows *rows, const uint32_t *cells, size_t count,
                     pz_form form, pz_box *boxes) {
    g->count = 0;
    memset(g->hashed, 0, sizeof g->hashed);
    for (size_t i = 0; i < count; i++) {
        float point[PZ_BOX_SIZE] = {0};
        read_point(rows, cells[i], form, point);
        const size_t known = g->count, bin = find_bin(g, point);
        if (bin == g->limit)
            return false;
        pz_box *box = &boxes[bin];
        if (bin == known) {
            memcpy(box->low, point, sizeof point);
            memcpy(box->high, point, sizeof point);
        }
        for (int d = 0; d < g->dimensions; d++) {
            box->low[d] = pz_minf(box->low[d], point[d]);
            box->high[d] = pz_maxf(box->high[d], point[d]);
        }
        float *tag = &rows->main[cells[i]][PZ_ROW_TAG];
        *tag = pz_tag((int32_t)bin, pz_tag_flag(*tag));
    }
    return true;
}

pz_status pz_bins_assign(const pz_cell_rows *rows, const uint32_t *cells, size_t count,
                         pz_form form, pz_box **boxes, size_t *bin_count, pz_error *err) {
    const size_t affordable = FEWEST_BINS + count / CELLS_PER_BIN;
    grid g = {.dimensions = rows->alpha_per_mu ? PZ_BOX_SIZE
                            : rows->charged    ? PZ_BOX_ALPHA_PER_MU
                                               : PZ_BOX_ALPHA,
              .limit = affordable < MOST_BINS ? affordable : MOST_BINS};
    *boxes = calloc(MOST_BINS, sizeof **boxes);
    if (!*boxes)
        return pz_out_of_memory(err);

    for (int d = 0; d < PZ_BOX_SIZE; d++)
        g.per_step[d] = 1.0F / finest[d];
    for (int level = 0; !try_grid(&g, rows, cells, count, form, *boxes); level++) {
        /* On a very coarse grid most candidates are wasted, and more bins are worth their cost. */
        if (level >= COARSE_LEVEL && g.limit < MOST_BINS)
            g.limit = MOST_BINS;
        else
            for (int d = 0; d < PZ_BOX_SIZE; d++)
                g.per_step[d] *= 0.75F;
    }
    *bin_count = g.count;
    return PZ_OK;
}
