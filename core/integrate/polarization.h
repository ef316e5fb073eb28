/* The tables of polarization. They weigh the integrand of the spectra with the spin of core/spin,
 * on the same nodes, so that most of the quadrature's error cancels in the mean. */
#ifndef PZ_INTEGRATE_POLARIZATION_H
#define PZ_INTEGRATE_POLARIZATION_H

#include "core/integrate/batch.h"
#include "core/integrate/tally.h"
#include "core/spin/spin.h"

/* Checks the settings. If the layout has tables of spin, it also checks the surface, and gives the
 * batch room for the fields of its cells. Only the first call for a batch gives notices. */
pz_status pz_polarization_open(pz_batch *batch, const pz_layout *layout, pz_spin_source *source,
                               pz_error *err);

/* Call this after each pz_batch_load. */
void pz_polarization_load(pz_batch *batch, const pz_spin_source *source);

/* Boosts the three runs of a grid's row to the hadron's rest frame, in place. */
void pz_spin_row_to_rest(const pz_tally *tally, const pz_azimuths *azimuths, double pT, double y,
                         double *spin);

/* The integrals over phi of the three components, and of the last times sin 2 phi. */
enum { PZ_SPIN_SIN2 = 3, PZ_SPIN_MOMENTS };
typedef struct {
    double of[PZ_SPIN_MOMENTS];
} pz_spin_moments;

pz_spin_moments pz_spin_moments_of(const pz_azimuths *azimuths, const double *spin);

/* These match pz_tally_at_pT and pz_tally_integrated. The second takes a row's three runs. */
void pz_tally_spin_at_pT(const pz_tally *tally, size_t slice, size_t entry, double weight,
                         const pz_spin_moments *moments);
void pz_tally_spin_integrated(const pz_tally *tally, size_t slice, double weight,
                              const pz_azimuths *azimuths, const double *spin);

/* Adds the terms that are too narrow for a grid, as pz_histogram_momenta does. */
pz_status pz_histogram_spins(const pz_batch *batch, const pz_work *work, const pz_tally *tally,
                             pz_error *err);

/* Applies the factor that depends on the species' spin, which no term has included. */
void pz_polarization_finish(const pz_layout *layout, const pz_species *species, double *sums);

#endif
