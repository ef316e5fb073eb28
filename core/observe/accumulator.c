#include "core/observe/accumulator.h"

#include "core/gas/gas.h"

#include <stdlib.h>
#include <string.h>

struct pz_sums {
    pz_accumulator accumulator;
    int workers;
    uint64_t **counts; /* for each worker; NULL until it has had an event, but for the first */
    double *reals;
};

static pz_status allocate_counts(pz_sums *sums, int worker, pz_error *err) {
    const pz_accumulator *a = &sums->accumulator;
    sums->counts[worker] = calloc(a->counts + 1, sizeof(uint64_t));
    if (!sums->counts[worker])
        return pz_fail(err, PZ_NO_MEMORY,
                       "out of memory for %s of %zu MB a thread; choose fewer species or threads, "
                       "or coarser grids",
                       a->name, a->counts * sizeof(uint64_t) >> 20);
    return PZ_OK;
}

pz_status pz_sums_create(const pz_accumulator *accumulator, int workers, pz_sums **out,
                         pz_error *err) {
    pz_sums *sums = *out = malloc(sizeof *sums);
    if (!sums)
        return pz_out_of_memory(err);
    *sums = (pz_sums){*accumulator, workers, calloc(workers, sizeof *sums->counts),
                      calloc(accumulator->reals + 1, sizeof(double))};
    const pz_status status =
        sums->counts && sums->reals ? allocate_counts(sums, 0, err) : pz_out_of_memory(err);
    if (status != PZ_OK) {
        pz_sums_free(sums);
        *out = NULL;
    }
    return status;
}

void pz_sums_free(pz_sums *sums) {
    if (!sums)
        return;
    for (int w = 0; sums->counts && w < sums->workers; w++)
        free(sums->counts[w]);
    free(sums->counts);
    free(sums->reals);
    free(sums);
}

static pz_status find_counts(pz_sums *sums, int worker, uint64_t **counts, pz_error *err) {
    if (worker < 0 || worker >= sums->workers)
        return pz_fail(err, PZ_BAD_SETTING, "%s for %d threads have no worker %d",
                       sums->accumulator.name, sums->workers, worker);
    if (!sums->counts[worker])
        PZ_TRY(allocate_counts(sums, worker, err));
    *counts = sums->counts[worker];
    return PZ_OK;
}

/* Padding aligns the reals, so they are the last of the event's bytes. */
static pz_status append_reals(size_t count, pz_bytes *bytes, double **reals, pz_error *err) {
    const size_t padding = -bytes->size % _Alignof(double), size = count * sizeof(double);
    PZ_TRY(pz_bytes_reserve(bytes, padding + size, err));
    char *start = memset(bytes->data + bytes->size, 0, padding + size);
    bytes->size += padding + size;
    *reals = (double *)(start + padding);
    return PZ_OK;
}

pz_status pz_sums_encode(pz_sums *sums, int worker, const pz_event *event, pz_bytes *bytes,
                         pz_error *err) {
    const pz_accumulator *a = &sums->accumulator;
    uint64_t *counts = NULL;
    double *reals = NULL;
    if (a->counts > 0)
        PZ_TRY(find_counts(sums, worker, &counts, err));
    if (a->reals > 0)
        PZ_TRY(append_reals(a->reals, bytes, &reals, err));
    return a->add(a->state, event, counts, reals, err);
}

void pz_sums_accept(pz_sums *sums, const char *bytes, size_t size) {
    const size_t count = sums->accumulator.reals;
    const char *terms = bytes + size - count * sizeof(double);
    for (size_t i = 0; i < count; i++) {
        double term;
        memcpy(&term, terms + i * sizeof term, sizeof term);
        sums->reals[i] += term;
    }
}

uint64_t *pz_sums_counts(pz_sums *sums, size_t *size) {
    uint64_t **counts = sums->counts;
    *size = sums->accumulator.counts;
    for (int w = 1; w < sums->workers; w++) {
        for (size_t i = 0; counts[w] && i < *size; i++)
            counts[0][i] += counts[w][i];
        free(counts[w]);
        counts[w] = NULL;
    }
    return counts[0];
}

uint64_t pz_sums_count(const pz_sums *sums, size_t index) {
    uint64_t count = 0;
    for (int w = 0; w < sums->workers; w++)
        count += sums->counts[w] ? sums->counts[w][index] : 0;
    return count;
}

const double *pz_sums_reals(const pz_sums *sums) {
    return sums->reals;
}

pz_status pz_species_map_build(const pz_gas *gas, const pz_code_list *codes, pz_species_map *map,
                               pz_error *err) {
    *map = (pz_species_map){.gas_size = pz_gas_size(gas)};
    PZ_TRY(pz_gas_select(gas, codes, &map->indices, &map->count, err));
    map->slots = calloc(map->gas_size + 1, sizeof *map->slots);
    if (!map->slots)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < map->count; i++)
        map->slots[map->indices[i]] = i + 1;
    return PZ_OK;
}

void pz_species_map_release(pz_species_map *map) {
    free(map->indices);
    free(map->slots);
    *map = (pz_species_map){0};
}
