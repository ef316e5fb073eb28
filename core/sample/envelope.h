/* An upper bound on a species' density over all the cells of a bin. */
#ifndef PZ_SAMPLE_ENVELOPE_H
#define PZ_SAMPLE_ENVELOPE_H

#include "core/sample/bins.h"

/* Gives the bound for one spin state, in units of PZ_PHASE_SPACE (so in GeV^3), and makes `table`
 * cover every state that the species can be in there. Its mass may exceed kind.mass by the span. */
pz_status pz_envelope_density(const pz_box *box, pz_kind kind, float mass_span,
                              pz_density_table *table, double *bound, pz_error *err);

/* Makes `table` cover the same states with strips, for a bin without chemical potentials. */
void pz_envelope_cover_neutral(const pz_box *box, pz_kind kind, float mass_span,
                               pz_density_table *table);

#endif
