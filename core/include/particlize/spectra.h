/* Spectra, flow and space-time distributions, as tables. docs/observables.md lists them. */
#ifndef PARTICLIZE_SPECTRA_H
#define PARTICLIZE_SPECTRA_H

#include "survey.h"

#define PZ_MAX_AXES 3

/* May grow. */
typedef struct pz_axis {
    const char *name, *unit; /* the unit is "" for a pure number */
    size_t count;
    const double *points; /* for bins, their centres */
    const double *edges;  /* count + 1 of them, equally spaced; NULL if the axis holds points */
} pz_axis;

/* One observable of one species. The last axis varies fastest. On bins, a density is the number of
 * hadrons in the bin over the bin's measure, and a mean is taken over those hadrons (0 if none).
 * May grow. */
typedef struct pz_observable {
    const char *name;    /* fit for a file name, as "dN_dy" */
    const char *formula; /* as "dN/dy" */
    const char *unit;
    size_t rank, size; /* the numbers of axes and of values */
    const pz_axis *axes[PZ_MAX_AXES];
    const double *values;
    const double *errors; /* statistical, or the quadrature's; NULL if there are none */
} pz_observable;

/* Every observable of every chosen species. It owns all that its functions return. */
typedef struct pz_spectra pz_spectra;

enum {
    /* Use the bins of sampled histograms: `pt` and `y` default to bins, and may not be points. */
    PZ_SPECTRA_BINNED = 1,
    /* Estimate the error of each value by a second integration on other nodes. */
    PZ_SPECTRA_ERRORS = 2
};

/* Integrates the Cooper-Frye formula. `options` is 0 or a sum of the above. Besides the settings of
 * pz_surface_survey it reads `species`, `observables`, `pt`, `y`, `y_max`, `quadrature`,
 * `regulate`, `outflow` and `backend`. The number of threads does not change the result.
 *
 * With `decays`, the tables hold final hadrons, by the rules of `feed_down`, `keep_stable` and
 * `force_decay`. The observables "direct_dN_dy" and "direct_dN_2pipTdpTdy" are then added. */
PZ_API pz_status pz_spectra_create(const pz_surface *surface, const pz_gas *gas,
                                   const pz_settings *settings, unsigned options, pz_spectra **out,
                                   pz_error *err);
PZ_API void pz_spectra_free(pz_spectra *spectra);

PZ_API const pz_survey *pz_spectra_survey(const pz_spectra *spectra);

/* These count from 0, and return NULL past the last. */
PZ_API const pz_species *pz_spectra_species(const pz_spectra *spectra, size_t species);
PZ_API const pz_observable *pz_spectra_observable(const pz_spectra *spectra, size_t species,
                                                  size_t observable);

/* NULL if that species or observable was not asked for. */
PZ_API const pz_observable *pz_spectra_find(const pz_spectra *spectra, int32_t pdg,
                                            const char *name);

#endif
