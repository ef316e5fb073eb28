/* What the Python package needs beyond the public interface. It is no promise to anybody else.
 * particlize/_library.py declares the same. */
#ifndef PZ_PYTHON_BINDING_H
#define PZ_PYTHON_BINDING_H

#include "module/workflow/run.h"

/* The setting's name in the table's own spelling, if it is one of `work`'s; otherwise NULL. `work`
 * is the tag of a stage, "coefficients" or "combine". */
PZ_API const char *pz_python_setting(const char *name, const char *work);

/* Long work with these settings is cancelled once `*stop` is set, which any thread may do. */
PZ_API void pz_python_watch(pz_settings *settings, bool *stop);

/* The names of a cell's doubles; NULL past the last. */
PZ_API const char *pz_python_column(size_t index);

/* Whether arrays may have a named column of this name, beside the cell's own. */
PZ_API bool pz_python_is_named_column(const pz_settings *settings, const char *name);

/* Doubles that lie `stride` bytes apart, and need not be aligned. */
typedef struct {
    const char *name, *data;
    ptrdiff_t stride;
} pz_strided;

/* pz_surface_create_with from one array for each of a cell's doubles, and then for each named
 * column. An entry without a name ends the list. */
PZ_API pz_status pz_python_surface(const pz_strided *columns, size_t count,
                                   const pz_settings *settings, pz_surface **out, pz_error *err);

/* The address of a surface's gradient_gaps, which a copy of the surface must keep. */
PZ_API unsigned *pz_python_gradient_gaps(pz_surface *surface);

/* A surface that is copied or pickled keeps its list of each species' mu through these two. The
 * first returns the list's bytes, or NULL if there is none. */
PZ_API const void *pz_python_potentials(const pz_surface *surface, size_t *size);
PZ_API pz_status pz_python_set_potentials(pz_surface *surface, const char *bytes, size_t size,
                                          pz_error *err);

enum { PZ_BUNDLE_EVENTS = 256 };

/* Successive events in one array. Drawing reuses its memory, and pz_event_release frees it. */
typedef struct {
    pz_event all;
    uint64_t first, count;
    size_t ends[PZ_BUNDLE_EVENTS]; /* of each event, in hadrons */
} pz_bundle;

/* How many events make a bundle, and how many bundles keep the sampler's threads busy. */
PZ_API void pz_python_plan(const pz_sampler *sampler, int *events, int *bundles);
/* Draws the events that the bundles name. */
PZ_API pz_status pz_python_draw(const pz_sampler *sampler, pz_bundle *const *bundles, int count,
                                pz_error *err);
PZ_API uint64_t pz_python_count_events(const pz_sampler *sampler, const pz_settings *settings);

/* Settings with the same key give the same gas, with the same notices. The key covers the contents
 * of the table's files. It is 0 if one of them cannot be read twice, as a pipe cannot. */
PZ_API uint64_t pz_python_gas_key(const pz_settings *settings);
/* The gas must outlive the workflow's runs. */
PZ_API void pz_python_lend_gas(pz_workflow *workflow, pz_gas *gas);

/* Makes the workflow fill histograms, even if the settings name no folder for them. */
PZ_API void pz_python_want_histograms(pz_workflow *workflow);

/* Appends the hydro stage that stands for a lent surface. */
PZ_API pz_status pz_python_add_arrays(pz_workflow *workflow, pz_error *err);
/* As pz_workflow_run_on. */
PZ_API pz_status pz_python_run(pz_workflow *workflow, const pz_surface *lent,
                               const pz_settings *settings, pz_error *err);
PZ_API void pz_python_on_tables(pz_workflow *workflow, pz_tables_fn *callback);

/* Leaves the gas's coefficients as the summary of an empty workflow. */
PZ_API pz_status pz_python_coefficients(pz_workflow *workflow, const pz_settings *settings,
                                        pz_error *err);

#endif
