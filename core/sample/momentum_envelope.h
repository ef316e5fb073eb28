/* Envelopes for drawing the size of a thermal momentum, in the variable x = sqrt((E - m)/T).
 *
 * The density of x depends on the species, T and mu only through z = m/T and the quantum factor u =
 * 1 +- exp((mu - m)/T), with + for fermions. The table in gas/density.h divides the plane of z and
 * u into small patches. Each patch gets an envelope: a set of boxes of equal area, side by side,
 * which covers the normalised density of x everywhere in the patch. As in the ziggurat method,
 * equal areas mean that one random word chooses a box and a point in it, with no logarithm. At
 * large x the boxes are low and wide, and they extend past a kinetic energy of 40 T. */
#ifndef PZ_SAMPLE_MOMENTUM_ENVELOPE_H
#define PZ_SAMPLE_MOMENTUM_ENVELOPE_H

#include "core/gas/density.h"

enum { PZ_ENVELOPE_BITS = 8, PZ_ENVELOPE_BOXES = 1 << PZ_ENVELOPE_BITS };

/* Box i runs from edge[i] to edge[i + 1]. Unused boxes at the end are empty. */
typedef struct {
    float edge[PZ_ENVELOPE_BOXES + 1];
} pz_momentum_envelope;

/* Builds an envelope for each patch that the table holds, at the index of its slot, in an array
 * that the caller frees. All have the same total `area`, a few percent above 1, so that the rate of
 * candidates needs only that number. */
pz_status pz_momentum_envelopes_build(const pz_density_table *table,
                                      pz_momentum_envelope **envelopes, double *area,
                                      pz_error *err);

#endif
