#include "core/base/memory.h"

#include "core/base/error.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

pz_status pz_grow(void *array, size_t *capacity, size_t needed, size_t item_size, pz_error *err) {
    if (needed <= *capacity)
        return PZ_OK;
    if (needed > SIZE_MAX / 2 / item_size)
        return pz_out_of_memory(err);
    const size_t ample = *capacity + *capacity / 2;
    const size_t count = needed > ample ? needed : ample;
    void *items;
    memcpy(&items, array, sizeof items);
    items = realloc(items, count * item_size);
    if (!items)
        return pz_out_of_memory(err);
    memcpy(array, &items, sizeof items);
    *capacity = count;
    return PZ_OK;
}

void *pz_allocate_table(size_t count, size_t item_size) {
    if (count > SIZE_MAX / 2 / item_size)
        return NULL;
    const size_t size = count * item_size + CACHE_LINE; /* vector loads may pass the last item */
    const bool large = size >= HUGE_PAGE;
    void *table = NULL;
    if (posix_memalign(&table, large ? HUGE_PAGE : CACHE_LINE, size) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (large)
        (void)madvise(table, size, MADV_HUGEPAGE); /* only a hint */
#endif
    return table;
}

pz_status pz_bytes_reserve(pz_bytes *bytes, size_t extra, pz_error *err) {
    if (extra > SIZE_MAX - bytes->size)
        return pz_out_of_memory(err);
    return pz_grow(&bytes->data, &bytes->capacity, bytes->size + extra, 1, err);
}

void pz_bytes_release(pz_bytes *bytes) {
    if (!bytes)
        return;
    free(bytes->data);
    *bytes = (pz_bytes){0};
}
