#ifndef PZ_CAMPAIGN_HASH_H
#define PZ_CAMPAIGN_HASH_H

#include <stddef.h>
#include <stdint.h>

#define PZ_HASH_START 0xcbf29ce484222325U

/* Adds bytes to an FNV-1a hash. Among a million surfaces, 32 bits would often collide. */
static inline uint64_t pz_hash(uint64_t hash, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)data)[i]) * 0x100000001b3U;
    return hash;
}

/* Orders structs whose first member is a hash, for qsort and bsearch. */
static inline int pz_by_hash(const void *a, const void *b) {
    const uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

#endif
