#include "core/event/conserve/cutting.h"

#include "core/base/memory.h"

#include <stdlib.h>

enum { TAU, X, Y, ETA, AXES };

/* A cell is not shared if the smaller piece would be less than this part of a patch. */
static const double SMALLEST_PIECE = 0.01;

typedef struct {
    double key; /* by which it is being sorted */
    pz_cell_piece piece;
} entry;

typedef struct {
    const pz_surface *surface;
    const double *sizes;
    int64_t slab;
    pz_cutting *out;
} cutter;

static int compare_entries(const void *left, const void *right) {
    const entry *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->piece.cell > b->piece.cell) - (a->piece.cell < b->piece.cell);
}

static double size_of(const cutter *c, const entry *e) {
    return c->sizes[e->piece.cell] * e->piece.fraction;
}

static double total_size(const cutter *c, const entry *entries, size_t count) {
    double sum = 0.0;
    for (size_t i = 0; i < count; i++)
        sum += size_of(c, &entries[i]);
    return sum;
}

static double coordinate(const cutter *c, const entry *e, int axis) {
    const pz_cell *cell = &c->surface->cells[e->piece.cell];
    const double eta = c->surface->boost_invariant ? 0.0 : cell->eta;
    return (const double[AXES]){cell->tau, cell->x, cell->y, eta}[axis];
}

static void sort_along_widest(const cutter *c, entry *entries, size_t count, double total) {
    double low[AXES], high[AXES], mean_tau = 0.0;
    for (int axis = 0; axis < AXES; axis++)
        low[axis] = high[axis] = coordinate(c, entries, axis);
    for (const entry *e = entries; e < entries + count; e++) {
        mean_tau += coordinate(c, e, TAU) * size_of(c, e) / total;
        for (int axis = 0; axis < AXES; axis++) {
            const double at = coordinate(c, e, axis);
            low[axis] = at < low[axis] ? at : low[axis];
            high[axis] = at > high[axis] ? at : high[axis];
        }
    }
    int widest = TAU;
    double width = 0.0;
    for (int axis = 0; axis < AXES; axis++) {
        const double own = (high[axis] - low[axis]) * (axis == ETA ? mean_tau : 1.0);
        widest = own > width ? axis : widest;
        width = fmax(width, own);
    }
    for (entry *e = entries; e < entries + count; e++)
        e->key = coordinate(c, e, widest);
    qsort(entries, count, sizeof *entries, compare_entries);
}

static pz_status add_patch(const cutter *c, const entry *entries, size_t count, pz_error *err) {
    pz_cutting *out = c->out;
    PZ_TRY(pz_grow(&out->pieces, &out->piece_capacity, out->piece_count + count + 1,
                   sizeof *out->pieces, err));
    PZ_TRY(pz_grow(&out->cuts, &out->capacity, out->count + 1, sizeof *out->cuts, err));
    out->cuts[out->count++] = (pz_cut){out->piece_count, out->piece_count + count, c->slab};
    for (size_t i = 0; i < count; i++)
        out->pieces[out->piece_count++] = entries[i].piece;
    return PZ_OK;
}

/* The recursion is as deep as the logarithm of the number of patches. */
// NOLINTNEXTLINE(misc-no-recursion)
static pz_status bisect(const cutter *c, entry *entries, size_t count, size_t patches,
                        pz_error *err) {
    if (patches == 1)
        return add_patch(c, entries, count, err);
    const double total = total_size(c, entries, count), each = total / (double)patches;
    sort_along_widest(c, entries, count, total);
    const size_t lower = patches / 2;
    size_t at = 0;
    double missing = each * (double)lower;
    for (; at + 1 < count && size_of(c, &entries[at]) < missing; at++)
        missing -= size_of(c, &entries[at]);

    /* The cut passes through entry `at`, and `missing` of it belongs below. */
    const entry on_cut = entries[at];
    const double size = size_of(c, &on_cut);
    if (fmin(missing, size - missing) < SMALLEST_PIECE * each) {
        at += missing > 0.5 * size;
        PZ_TRY(bisect(c, entries, at, lower, err));
        return bisect(c, entries + at, count - at, patches - lower, err);
    }
    entries[at].piece.fraction *= missing / size;
    PZ_TRY(bisect(c, entries, at + 1, lower, err));
    entries[at] = on_cut; /* The lower side has been copied out, so its last place is free. */
    entries[at].piece.fraction *= 1.0 - missing / size;
    return bisect(c, entries + at, count - at, patches - lower, err);
}

static pz_status cut_slabs(cutter *c, entry *entries, size_t count, double patch_energy,
                           pz_error *err) {
    size_t first = 0;
    do {
        size_t end = first;
        while (end < count && entries[end].key == entries[first].key)
            end++;
        c->slab++;
        const double total = total_size(c, entries + first, end - first);
        const double patches = patch_energy > 0.0 ? fmax(1.0, round(total / patch_energy)) : 1.0;
        if (!(patches + (double)c->out->count <= PZ_MAX_PATCHES))
            return pz_fail(err, PZ_BAD_INPUT,
                           "conserve: there would be more than %d patches; raise patch_energy",
                           PZ_MAX_PATCHES);
        PZ_TRY(bisect(c, entries + first, end - first, (size_t)patches, err));
        first = end;
    } while (first < count);
    return PZ_OK;
}

pz_status pz_cut_surface(const pz_surface *surface, const double *sizes, double slab_width,
                         double patch_energy, pz_cutting *out, pz_error *err) {
    entry *entries = calloc(surface->count + 1, sizeof *entries);
    if (!entries)
        return pz_out_of_memory(err);
    size_t count = 0;
    for (size_t i = 0; i < surface->count; i++)
        if (sizes[i] > 0.0) {
            const double slab =
                slab_width > 0.0 ? floor(surface->cells[i].eta / slab_width + 0.5) : 0.0;
            entries[count++] = (entry){slab, {(uint32_t)i, 1.0}};
        }
    if (slab_width > 0.0)
        qsort(entries, count, sizeof *entries, compare_entries);
    cutter c = {surface, sizes, 0, out};
    const pz_status status = cut_slabs(&c, entries, count, patch_energy, err);
    free(entries);
    return status;
}

void pz_cutting_release(pz_cutting *cutting) {
    free(cutting->pieces);
    free(cutting->cuts);
    *cutting = (pz_cutting){0};
}
