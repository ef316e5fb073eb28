/* Sums over events that are the same, to the last bit, on any number of threads or processes.
 *
 * An accumulator says what one event adds. It has sums of two kinds, either of which may be empty:
 * - Counts are integers, whose order of addition does not matter. Each thread adds to its own copy,
 *   and the copies are joined at the end. They suit large tables that an event hardly touches.
 * - Reals are doubles, whose order does matter. Each event fills an array of its own, on any
 * thread, and these arrays are added in the order of the events. They suit short lists, such as
 * flow vectors or the powers of a multiplicity. */
#ifndef PZ_OBSERVE_ACCUMULATOR_H
#define PZ_OBSERVE_ACCUMULATOR_H

#include "core/base/settings.h"

#include <particlize/event.h>
#include <particlize/gas.h>

typedef struct {
    const char *name;     /* for messages, as in "histograms" */
    const void *state;    /* It must outlive the sums, and threads share it. */
    size_t counts, reals; /* the number of sums of each kind */
    /* `counts` are those of the calling thread so far. `reals` start as zeros for each event. */
    pz_status (*add)(const void *state, const pz_event *event, uint64_t *counts, double *reals,
                     pz_error *err);
} pz_accumulator;

typedef struct pz_sums pz_sums;

pz_status pz_sums_create(const pz_accumulator *accumulator, int workers, pz_sums **out,
                         pz_error *err);
void pz_sums_free(pz_sums *sums);

/* The parallel and the serial step of a pz_sink. If there are no reals, `bytes` may be NULL and the
 * second step is not needed. */
pz_status pz_sums_encode(pz_sums *sums, int worker, const pz_event *event, pz_bytes *bytes,
                         pz_error *err);
void pz_sums_accept(pz_sums *sums, const char *bytes, size_t size);

/* The functions below must not overlap with those steps. */

/* Joins the threads' counts. The counts of other processes may be added to them in place. */
uint64_t *pz_sums_counts(pz_sums *sums, size_t *size);
/* One of the counts, without joining the others. */
uint64_t pz_sums_count(const pz_sums *sums, size_t index);
const double *pz_sums_reals(const pz_sums *sums);

/* Two counts can hold a sum of real numbers of size 1 or less, in units of 2^-26 and 2^-52. That is
 * as precise as a double, and has room for 1e11 terms. */
static inline void pz_fixed_add(uint64_t sum[2], double term) {
    const double scaled = 0x1p26 * term;
    const int64_t coarse = (int64_t)scaled;
    sum[0] += (uint64_t)coarse;
    sum[1] += (uint64_t)(int64_t)(0x1p26 * (scaled - (double)coarse));
}

static inline double pz_fixed_value(const uint64_t sum[2]) {
    return 0x1p-26 * (double)(int64_t)sum[0] + 0x1p-52 * (double)(int64_t)sum[1];
}

/* Some species of a gas, and for any hadron its species' place among them. */
typedef struct {
    uint32_t *indices; /* in the gas */
    size_t count;
    uint32_t *slots; /* for each species of the gas, and one more for any other */
    uint32_t gas_size;
} pz_species_map;

/* Release the map even if this fails. */
pz_status pz_species_map_build(const pz_gas *gas, const pz_code_list *codes, pz_species_map *map,
                               pz_error *err);
void pz_species_map_release(pz_species_map *map);

/* 1 + the place of the hadron's species in the map, or 0 if it is not there. */
static inline uint32_t pz_slot_of(const pz_species_map *map, const pz_hadron *hadron) {
    return map->slots[hadron->species < map->gas_size ? hadron->species : map->gas_size];
}

#endif
