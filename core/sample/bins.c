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

/* The finest grid, on which a bin's densities vary by a few percent. T is in GeV. */
static const float finest[PZ_BOX_SIZE] = {0.0006F, 0.03F, 0.012F, 0.04F, 0.06F,
                                          0.06F,   0.04F, 0.06F,  0.06F};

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

static void read_point(const pz_cell_rows *rows, uint32_t cell, bool modified,
                       float point[PZ_BOX_SIZE]) {
    const float *row = rows->main[cell];
    const float dlog_T = modified ? row[PZ_ROW_DLOG_T] : 0.0F;
    point[PZ_BOX_T] = row[PZ_ROW_T];
    point[PZ_BOX_DLOG_T] = dlog_T;
    point[PZ_BOX_ABUNDANCE] =
        (modified ? row[PZ_ROW_ABUNDANCE] : 1.0F) + PZ_TYPICAL_PER_LOG_T * dlog_T;
    const bool charged = pz_cell_rows_charged(rows);
    const float *extra = rows->extra + cell * rows->extra_size;
    for (int a = 0; a < 3; a++) {
        point[PZ_BOX_ALPHA + a] = charged ? extra[PZ_EXTRA_ALPHA + a] : 0.0F;
        point[PZ_BOX_DALPHA + a] = charged && modified ? extra[PZ_EXTRA_BULK + a] : 0.0F;
    }
}

/* The point's bin, a new one if need be. Equal to the limit if there is no room for that. */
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

/* False if the grid is too fine for the bins allowed. */
static bool try_grid(grid *g, const pz_cell_rows *rows, const uint32_t *cells, size_t count,
                     bool modified, pz_box *boxes) {
    g->count = 0;
    memset(g->hashed, 0, sizeof g->hashed);
    for (size_t i = 0; i < count; i++) {
        float point[PZ_BOX_SIZE];
        read_point(rows, cells[i], modified, point);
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
        *tag = pz_tag((int32_t)bin, pz_tag_per_energy(*tag));
    }
    return true;
}

pz_status pz_bins_assign(const pz_cell_rows *rows, const uint32_t *cells, size_t count,
                         bool modified, pz_box **boxes, size_t *bin_count, pz_error *err) {
    const size_t affordable = FEWEST_BINS + count / CELLS_PER_BIN;
    grid g = {.dimensions = pz_cell_rows_charged(rows) ? PZ_BOX_SIZE : PZ_BOX_ALPHA,
              .limit = affordable < MOST_BINS ? affordable : MOST_BINS};
    *boxes = calloc(MOST_BINS, sizeof **boxes);
    if (!*boxes)
        return pz_out_of_memory(err);

    for (int d = 0; d < PZ_BOX_SIZE; d++)
        g.per_step[d] = 1.0F / finest[d];
    for (int level = 0; !try_grid(&g, rows, cells, count, modified, *boxes); level++) {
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
