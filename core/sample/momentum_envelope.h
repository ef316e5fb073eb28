/* Envelopes for the size of a thermal momentum, in the variable x = sqrt((E - m)/T).
 *
 * An envelope is a row of boxes of equal area that covers the normalised density of x for every (z,
 * u) of one density patch. Choosing a box, and a point in it, takes one random word and no
 * logarithm. In the tail the boxes grow wide by themselves, and reach past 40 T of kinetic energy.
 */
#ifndef PZ_SAMPLE_MOMENTUM_ENVELOPE_H
#define PZ_SAMPLE_MOMENTUM_ENVELOPE_H

#include "core/gas/density.h"

enum { PZ_ENVELOPE_BITS = 8, PZ_ENVELOPE_BOXES = 1 << PZ_ENVELOPE_BITS };

/* Box i runs from edge[i] to edge[i + 1]. Unused boxes at the end are empty. */
typedef struct {
    float edge[PZ_ENVELOPE_BOXES + 1];
} pz_momentum_envelope;

/* An envelope for each slot of the table, released by free(). All have the same total `area`, a few
 * percent above 1. */
pz_status pz_momentum_envelopes_build(const pz_density_table *table,
                                      pz_momentum_envelope **envelopes, double *area,
                                      pz_error *err);

#endif
