/* What version 1 promises to programs already written or compiled against the public headers. A
 * line may be added here, but changing or removing one needs a new major version. */
#include "tests/support/fixtures.h"

#include <stdio.h>
#include <string.h>

#define SAME_TYPE(a, b) __builtin_types_compatible_p(__typeof__(a), b)
#define FUNCTION(name, result, ...) _Static_assert(SAME_TYPE(name, result(__VA_ARGS__)), #name)
#define VALUE(name, value) _Static_assert((name) == (value), #name)

/* Sizes and offsets are those of 64-bit machines. */
#define IS_64_BIT (sizeof(void *) == 8)
#define SIZE(record, size) _Static_assert(!IS_64_BIT || sizeof(record) == (size), #record)
#define FIELD(record, field, type, offset)                                  \
    _Static_assert(SAME_TYPE(((record *)0)->field, type) &&                 \
                       (!IS_64_BIT || offsetof(record, field) == (offset)), \
                   #record "." #field)

typedef pz_status step_fn(pz_task *, pz_error *);
typedef pz_status closing_fn(pz_task *, bool, pz_error *);
typedef pz_status stage_encode_fn(const pz_task *, int, const pz_event *, pz_bytes *, pz_error *);
typedef pz_status encode_fn(void *, int, const pz_event *, pz_bytes *, pz_error *);
typedef pz_status accept_fn(void *, const pz_event *, const char *, size_t, pz_error *);

FUNCTION(pz_version, const char *, void);
FUNCTION(pz_settings_create, pz_status, pz_settings **, pz_error *);
FUNCTION(pz_settings_copy, pz_status, const pz_settings *, pz_settings **, pz_error *);
FUNCTION(pz_settings_free, void, pz_settings *);
FUNCTION(pz_settings_set, pz_status, pz_settings *, const char *, const char *, pz_error *);
FUNCTION(pz_settings_get, const char *, const pz_settings *, const char *);
FUNCTION(pz_settings_on_notice, void, pz_settings *, pz_notice_fn *, void *);
FUNCTION(pz_settings_on_progress, void, pz_settings *, pz_progress_fn *, void *);
FUNCTION(pz_gas_create, pz_status, const pz_species *, size_t, pz_gas **, pz_error *);
FUNCTION(pz_gas_free, void, pz_gas *);
FUNCTION(pz_gas_size, size_t, const pz_gas *);
FUNCTION(pz_gas_species, const pz_species *, const pz_gas *, size_t);
FUNCTION(pz_gas_find, const pz_species *, const pz_gas *, int32_t);
FUNCTION(pz_gas_coefficients, pz_status, const pz_gas *, double, const double *,
         const pz_settings *, pz_coefficients *, pz_error *);
FUNCTION(pz_surface_create, pz_status, const pz_cell *, size_t, const pz_settings *, pz_surface **,
         pz_error *);
FUNCTION(pz_surface_free, void, pz_surface *);
FUNCTION(pz_surface_size, size_t, const pz_surface *);
FUNCTION(pz_surface_cells, const pz_cell *, const pz_surface *);
FUNCTION(pz_surface_is_boost_invariant, bool, const pz_surface *);
FUNCTION(pz_surface_volume, double, const pz_surface *);
FUNCTION(pz_surface_format, const char *, const pz_surface *);
FUNCTION(pz_surface_bad_cells, size_t, const pz_surface *);
FUNCTION(pz_gas_load, pz_status, const pz_settings *, pz_gas **, pz_error *);
FUNCTION(pz_surface_create_with, pz_status, const pz_cell *, size_t, const pz_column *, size_t,
         const pz_settings *, pz_surface **, pz_error *);
FUNCTION(pz_surface_column, const double *, const pz_surface *, const char *);
FUNCTION(pz_event_column, const void *, const pz_event *, const char *, pz_column_type *);
FUNCTION(pz_event_column_name, const char *, const pz_event *, size_t);
FUNCTION(pz_surface_column_name, const char *, const pz_surface *, size_t);
FUNCTION(pz_surface_load, pz_status, const char *, const pz_settings *, pz_surface **, pz_error *);
FUNCTION(pz_surface_load_parts, pz_status, const char *const *, size_t, const pz_settings *,
         pz_surface **, pz_error *);
FUNCTION(pz_surface_survey, pz_status, const pz_surface *, const pz_gas *, const pz_settings *,
         pz_survey *, pz_error *);
FUNCTION(pz_event_release, void, pz_event *);
FUNCTION(pz_sampler_create, pz_status, const pz_surface *, const pz_gas *, const pz_settings *,
         pz_sampler **, pz_error *);
FUNCTION(pz_sampler_free, void, pz_sampler *);
FUNCTION(pz_sampler_survey, const pz_survey *, const pz_sampler *);
FUNCTION(pz_sampler_seed, uint64_t, const pz_sampler *);
FUNCTION(pz_sampler_mean_hadrons, double, const pz_sampler *);
FUNCTION(pz_sampler_patches, const pz_patch_summary *, const pz_sampler *);
FUNCTION(pz_sampler_net_charges, const int64_t *, const pz_sampler *);
FUNCTION(pz_sampler_instruction_set, const char *, const pz_sampler *);
FUNCTION(pz_sampler_threads, int, const pz_sampler *);
FUNCTION(pz_sampler_draw, pz_status, const pz_sampler *, uint64_t, pz_event *, pz_error *);
FUNCTION(pz_settings_add_model, pz_status, pz_settings *, const pz_user_model *, pz_error *);
FUNCTION(pz_context_create, pz_status, const pz_gas *, const pz_settings *, pz_context **,
         pz_error *);
FUNCTION(pz_context_free, void, pz_context *);
FUNCTION(pz_sampler_create_in, pz_status, const pz_context *, const pz_surface *, uint64_t,
         pz_sampler **, pz_error *);
FUNCTION(pz_bytes_reserve, pz_status, pz_bytes *, size_t, pz_error *);
FUNCTION(pz_bytes_release, void, pz_bytes *);
FUNCTION(pz_sampler_stream, pz_status, const pz_sampler *, uint64_t, uint64_t, const pz_sink *,
         pz_error *);
FUNCTION(pz_spectra_create, pz_status, const pz_surface *, const pz_gas *, const pz_settings *,
         unsigned, pz_spectra **, pz_error *);
FUNCTION(pz_spectra_free, void, pz_spectra *);
FUNCTION(pz_spectra_survey, const pz_survey *, const pz_spectra *);
FUNCTION(pz_spectra_species, const pz_species *, const pz_spectra *, size_t);
FUNCTION(pz_spectra_observable, const pz_observable *, const pz_spectra *, size_t, size_t);
FUNCTION(pz_spectra_find, const pz_observable *, const pz_spectra *, int32_t, const char *);
FUNCTION(pz_histograms_create, pz_status, const pz_surface *, const pz_gas *, const pz_settings *,
         pz_histograms **, pz_error *);
FUNCTION(pz_histograms_free, void, pz_histograms *);
FUNCTION(pz_histograms_add, pz_status, pz_histograms *, int, const pz_event *, pz_error *);
FUNCTION(pz_histograms_sink, pz_sink, pz_histograms *);
FUNCTION(pz_histograms_sums, uint64_t *, pz_histograms *, size_t *);
FUNCTION(pz_histograms_events, uint64_t, const pz_histograms *);
FUNCTION(pz_histograms_spectra, const pz_spectra *, pz_histograms *);
FUNCTION(pz_validation_create, pz_status, pz_histograms *, const pz_spectra *, const pz_settings *,
         pz_validation **, pz_error *);
FUNCTION(pz_validation_free, void, pz_validation *);
FUNCTION(pz_validation_comparison, const pz_comparison *, const pz_validation *, size_t);
FUNCTION(pz_workflow_create, pz_status, pz_workflow **, pz_error *);
FUNCTION(pz_workflow_free, void, pz_workflow *);
FUNCTION(pz_workflow_register, pz_status, pz_workflow *, const pz_stage *, pz_error *);
FUNCTION(pz_workflow_load, pz_status, pz_workflow *, const char *, pz_error *);
FUNCTION(pz_workflow_add_stage, pz_status, pz_workflow *, const char *, pz_error *);
FUNCTION(pz_workflow_add_parameter, pz_status, pz_workflow *, const char *, const char *,
         pz_error *);
FUNCTION(pz_workflow_run, pz_status, pz_workflow *, const pz_settings *, pz_error *);
FUNCTION(pz_workflow_json, const char *, const pz_workflow *);
FUNCTION(pz_workflow_report, const char *, const pz_workflow *);
FUNCTION(pz_workflow_disagrees, bool, const pz_workflow *);
FUNCTION(pz_task_text, pz_status, pz_task *, const char *, const char **, pz_error *);
FUNCTION(pz_task_real, pz_status, pz_task *, const char *, double *, pz_error *);
FUNCTION(pz_task_count, pz_status, pz_task *, const char *, uint64_t *, pz_error *);
FUNCTION(pz_task_switch, pz_status, pz_task *, const char *, bool *, pz_error *);
FUNCTION(pz_task_inputs, pz_status, pz_task *, const char *, const char *const **, size_t *,
         pz_error *);
FUNCTION(pz_analysis_load, pz_status, const pz_settings *, const pz_gas *, pz_analysis **,
         pz_error *);
FUNCTION(pz_analysis_free, void, pz_analysis *);
FUNCTION(pz_analysis_selection, const char *, const pz_analysis *, size_t);
FUNCTION(pz_analysis_y_max, double, const pz_analysis *, bool);
FUNCTION(pz_measurement_create, pz_status, const pz_analysis *, pz_measurement **, pz_error *);
FUNCTION(pz_measurement_free, void, pz_measurement *);
FUNCTION(pz_measurement_add, void, pz_measurement *, const pz_event *);
FUNCTION(pz_measurement_sink, pz_sink, pz_measurement *);
FUNCTION(pz_measurement_events, uint64_t, const pz_measurement *);
FUNCTION(pz_measurement_sum, const double *, const pz_measurement *, size_t, const char *);
FUNCTION(pz_measurement_observe, pz_status, const pz_measurement *, pz_combination **, pz_error *);
FUNCTION(pz_rows_create, pz_status, const pz_analysis *, const pz_settings *, const pz_gas *,
         pz_rows **, pz_error *);
FUNCTION(pz_rows_free, void, pz_rows *);
FUNCTION(pz_rows_add, pz_status, pz_rows *, const char *, const pz_settings *,
         const pz_measurement *, pz_error *);
FUNCTION(pz_rows_write, pz_status, const pz_rows *, const char *, pz_error *);
FUNCTION(pz_combine, pz_status, const char *const *, size_t, const pz_settings *, pz_combination **,
         pz_error *);
FUNCTION(pz_combination_free, void, pz_combination *);
FUNCTION(pz_combination_class, const pz_centrality_class *, const pz_combination *, size_t);
FUNCTION(pz_combination_observable, const char *, const pz_combination *, size_t, const char **);
FUNCTION(pz_combination_covariance, pz_status, const pz_combination *, size_t, double *,
         pz_error *);
FUNCTION(pz_task_context, void *, const pz_task *);
FUNCTION(pz_task_state, void *, const pz_task *);
FUNCTION(pz_task_settings, pz_settings *, const pz_task *);
FUNCTION(pz_task_gas, pz_status, pz_task *, const pz_gas **, pz_error *);
FUNCTION(pz_task_give_surface, void, pz_task *, pz_surface *);
FUNCTION(pz_task_surface, const pz_surface *, const pz_task *);
FUNCTION(pz_task_sink, pz_sink, pz_task *);
FUNCTION(pz_task_event, const pz_event *, const pz_task *);
FUNCTION(pz_task_encoded, const char *, const pz_task *, size_t *);
_Static_assert(SAME_TYPE(pz_notice_fn, void(void *, pz_notice_level, const char *)), "notice");
_Static_assert(SAME_TYPE(pz_progress_fn, bool(void *, const char *, double)), "progress");

VALUE(PZ_VERSION_MAJOR, 1);
VALUE(PZ_OK, 0);
VALUE(PZ_BAD_INPUT, 1);
VALUE(PZ_BAD_SETTING, 2);
VALUE(PZ_NO_MEMORY, 3);
VALUE(PZ_IO_ERROR, 4);
VALUE(PZ_CANCELLED, 5);
VALUE(PZ_FAILED, 6);
VALUE(PZ_NOTE, 0);
VALUE(PZ_WARNING, 1);
VALUE(PZ_SPECTRA_BINNED, 1);
VALUE(PZ_SPECTRA_ERRORS, 2);
VALUE(PZ_HYDRO, 0);
VALUE(PZ_PARTICLIZATION, 1);
VALUE(PZ_AFTERBURNER, 2);
VALUE(PZ_COLUMN_DOUBLE, 0);
VALUE(PZ_COLUMN_INT64, 1);
VALUE(PZ_NOT_IN_GAS, 0xffffffff);

_Static_assert(SAME_TYPE(particlize_model, const char *(size_t, const double *, pz_user_model *)),
               "a library's entry point");
typedef bool cell_fn(void *, const pz_fluid_view *, float *, pz_proposal *);
typedef void weight_fn(void *, size_t, const pz_weight_input *, float *);
VALUE(PZ_MAX_MODEL_PARAMETERS, 26);
VALUE(PZ_MAX_MODEL_INTEGRALS, 4);

SIZE(pz_thermal_integral, 16);
FIELD(pz_thermal_integral, r, double, 0);
FIELD(pz_thermal_integral, q, int32_t, 8);

SIZE(pz_user_model, 168);
FIELD(pz_user_model, name, const char *, 0);
FIELD(pz_user_model, context, void *, 8);
FIELD(pz_user_model, columns, const char *const *, 16);
FIELD(pz_user_model, parameter_count, size_t, 24);
FIELD(pz_user_model, integral_count, size_t, 32);
FIELD(pz_user_model, integrals, pz_thermal_integral[4], 40);
FIELD(pz_user_model, cell, cell_fn *, 104);
FIELD(pz_user_model, weight, weight_fn *, 112);

FIELD(pz_fluid_view, cell, size_t, 0);
FIELD(pz_fluid_view, T, double, 8);
FIELD(pz_fluid_view, mu, double[3], 16);
FIELD(pz_fluid_view, Pi, double, 40);
FIELD(pz_fluid_view, pi, double[3][3], 48);
FIELD(pz_fluid_view, V, double[3], 120);
FIELD(pz_fluid_view, e, double, 144);
FIELD(pz_fluid_view, P, double, 152);
FIELD(pz_fluid_view, n_B, double, 160);
FIELD(pz_fluid_view, gas, const pz_coefficients *, 168);
FIELD(pz_fluid_view, integrals, const double *, 176);
FIELD(pz_fluid_view, columns, const double *, 184);

FIELD(pz_proposal, bound, double, 0);
FIELD(pz_proposal, T, double, 8);
FIELD(pz_proposal, alpha, double[3], 16);

FIELD(pz_weight_input, E, const float *, 0);
FIELD(pz_weight_input, px, const float *, 8);
FIELD(pz_weight_input, py, const float *, 16);
FIELD(pz_weight_input, pz, const float *, 24);
FIELD(pz_weight_input, f_bar, const float *, 32);
FIELD(pz_weight_input, mass, const float *, 40);
FIELD(pz_weight_input, sign, const float *, 48);
FIELD(pz_weight_input, baryon, const float *, 56);
FIELD(pz_weight_input, strangeness, const float *, 64);
FIELD(pz_weight_input, charge, const float *, 72);
FIELD(pz_weight_input, parameters, const float *const *, 80);

SIZE(pz_error, 1024);
FIELD(pz_error, status, pz_status, 0);
FIELD(pz_error, message, char[1020], 4);

SIZE(pz_species, 72);
FIELD(pz_species, pdg, int32_t, 0);
FIELD(pz_species, degeneracy, int32_t, 4);
FIELD(pz_species, baryon, int32_t, 8);
FIELD(pz_species, strangeness, int32_t, 12);
FIELD(pz_species, charge, int32_t, 16);
FIELD(pz_species, mass, double, 24);
FIELD(pz_species, width, double, 32);
FIELD(pz_species, name, char[32], 40);

SIZE(pz_coefficients, 168);
FIELD(pz_coefficients, e, double, 0);
FIELD(pz_coefficients, P, double, 8);
FIELD(pz_coefficients, n, double, 16);
FIELD(pz_coefficients, n_charge, double[3], 24);
FIELD(pz_coefficients, A_T, double, 48);
FIELD(pz_coefficients, A_E, double, 56);
FIELD(pz_coefficients, A_pi, double, 64);
FIELD(pz_coefficients, A_charge, double[3], 72);
FIELD(pz_coefficients, A_V, double, 96);
FIELD(pz_coefficients, A_Q, double, 104);
FIELD(pz_coefficients, F, double, 112);
FIELD(pz_coefficients, G, double[3], 120);
FIELD(pz_coefficients, beta_pi, double, 144);
FIELD(pz_coefficients, beta_Pi, double, 152);
FIELD(pz_coefficients, beta_V, double, 160);

SIZE(pz_patch_summary, 88);
FIELD(pz_patch_summary, patches, uint64_t, 0);
FIELD(pz_patch_summary, steps, uint64_t, 8);
FIELD(pz_patch_summary, acceptance, double, 16);
FIELD(pz_patch_summary, momentum, double[4], 24);

SIZE(pz_column, 16);
FIELD(pz_column, name, const char *, 0);
FIELD(pz_column, values, const double *, 8);

SIZE(pz_cell, 216);
FIELD(pz_cell, tau, double, 0);
FIELD(pz_cell, x, double, 8);
FIELD(pz_cell, y, double, 16);
FIELD(pz_cell, eta, double, 24);
FIELD(pz_cell, dsigma, double[4], 32);
FIELD(pz_cell, u, double[3], 64);
FIELD(pz_cell, T, double, 88);
FIELD(pz_cell, e, double, 96);
FIELD(pz_cell, P, double, 104);
FIELD(pz_cell, Pi, double, 112);
FIELD(pz_cell, pi, double[5], 120);
FIELD(pz_cell, mu, double[3], 160);
FIELD(pz_cell, n_B, double, 184);
FIELD(pz_cell, V, double[3], 192);

SIZE(pz_share, 16);
FIELD(pz_share, cells, uint64_t, 0);
FIELD(pz_share, volume, double, 8);

SIZE(pz_survey, 128);
FIELD(pz_survey, all, pz_share, 0);
FIELD(pz_survey, skipped, pz_share, 16);
FIELD(pz_survey, condensed, pz_share, 32);
FIELD(pz_survey, fallback, pz_share, 48);
FIELD(pz_survey, surface_energy, double, 64);
FIELD(pz_survey, gas_energy, double, 72);
FIELD(pz_survey, scaled, pz_share, 80);

SIZE(pz_hadron, 88);
FIELD(pz_hadron, t, double, 0);
FIELD(pz_hadron, x, double, 8);
FIELD(pz_hadron, y, double, 16);
FIELD(pz_hadron, z, double, 24);
FIELD(pz_hadron, mass, double, 32);
FIELD(pz_hadron, E, double, 40);
FIELD(pz_hadron, px, double, 48);
FIELD(pz_hadron, py, double, 56);
FIELD(pz_hadron, pz, double, 64);
FIELD(pz_hadron, pdg, int32_t, 72);
FIELD(pz_hadron, charge, int32_t, 76);
FIELD(pz_hadron, species, uint32_t, 80);
FIELD(pz_hadron, cell, uint32_t, 84);

SIZE(pz_event, 64);
FIELD(pz_event, number, uint64_t, 0);
FIELD(pz_event, count, size_t, 8);
FIELD(pz_event, hadrons, pz_hadron *, 16);
FIELD(pz_event, energy, double, 24);
FIELD(pz_event, capacity, size_t, 32);

SIZE(pz_bytes, 24);
FIELD(pz_bytes, data, char *, 0);
FIELD(pz_bytes, size, size_t, 8);
FIELD(pz_bytes, capacity, size_t, 16);

FIELD(pz_centrality_class, deltaf, const char *, 0);
FIELD(pz_centrality_class, low, double, 8);
FIELD(pz_centrality_class, high, double, 16);
FIELD(pz_centrality_class, rows, size_t, 24);
FIELD(pz_centrality_class, count, size_t, 32);
FIELD(pz_centrality_class, values, const double *, 40);
FIELD(pz_centrality_class, errors, const double *, 48);

SIZE(pz_sink, 24);
FIELD(pz_sink, context, void *, 0);
FIELD(pz_sink, encode, encode_fn *, 8);
FIELD(pz_sink, accept, accept_fn *, 16);

FIELD(pz_axis, name, const char *, 0);
FIELD(pz_axis, unit, const char *, 8);
FIELD(pz_axis, count, size_t, 16);
FIELD(pz_axis, points, const double *, 24);
FIELD(pz_axis, edges, const double *, 32);

FIELD(pz_observable, name, const char *, 0);
FIELD(pz_observable, formula, const char *, 8);
FIELD(pz_observable, unit, const char *, 16);
FIELD(pz_observable, rank, size_t, 24);
FIELD(pz_observable, size, size_t, 32);
FIELD(pz_observable, axes, const pz_axis *[3], 40);
FIELD(pz_observable, values, const double *, 64);
FIELD(pz_observable, errors, const double *, 72);

FIELD(pz_comparison, pdg, int32_t, 0);
FIELD(pz_comparison, sampled, const pz_observable *, 8);
FIELD(pz_comparison, continuous, const pz_observable *, 16);
FIELD(pz_comparison, pulls, const double *, 24);
FIELD(pz_comparison, chi2, double, 32);
FIELD(pz_comparison, dof, size_t, 40);
FIELD(pz_comparison, max_pull, double, 48);
FIELD(pz_comparison, p_value, double, 56);
FIELD(pz_comparison, detectable_bias, double, 64);
FIELD(pz_comparison, passed, bool, 72);

FIELD(pz_validation, passed, bool, 0);
FIELD(pz_validation, p_value, double, 8);
FIELD(pz_validation, count, size_t, 16);

SIZE(pz_stage, 136);
FIELD(pz_stage, tag, const char *, 0);
FIELD(pz_stage, kind, pz_stage_kind, 8);
FIELD(pz_stage, context, void *, 16);
FIELD(pz_stage, state_size, size_t, 24);
FIELD(pz_stage, init, step_fn *, 32);
FIELD(pz_stage, begin, step_fn *, 40);
FIELD(pz_stage, exec, step_fn *, 48);
FIELD(pz_stage, clear, closing_fn *, 56);
FIELD(pz_stage, finish, closing_fn *, 64);
FIELD(pz_stage, encode, stage_encode_fn *, 72);
FIELD(pz_stage, prepare, step_fn *, 80);

static void the_headers_name_the_version_of_the_library(void **state) {
    (void)state;
    char start[32];
    snprintf(start, sizeof start, "%d.%d.", PZ_VERSION_MAJOR, PZ_VERSION_MINOR);
    assert_memory_equal(pz_version(), start, strlen(start));
}

/* Otherwise a later version would take a caller's rubbish for a new field. */
static void a_stage_must_start_as_zeros(void **state) {
    (void)state;
    pz_workflow *workflow;
    assert_ok(pz_workflow_create(&workflow, &error));
    pz_stage stage = {.tag = "mine", .kind = PZ_AFTERBURNER, .reserved = {[5] = 1}};
    assert_fails(pz_workflow_register(workflow, &stage, &error), PZ_BAD_SETTING, "zeros");
    stage.reserved[5] = 0;
    assert_ok(pz_workflow_register(workflow, &stage, &error));
    pz_workflow_free(workflow);
}

/* Each call fails, with no pz_error to describe it in. */
#define assert_hands_out_null(type, function, ...)                      \
    do {                                                                \
        type *out = (type *)&error;                                     \
        assert_int_not_equal(function(__VA_ARGS__, &out, NULL), PZ_OK); \
        assert_null(out);                                               \
        type##_free(out);                                               \
    } while (0)

static void a_failure_hands_out_null(void **state) {
    (void)state;
    pz_settings *settings = settings_with("species", "999", "hadrons", "/no/such/table", NULL);
    const pz_species pion = {.pdg = 211, .degeneracy = 1, .charge = 1, .mass = 0.14};
    pz_gas *gas;
    assert_ok(pz_gas_create(&pion, 1, &gas, &error));
    pz_surface *surface = surface_of(&(pz_cell){.tau = 5.0, .dsigma = {1000.0}, .T = 0.15});

    assert_hands_out_null(pz_gas, pz_gas_create, &pion, 0);
    assert_hands_out_null(pz_gas, pz_gas_load, settings);
    assert_hands_out_null(pz_surface, pz_surface_create, &(pz_cell){.T = -1.0}, 1, settings);
    assert_hands_out_null(pz_surface, pz_surface_load, "/no/such/surface", settings);
    assert_hands_out_null(pz_sampler, pz_sampler_create, surface, gas, settings);
    assert_hands_out_null(pz_spectra, pz_spectra_create, surface, gas, settings, 0);
    assert_hands_out_null(pz_histograms, pz_histograms_create, surface, gas, settings);

    pz_surface_free(surface);
    pz_gas_free(gas);
    pz_settings_free(settings);
}

static void released_bytes_can_be_used_again(void **state) {
    (void)state;
    pz_bytes bytes = {0};
    for (int round = 0; round < 2; round++) {
        assert_ok(pz_bytes_reserve(&bytes, 3, &error));
        memcpy(bytes.data, "pz", bytes.size = 3);
        pz_bytes_release(&bytes);
        assert_true(!bytes.data && bytes.size == 0 && bytes.capacity == 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_headers_name_the_version_of_the_library),
        cmocka_unit_test(a_stage_must_start_as_zeros), cmocka_unit_test(a_failure_hands_out_null),
        cmocka_unit_test(released_bytes_can_be_used_again)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
