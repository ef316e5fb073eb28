/* The least mass with which the species can make up given charges. */
#ifndef PZ_EVENT_CONSERVE_THRESHOLDS_H
#define PZ_EVENT_CONSERVE_THRESHOLDS_H

#include "core/event/conserve/classes.h"

enum { PZ_THRESHOLD_REACH = 6, PZ_THRESHOLD_SIDE = 2 * PZ_THRESHOLD_REACH + 1 };

/* Masses in GeV for every B, S and Q within the reach. They are infinite where no hadrons have
 * those charges. */
typedef struct {
    float mass[PZ_THRESHOLD_SIDE][PZ_THRESHOLD_SIDE][PZ_THRESHOLD_SIDE];
} pz_thresholds;

/* The table is for sets of `fewest` hadrons or more, from the classes whose mean is above 0. */
void pz_thresholds_find(const pz_charge_classes *classes, const double *means, int fewest,
                        pz_thresholds *out);

/* Returns 0 for charges that are too large for the table to be sure of. */
double pz_threshold_of(const pz_thresholds *thresholds, const int64_t charges[3]);

#endif
