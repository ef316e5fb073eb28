/* Sums over the whole gas, at the cost of a few species.
 *
 * A species' emission is a smooth function of its mass, times g exp(-m/T). So a sum over the
 * species with the same charges and statistics can be replaced by the Gauss quadrature whose weight
 * function is g exp(-m/T) at their masses. Its nodes are called effective species. Small surfaces
 * keep the real species. */
#ifndef PZ_INTEGRATE_EFFECTIVE_SPECIES_H
#define PZ_INTEGRATE_EFFECTIVE_SPECIES_H

#include "core/deltaf/deltaf.h"

typedef struct {
    pz_species_constants constants;
    double degeneracy;
} pz_effective_species;

/* Species are told apart by the first `charges` of B, S and Q. The caller frees
 * `*out`, even if this fails. */
pz_status pz_effective_species_of(const pz_surface *surface, const pz_gas *gas, int charges,
                                  pz_effective_species **out, size_t *count, pz_error *err);

/* Does the same for the settings' `species`, told apart by all three charges. */
pz_status pz_effective_species_emitted(const pz_surface *surface, const pz_gas *gas,
                                       const pz_settings *settings, pz_effective_species **out,
                                       size_t *count, pz_error *err);

/* Does the same for the whole gas, and tells its charges apart only if they can fail to cancel. */
pz_status pz_effective_species_whole(const pz_surface *surface, const pz_gas *gas,
                                     const pz_medium *medium, pz_effective_species **out,
                                     size_t *count, pz_error *err);

static inline bool pz_has_charges(pz_species_constants species, const int charges[3]) {
    const pz_vec3 own = species.charges;
    return (int)own.x == charges[0] && (int)own.y == charges[1] && (int)own.z == charges[2];
}

#endif
