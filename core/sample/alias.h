/* Walker's alias method, which picks one of n weighted items in constant time. The table has n
 * equally likely columns, and each column is shared between its own item and one other, its alias.
 * It is built in integers here, so that its probabilities are known exactly. */
#ifndef PZ_SAMPLE_ALIAS_H
#define PZ_SAMPLE_ALIAS_H

#include <particlize/base.h>

/* Rounds weights, not all zero, to integers that sum to count * capacity. These are probability
 * masses, and go into `mass`. No weight above zero is rounded to zero. */
void pz_alias_round(const double *weight, size_t count, uint64_t capacity, uint64_t *mass);

/* Spreads those masses over `count` columns of equal capacity. Afterwards, column i holds mass[i]
 * of item i, and the rest belongs to item alias[i]. A full column is its own alias. */
void pz_alias_spread(uint64_t *mass, size_t count, uint64_t capacity, uint32_t *alias);

#endif
