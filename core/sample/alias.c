#include "core/sample/alias.h"

void pz_alias_round(const double *weight, size_t count, uint64_t capacity, uint64_t *mass) {
    double sum = 0.0;
    size_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        sum += weight[i];
        largest = weight[i] > weight[largest] ? i : largest;
    }
    /* Rounding up takes at most one unit an item. The largest gets what is left. */
    const double units = (double)(count * (capacity - 1));
    uint64_t left = count * capacity;
    for (size_t i = 0; i < count; i++) {
        mass[i] = (uint64_t)(int64_t)(weight[i] / sum * units) + (weight[i] > 0.0);
        left -= mass[i];
    }
    mass[largest] += left;
}

void pz_alias_spread(uint64_t *mass, size_t count, uint64_t capacity, uint32_t *alias) {
    for (size_t i = 0; i < count; i++)
        alias[i] = (uint32_t)i;
    size_t donor = 0;
    for (size_t next = 0; next < count; next++) {
        /* A donor is an item with more than a column holds. If giving leaves it with less, and the
         * outer loop has already passed it, its own column is filled next. */
        for (size_t i = next; i <= next && mass[i] < capacity && alias[i] == i; i = donor) {
            while (mass[donor] <= capacity)
                donor++;
            alias[i] = (uint32_t)donor;
            mass[donor] -= capacity - mass[i];
        }
    }
}
