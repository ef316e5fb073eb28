/* What maxent or ptma holds while it works on a surface. Threads may share it. */
#ifndef PZ_DELTAF_MATCHING_MATCHER_H
#define PZ_DELTAF_MATCHING_MATCHER_H

#include "core/deltaf/matching/integrals_kernel.h"
#include "core/gas/table.h"

/* Product rules in the polar and the azimuthal angle, from the coarsest to the finest. */
enum { PZ_OCTANT_RULES = 2, PZ_SPHERE_RULES = 5, PZ_POLAR_RULES = 2 };

typedef struct {
    pz_direction_rule octant[PZ_OCTANT_RULES]; /* for integrands that are even along each axis */
    pz_direction_rule sphere[PZ_SPHERE_RULES];
    pz_polar_rule polar[PZ_POLAR_RULES];
    pz_direction_lanes lanes[58];
} pz_angular_rules;

/* Tables that are fetched from the cache when a cell first needs them; see pz_cache_hold_once. */
typedef struct {
    const void *masses[4][PZ_MASS_LEVELS];
    size_t patch_count;
    const void *patches[];
} pz_held_tables;

typedef struct {
    pz_cache *cache;
    pz_isa isa;
    const pz_matching_loops *loops;
    int conserved;                      /* the number of B, S and Q whose densities are matched */
    const pz_mass_nodes *all_masses[4]; /* by the number of charges that tell classes apart */
    const pz_angular_rules *angles;
    pz_held_tables *held;
} pz_matcher;

/* Makes a pz_matcher with room for `patch_count` patches of solutions. Free it even if this fails.
 * These two fit pz_model. */
pz_status pz_matcher_create(const pz_gas_table *table, size_t patch_count, void **out,
                            pz_error *err);
void pz_matcher_free(void *data);

#endif
