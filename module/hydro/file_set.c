/* A hash table with open addressing, so that thousands of parts take linear time. */
#include "module/hydro/file_set.h"

#include <stdlib.h>
#include <sys/stat.h>

typedef struct pz_file_identity {
    uint64_t device, inode;
    bool exists;
} identity;

static identity identify(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 ? (identity){info.st_dev, info.st_ino, true} : (identity){0};
}

/* The slot that holds the file, or the empty one where it belongs. */
static identity *slot_of(const pz_file_set *set, identity file) {
    size_t i = (file.inode * 0x9e3779b97f4a7c15U >> 32) % set->capacity;
    while (set->slots[i].exists &&
           (set->slots[i].device != file.device || set->slots[i].inode != file.inode))
        i = (i + 1) % set->capacity;
    return &set->slots[i];
}

static pz_status grow(pz_file_set *set, pz_error *err) {
    pz_file_set larger = {.count = set->count, .capacity = 2 * set->capacity + 16};
    larger.slots = calloc(larger.capacity, sizeof(identity));
    if (!larger.slots)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < set->capacity; i++)
        if (set->slots[i].exists)
            *slot_of(&larger, set->slots[i]) = set->slots[i];
    free(set->slots);
    *set = larger;
    return PZ_OK;
}

pz_status pz_file_set_add(pz_file_set *set, const char *path, bool *is_new, pz_error *err) {
    const identity file = identify(path);
    *is_new = true;
    if (!file.exists)
        return PZ_OK;
    if (2 * set->count >= set->capacity)
        PZ_TRY(grow(set, err));
    identity *slot = slot_of(set, file);
    *is_new = !slot->exists;
    set->count += *is_new;
    *slot = file;
    return PZ_OK;
}

bool pz_file_set_holds(const pz_file_set *set, const char *path) {
    const identity file = identify(path);
    return file.exists && set->count > 0 && slot_of(set, file)->exists;
}

void pz_file_set_clear(pz_file_set *set) {
    free(set->slots);
    *set = (pz_file_set){0};
}
