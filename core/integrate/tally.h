/* Adding to one species' sums in the momentum tables. On a boost-invariant surface what is added
 * is per unit rapidity, until pz_tally_finish. A `slice` is one bin or point of the tables'
 * rapidity axis, and the window is the range of y that they cover. */
#ifndef PZ_INTEGRATE_TALLY_H
#define PZ_INTEGRATE_TALLY_H

#include "core/integrate/rules.h"

typedef struct {
    const pz_layout *layout;
    double mass;
    double *sums;
} pz_tally;

/* Adds to the tables that have a pT axis, at one of their bins or points. */
void pz_tally_at_pT(const pz_tally *tally, size_t slice, size_t entry, double weight,
                    const pz_phi_moments *moments);

/* Adds to the tables that are integrated over pT, except dN/deta. */
void pz_tally_integrated(const pz_tally *tally, size_t slice, double weight,
                         const pz_phi_moments *moments, double pT_sum);

/* Adds to dN/deta the hadrons of one pT, which boost invariance spreads evenly in y. */
void pz_tally_invariant_eta(const pz_tally *tally, double pT, double per_rapidity);

/* Derives dN/dy, and multiplies sums per unit rapidity by the width of the window. */
void pz_tally_finish(const pz_tally *tally);

/* The rapidity at a pseudorapidity, held within the layout's window. */
double pz_rapidity_within(const pz_layout *layout, double mass, double pT, double eta);

/* dy/deta = |p| / E. */
double pz_rapidity_slope(double mass, double pT, double eta);

#endif
