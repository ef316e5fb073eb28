/* A cache of tables that are costly to compute and never change afterwards (memoisation).
 *
 * A table is known by its type and by a key, which must hold everything that its contents depend
 * on. A table from the cache then equals a fresh one bit for bit, so no result depends on what was
 * computed before. Threads may share a cache. Those that ask for the same table wait while the
 * first one builds it. */
#ifndef PZ_BASE_CACHE_H
#define PZ_BASE_CACHE_H

#include <particlize/base.h>

typedef struct pz_cache pz_cache;

/* When its tables take more than `budget` bytes, the cache forgets them all and starts again. The
 * result is NULL if there is no memory. */
pz_cache *pz_cache_create(size_t budget);
void pz_cache_free(pz_cache *cache);

typedef struct {
    size_t size; /* of the table's struct */
    /* Fills `table`, which starts as zeros. It may ask the cache for tables of other types. */
    pz_status (*build)(const void *input, void *table, pz_error *err);
    /* A table that points to memory of its own has these two. `release` frees that memory, also
     * after a failed build, and `extra_bytes` measures it. */
    void (*release)(void *table);
    size_t (*extra_bytes)(const void *table);
} pz_table_type;

typedef struct {
    const pz_table_type *type;
    const void *key; /* is compared as bytes, so a struct must have no padding */
    size_t key_size;
    const void *input; /* is passed to `build` */
} pz_table_request;

/* Finds the table or builds it, and sets `*table` (passed as const T **). The table stays valid
 * until pz_cache_drop, even if the cache is freed first. Without a cache, it is built anew. */
pz_status pz_cache_hold(pz_cache *cache, const pz_table_request *request, void *table,
                        pz_error *err);
/* `table` may be NULL. */
void pz_cache_drop(const void *table);

/* Holds a table from the first call on, for callers that learn only within a loop which tables they
 * need. `*held` starts as NULL, threads may share it, and its owner ends with pz_cache_drop(*held).
 * The result is NULL if the table cannot be built. */
const void *pz_cache_hold_once(pz_cache *cache, const pz_table_request *request, const void **held);

/* Copies into `out` a table that points to no memory. */
pz_status pz_cache_copy(pz_cache *cache, const pz_table_request *request, void *out, pz_error *err);

typedef struct {
    size_t bytes;    /* that the cache holds now */
    uint64_t builds; /* of tables, since it was created */
} pz_cache_usage;

pz_cache_usage pz_cache_usage_of(pz_cache *cache);

#endif
