/* The cache is a hash table with chaining, whose entries count their holders. */
#include "core/base/cache.h"

#include "core/base/error.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { BUCKETS = 4096 };

typedef struct entry {
    struct entry *next;
    const pz_table_type *type;
    size_t key_size;
    atomic_size_t holders;    /* the cache is one of them while it lists the entry */
    bool is_listed;           /* is guarded by the cache's lock */
    pthread_mutex_t building; /* guards `is_built`, and the table until that is set */
    bool is_built;
    max_align_t table[]; /* is followed by the key */
} entry;

struct pz_cache {
    pthread_mutex_t lock;
    size_t budget;
    pz_cache_usage usage;
    entry *buckets[BUCKETS];
};

static char *key_of(entry *e) {
    return (char *)e->table + e->type->size;
}

static size_t own_bytes(const entry *e) {
    return sizeof *e + e->type->size + e->key_size;
}

static entry *create_entry(const pz_table_request *request) {
    entry *e = calloc(1, sizeof *e + request->type->size + request->key_size);
    if (!e || pthread_mutex_init(&e->building, NULL) != 0) {
        free(e);
        return NULL;
    }
    e->type = request->type;
    e->key_size = request->key_size;
    atomic_init(&e->holders, 1);
    memcpy(key_of(e), request->key, request->key_size);
    return e;
}

static void drop_entry(entry *e) {
    if (atomic_fetch_sub(&e->holders, 1) > 1)
        return;
    if (e->is_built && e->type->release)
        e->type->release(e->table);
    pthread_mutex_destroy(&e->building);
    free(e);
}

static void forget_all(pz_cache *cache) {
    for (size_t i = 0; i < BUCKETS; i++)
        while (cache->buckets[i]) {
            entry *e = cache->buckets[i];
            cache->buckets[i] = e->next;
            e->is_listed = false;
            drop_entry(e);
        }
    cache->usage.bytes = 0;
}

pz_cache *pz_cache_create(size_t budget) {
    pz_cache *cache = calloc(1, sizeof *cache);
    if (!cache || pthread_mutex_init(&cache->lock, NULL) != 0) {
        free(cache);
        return NULL;
    }
    cache->budget = budget;
    return cache;
}

void pz_cache_free(pz_cache *cache) {
    if (!cache)
        return;
    forget_all(cache);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

/* This is the FNV-1a hash of the key. */
static size_t bucket_of(const pz_table_request *request) {
    const unsigned char *bytes = request->key;
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < request->key_size; i++)
        hash = (hash ^ bytes[i]) * 16777619U;
    return (hash ^ hash >> 16) % BUCKETS;
}

static bool answers(entry *e, const pz_table_request *request) {
    return e->type == request->type && e->key_size == request->key_size &&
           memcmp(key_of(e), request->key, e->key_size) == 0;
}

static entry *find_or_add(pz_cache *cache, const pz_table_request *request) {
    entry **bucket = &cache->buckets[bucket_of(request)];
    pthread_mutex_lock(&cache->lock);
    entry *e = *bucket;
    while (e && !answers(e, request))
        e = e->next;
    if (!e) {
        e = create_entry(request);
        if (e) {
            e->next = *bucket;
            e->is_listed = true;
            *bucket = e;
            cache->usage.bytes += own_bytes(e);
        }
    }
    if (e)
        atomic_fetch_add(&e->holders, 1);
    pthread_mutex_unlock(&cache->lock);
    return e;
}

static void count_build(pz_cache *cache, const entry *e) {
    pthread_mutex_lock(&cache->lock);
    cache->usage.builds++;
    if (e->is_listed && e->is_built && e->type->extra_bytes)
        cache->usage.bytes += e->type->extra_bytes(e->table);
    if (cache->usage.bytes > cache->budget)
        forget_all(cache);
    pthread_mutex_unlock(&cache->lock);
}

/* A failure leaves the entry empty, so that whoever asks next gets the error too. */
static pz_status build(pz_cache *cache, entry *e, const void *input, pz_error *err) {
    const pz_status status = e->type->build(input, e->table, err);
    e->is_built = status == PZ_OK;
    if (!e->is_built) {
        if (e->type->release)
            e->type->release(e->table);
        memset(e->table, 0, e->type->size);
    }
    if (cache)
        count_build(cache, e);
    return status;
}

pz_status pz_cache_hold(pz_cache *cache, const pz_table_request *request, void *table,
                        pz_error *err) {
    const void *held = NULL;
    memcpy(table, &held, sizeof held);
    entry *e = cache ? find_or_add(cache, request) : create_entry(request);
    if (!e)
        return pz_out_of_memory(err);
    pthread_mutex_lock(&e->building);
    const pz_status status = e->is_built ? PZ_OK : build(cache, e, request->input, err);
    pthread_mutex_unlock(&e->building);
    if (status != PZ_OK) {
        drop_entry(e);
        return status;
    }
    held = e->table;
    memcpy(table, &held, sizeof held);
    return PZ_OK;
}

void pz_cache_drop(const void *table) {
    if (table)
        drop_entry((entry *)((const char *)table - offsetof(entry, table)));
}

const void *pz_cache_hold_once(pz_cache *cache, const pz_table_request *request,
                               const void **held) {
    const void *known = __atomic_load_n(held, __ATOMIC_ACQUIRE), *table;
    pz_error ignored;
    if (known || pz_cache_hold(cache, request, &table, &ignored) != PZ_OK)
        return known;
    if (__atomic_compare_exchange_n(held, &known, table, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
        return table;
    pz_cache_drop(table); /* Another thread was quicker. */
    return known;
}

pz_status pz_cache_copy(pz_cache *cache, const pz_table_request *request, void *out,
                        pz_error *err) {
    const void *table;
    PZ_TRY(pz_cache_hold(cache, request, &table, err));
    memcpy(out, table, request->type->size);
    pz_cache_drop(table);
    return PZ_OK;
}

pz_cache_usage pz_cache_usage_of(pz_cache *cache) {
    pthread_mutex_lock(&cache->lock);
    const pz_cache_usage usage = cache->usage;
    pthread_mutex_unlock(&cache->lock);
    return usage;
}
