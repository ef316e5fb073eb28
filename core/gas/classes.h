/* The gas sorted into classes of equal statistics and charges, whose members share a fugacity. */
#ifndef PZ_GAS_CLASSES_H
#define PZ_GAS_CLASSES_H

#include "core/gas/gas.h"

typedef struct {
    int charges[3], sign;
    double threshold; /* GeV; the least m - mu_i of its members, at which a boson condenses */
} pz_class;

/* A species, or one node of a resonance's line with its share of the degeneracy. */
typedef struct {
    double mass, degeneracy;
    size_t class_index;
    double mu; /* the mu_i of partial chemical equilibrium, in GeV */
} pz_member;

/* Class 0 holds the gas's lightest species alone, since PTM watches its density. */
typedef struct {
    pz_class *classes;
    pz_member *members; /* by rising mass */
    size_t class_count, member_count, member_capacity;
    double largest_mu; /* of any |mu_i| */
} pz_classes;

/* Only the first `charges` of B, S and Q tell classes apart; the others count as 0. */
pz_status pz_classes_build(const pz_gas *gas, int charges, pz_classes *out, pz_error *err);
void pz_classes_release(pz_classes *classes);

/* The same from the gas's cache. The caller ends with pz_cache_drop. */
pz_status pz_classes_hold(const pz_gas *gas, int charges, const pz_classes **out, pz_error *err);

/* True if some boson's chemical potential reaches its mass. */
bool pz_classes_condense(const pz_classes *classes, const double mu[3]);

/* Does the same for a model that multiplies T by `scale` and keeps each mu_i/T. */
bool pz_classes_condense_scaled(const pz_classes *classes, const double mu[3], double scale);

#endif
