#include "module/python/rows.h"

#include "module/analysis/analysis_file.h"
#include "module/analysis/row_file.h"
#include "module/workflow/measure_files.h"

void pz_python_on_rows(pz_workflow *workflow, pz_rows_fn *callback) {
    workflow->on_rows = callback;
    workflow->is_brief = true;
}

pz_status pz_python_measure_files(pz_workflow *workflow, const pz_settings *settings,
                                  pz_error *err) {
    return pz_measure_files(workflow, settings, err);
}

void pz_python_view_rows(const pz_rows *rows, pz_rows_view *view) {
    *view = (pz_rows_view){rows->analysis->text, rows->settings, rows->failed,
                           rows->count,          rows->labels,   rows->sums};
}

pz_status pz_python_rows(const pz_analysis *analysis, const pz_rows_view *view, pz_rows **out,
                         pz_error *err) {
    PZ_TRY(pz_rows_begin(analysis, view->settings, out, err));
    (*out)->failed = view->failed;
    pz_status status = PZ_OK;
    for (size_t i = 0; i < view->count && status == PZ_OK; i++)
        status = pz_rows_append(*out, &view->labels[i], view->sums + i * analysis->count, err);
    return status;
}

static pz_status begin_rows(void *context, const pz_row_header *header,
                            const pz_analysis **analysis, size_t *needed, pz_error *err) {
    pz_rows **rows = context;
    pz_analysis *parsed;
    PZ_TRY(pz_analysis_parse(header->source, header->analysis, &parsed, err));
    const pz_status status = pz_rows_begin(parsed, header->settings, rows, err);
    pz_analysis_free(parsed);
    PZ_TRY(status);
    (*rows)->failed = header->failed;
    *analysis = (*rows)->analysis;
    *needed = PZ_ALL_SELECTIONS;
    return PZ_OK;
}

static pz_status take_row(void *context, const pz_row_label *label, const pz_selection_sums *sums,
                          pz_error *err) {
    return pz_rows_append(*(pz_rows **)context, label, sums, err);
}

pz_status pz_python_read_rows(const char *path, pz_rows **out, pz_error *err) {
    *out = NULL;
    return pz_row_file_visit(path, &(pz_row_visitor){out, begin_rows, take_row}, err);
}

pz_status pz_python_analysis(const char *text, pz_analysis **out, pz_error *err) {
    return pz_analysis_parse("the rows' analysis", text, out, err);
}

size_t pz_python_sum_width(void) {
    return PZ_SUM_WIDTH;
}

int pz_python_sum_column(const pz_analysis *analysis, size_t selection, size_t index, char *name,
                         size_t size) {
    const pz_sum_kind *kind;
    for (size_t i = 0; (kind = pz_sum_kind_at(&analysis->selections[selection], i)); i++) {
        if (index < pz_sum_size(kind)) {
            pz_sum_entry_name(kind, index, name, size);
            return (int)(kind->first + index);
        }
        index -= pz_sum_size(kind);
    }
    return -1;
}

pz_status pz_python_combine(const pz_row_source *sources, size_t count, const pz_settings *settings,
                            pz_combination **out, pz_error *err) {
    PZ_TRY(pz_combine_sources(sources, count, settings, out, err));
    const char *output = pz_config_file(settings, "output");
    return output ? pz_combination_write(*out, output, err) : PZ_OK;
}

const char *pz_python_combination_text(const pz_combination *combination, bool of_settings) {
    return of_settings ? combination->settings : combination->analysis->text;
}
