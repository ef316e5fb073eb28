/* Sampled histograms against the continuous integral. docs/checking.md describes the tests. */
#ifndef PARTICLIZE_VALIDATION_H
#define PARTICLIZE_VALIDATION_H

#include "histograms.h"

/* One observable of one species, sampled against continuous. May grow. */
typedef struct pz_comparison {
    int32_t pdg;
    const pz_observable *sampled, *continuous;
    const double *pulls; /* for each value, in standard deviations */
    double chi2;
    size_t dof;      /* 0 if there were too few hadrons to compare */
    double max_pull; /* the largest in size, without its sign */
    double p_value;  /* the chance that a right sampler does as badly in this observable */
    /* The smallest bias common to all bins that would fail 19 runs in 20: a fraction of the value,
     * but for v_n a difference. Infinite if `dof` is 0. */
    double detectable_bias;
    bool passed;
} pz_comparison;

/* A right sampler fails at most this share of validations. */
#define PZ_FALSE_ALARM_RATE 0.001

/* The verdict on all comparisons. May grow. */
typedef struct pz_validation {
    bool passed;
    double p_value; /* the least of the comparisons', times the number that were made */
    size_t count;   /* of comparisons */
} pz_validation;

/* `continuous` comes from pz_spectra_create with PZ_SPECTRA_BINNED + PZ_SPECTRA_ERRORS and these
 * settings. The result points into both arguments. A disagreement is no failure of this function,
 * but having nothing to compare is. */
PZ_API pz_status pz_validation_create(pz_histograms *sampled, const pz_spectra *continuous,
                                      const pz_settings *settings, pz_validation **out,
                                      pz_error *err);
PZ_API void pz_validation_free(pz_validation *validation);

/* By species, then by observable. Counts from 0, and returns NULL past the last. */
PZ_API const pz_comparison *pz_validation_comparison(const pz_validation *validation, size_t index);

#endif
