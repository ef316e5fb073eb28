/* What the Python package needs to measure and combine, beyond the public interface. A handle that
 * one of these functions makes must be freed even if the function fails. */
#ifndef PZ_PYTHON_ROWS_H
#define PZ_PYTHON_ROWS_H

#include "module/analysis/combine.h"
#include "module/workflow/run.h"

/* The rows then come through the callback, and not in the JSON. */
PZ_API void pz_python_on_rows(pz_workflow *workflow, pz_rows_fn *callback);
PZ_API pz_status pz_python_measure_files(pz_workflow *workflow, const pz_settings *settings,
                                         pz_error *err);

typedef struct {
    const char *analysis, *settings;
    uint64_t failed;
    size_t count;
    const pz_row_label *labels;
    const pz_selection_sums *sums;
} pz_rows_view;

PZ_API void pz_python_view_rows(const pz_rows *rows, pz_rows_view *view);
PZ_API pz_status pz_python_rows(const pz_analysis *analysis, const pz_rows_view *view,
                                pz_rows **out, pz_error *err);
PZ_API pz_status pz_python_read_rows(const char *path, pz_rows **out, pz_error *err);

/* From the text that rows record. */
PZ_API pz_status pz_python_analysis(const char *text, pz_analysis **out, pz_error *err);
/* The number of doubles in the sums of a selection. */
PZ_API size_t pz_python_sum_width(void);
/* Names one of a selection's columns, and gives its place among those doubles; -1 past the last. */
PZ_API int pz_python_sum_column(const pz_analysis *analysis, size_t selection, size_t index,
                                char *name, size_t size);

/* It also writes the table, if the settings name an `output`. */
PZ_API pz_status pz_python_combine(const pz_row_source *sources, size_t count,
                                   const pz_settings *settings, pz_combination **out,
                                   pz_error *err);
/* The analysis or the settings of its rows. */
PZ_API const char *pz_python_combination_text(const pz_combination *combination, bool of_settings);

#endif
