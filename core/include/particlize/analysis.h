/* From events to the observables that experiments publish. docs/measuring.md defines them.
 *
 * An analysis is a list of selections. A measurement sums over the events of one surface, which
 * makes a row. Rows are stored in files, and combined into classes of centrality. */
#ifndef PARTICLIZE_ANALYSIS_H
#define PARTICLIZE_ANALYSIS_H

#include "event.h"
#include "gas.h"

typedef struct pz_analysis pz_analysis;

/* The analysis that the setting `analysis` names. A file may name the species of the built-in
 * table, and those of `gas` unless that is NULL. */
PZ_API pz_status pz_analysis_load(const pz_settings *settings, const pz_gas *gas, pz_analysis **out,
                                  pz_error *err);
PZ_API void pz_analysis_free(pz_analysis *analysis);

/* The name of a selection; NULL past the last. */
PZ_API const char *pz_analysis_selection(const pz_analysis *analysis, size_t index);
/* The `y_max` at which no window in y or eta loses more than 1e-3 on a boost-invariant surface. */
PZ_API double pz_analysis_y_max(const pz_analysis *analysis, bool decays);

typedef struct pz_measurement pz_measurement;

/* Empty sums. The analysis must outlive them. */
PZ_API pz_status pz_measurement_create(const pz_analysis *analysis, pz_measurement **out,
                                       pz_error *err);
PZ_API void pz_measurement_free(pz_measurement *measurement);

/* Adds one event, of which it reads only E, px, py, pz, pdg and charge. Calls must not overlap. */
PZ_API void pz_measurement_add(pz_measurement *measurement, const pz_event *event);
/* The same for pz_sampler_stream, on all its threads and with the same result. */
PZ_API pz_sink pz_measurement_sink(pz_measurement *measurement);

PZ_API uint64_t pz_measurement_events(const pz_measurement *measurement);
/* A sum so far, by its key: "N", "sum_pT", "sum_pT2", "sum_ET", "Q" (eight pairs of real and
 * imaginary parts), "powers" (six) or "shared". NULL if the selection has no such sum. */
PZ_API const double *pz_measurement_sum(const pz_measurement *measurement, size_t selection,
                                        const char *key);

typedef struct pz_rows pz_rows;

/* An empty list of rows. It copies the analysis, and records the settings that change the physics.
 */
PZ_API pz_status pz_rows_create(const pz_analysis *analysis, const pz_settings *settings,
                                const pz_gas *gas, pz_rows **out, pz_error *err);
PZ_API void pz_rows_free(pz_rows *rows);

/* Copies the sums as a row, with the `deltaf`, `surface_index` and `seed` of the settings. */
PZ_API pz_status pz_rows_add(pz_rows *rows, const char *name, const pz_settings *settings,
                             const pz_measurement *measurement, pz_error *err);
/* Writes an HDF5 file, which appears only when it is complete. */
PZ_API pz_status pz_rows_write(const pz_rows *rows, const char *path, pz_error *err);

typedef struct pz_combination pz_combination;

/* The observables of one model in one class of centrality. May grow. */
typedef struct pz_centrality_class {
    const char *deltaf;
    double low, high; /* percent */
    size_t rows;
    size_t count; /* of observables, in the order of pz_combination_observable */
    const double *values, *errors;
} pz_centrality_class;

/* Combines files of rows. Reads `by`, `centrality`, `centrality_range`, `seed` and `threads`. */
PZ_API pz_status pz_combine(const char *const *paths, size_t count, const pz_settings *settings,
                            pz_combination **out, pz_error *err);
/* One surface as a single class, with errors from blocks of its events and an empty `deltaf`. */
PZ_API pz_status pz_measurement_observe(const pz_measurement *measurement, pz_combination **out,
                                        pz_error *err);
PZ_API void pz_combination_free(pz_combination *combination);

/* Model by model, from central to peripheral; NULL past the last. */
PZ_API const pz_centrality_class *pz_combination_class(const pz_combination *combination,
                                                       size_t index);
/* The name of an observable, such as "v2_2", and of its selection; NULL past the last. */
PZ_API const char *pz_combination_observable(const pz_combination *combination, size_t index,
                                             const char **selection);
/* Fills `count` times `count` numbers, whose diagonal is the square of the class's errors. */
PZ_API pz_status pz_combination_covariance(const pz_combination *combination, size_t index,
                                           double *matrix, pz_error *err);

#endif
