/* Interpolation in tables of harmonics. */
#ifndef PZ_FEEDDOWN_HARMONICS_H
#define PZ_FEEDDOWN_HARMONICS_H

#include "core/feeddown/feeddown.h"

enum { PZ_MAX_WIDTH = 2 * PZ_MAX_HARMONIC + 1 };

/* Number k of a point belongs to this harmonic. */
static inline int pz_harmonic_of(size_t k) {
    return (int)(k + 1) / 2;
}

/* The position of a pT among the table's rows. The table covers it up to rows - 1. */
double pz_row_position(const pz_harmonics *table, double pT);

/* Interpolates along the table's line of this index, which counts from 0. */
void pz_harmonics_on_line(const pz_harmonics *table, int index, double position, double *out);

#endif
