/* Histograms of sampled hadrons. docs/observables.md describes them. */
#ifndef PARTICLIZE_HISTOGRAMS_H
#define PARTICLIZE_HISTOGRAMS_H

#include "event.h"
#include "spectra.h"

typedef struct pz_histograms pz_histograms;

/* Empty histograms for the events of a sampler of this surface and gas, on the bins of
 * PZ_SPECTRA_BINNED. Reads `species` (by default pi+, K+ and p), `observables`, `pt`, `y`, `y_max`,
 * `decays` and `threads`. Keeps no pointer to its arguments. */
PZ_API pz_status pz_histograms_create(const pz_surface *surface, const pz_gas *gas,
                                      const pz_settings *settings, pz_histograms **out,
                                      pz_error *err);
PZ_API void pz_histograms_free(pz_histograms *histograms);

/* Bins one event. Calls may overlap if they differ in `worker`, which is below `threads`. The sums
 * are integers, so neither the order of events nor their workers change the result. */
PZ_API pz_status pz_histograms_add(pz_histograms *histograms, int worker, const pz_event *event,
                                   pz_error *err);
/* The same for pz_sampler_stream. */
PZ_API pz_sink pz_histograms_sink(pz_histograms *histograms);

/* The functions below must not overlap with binning. */

/* The raw sums so far. To join the histograms of several processes, add these up element by element
 * and in place, as MPI_SUM does. */
PZ_API uint64_t *pz_histograms_sums(pz_histograms *histograms, size_t *count);
PZ_API uint64_t pz_histograms_events(const pz_histograms *histograms);

/* The averages over the events so far, with standard errors and an empty survey. The histograms own
 * them, and the next call updates them. */
PZ_API const pz_spectra *pz_histograms_spectra(pz_histograms *histograms);

#endif
