#include "module/workflow/measure_files.h"

#include "config/config.h"
#include "core/base/base.h"
#include "module/analysis/hadron_files.h"
#include "module/analysis/row_file.h"
#include "module/io/matches.h"
#include "module/output/formats.h"
#include "module/workflow/row_report.h"

#include <inttypes.h>
#include <particlize/load.h>
#include <string.h>

typedef struct {
    const pz_settings *settings;
    pz_paths files;
    pz_gas *gas;
    pz_analysis *analysis;
    pz_measurement *measurement;
    pz_rows *rows;
    pz_combination *observed;
    bool has_undecayed;
} job;

static void warn_of_unused(const pz_settings *settings) {
    static const char *const used[] = {"hadron_file", "analysis",      "rows",    "deltaf",
                                       "hadrons",     "surface_index", "threads", "output"};
    for (size_t i = 0; i < pz_row_count(); i++) {
        const char *name = pz_row_at(i)->name;
        bool is_used = !pz_config_given(settings, name);
        for (size_t k = 0; k < PZ_LENGTH(used); k++)
            is_used |= strcmp(name, used[k]) == 0;
        if (!is_used)
            pz_notify(&settings->listener, PZ_WARNING,
                      "%s does nothing here, as the hadrons of a file are measured as they are",
                      name);
    }
}

static pz_status check_request(const job *j, const char *output, pz_error *err) {
    if (strchr(pz_settings_get(j->settings, "deltaf"), ','))
        return pz_fail(err, PZ_BAD_SETTING,
                       "with hadron_file, deltaf only labels the rows, so it cannot be a list");
    char *analysis = (char *)pz_settings_get(j->settings, "analysis");
    if (output && (pz_paths_contain(&j->files, output) ||
                   pz_paths_contain(&(pz_paths){&analysis, 1, 1}, output)))
        return pz_fail(err, PZ_BAD_INPUT, "writing to %s would overwrite an input", output);
    if (!output)
        return PZ_OK;
    pz_warn_of_extension(output, "hdf5", &j->settings->listener);
    return pz_row_file_check(output, err);
}

static pz_status measure_file(job *j, size_t index, pz_error *err) {
    pz_measurement_free(j->measurement);
    PZ_TRY(pz_measurement_create(j->analysis, &j->measurement, err));
    pz_final_hadrons to = {j->measurement, &j->settings->listener, .deltaf = "unknown"};
    PZ_TRY(pz_progress(to.listener, "measuring", (double)index / (double)j->files.count, err));
    PZ_TRY(pz_measure_hadron_file(j->files.paths[index], &to, err));
    if (to.is_undecayed && !j->has_undecayed)
        pz_notify(to.listener, PZ_WARNING,
                  "%s was sampled with decays = off, so its hadrons lack the feed-down from "
                  "resonances; measure the surface itself, or the output of a cascade",
                  j->files.paths[index]);
    j->has_undecayed |= to.is_undecayed;
    const bool is_labelled = pz_config_given(j->settings, "deltaf");
    const pz_row_label label = {j->files.paths[index],
                                is_labelled ? pz_settings_get(j->settings, "deltaf") : to.deltaf,
                                j->settings->surface_index + index, 0, j->measurement->events};
    return pz_rows_append(j->rows, &label, j->measurement->total, err);
}

static pz_status perform(job *j, pz_workflow *workflow, pz_error *err) {
    const pz_settings *settings = j->settings;
    const char *output = pz_config_file(settings, "rows");
    if (settings->polarization != PZ_POLARIZATION_OFF)
        return pz_fail(
            err, PZ_BAD_SETTING,
            "polarization is measured on a surface, since no spins are read from hadron_file");
    warn_of_unused(settings);
    if (pz_config_given(settings, "hadrons"))
        PZ_TRY(pz_gas_load(settings, &j->gas, err));
    PZ_TRY(pz_analysis_load(settings, j->gas, &j->analysis, err));
    PZ_TRY(pz_paths_add_matches(&j->files, pz_settings_get(settings, "hadron_file"), err));
    PZ_TRY(check_request(j, output, err));
    PZ_TRY(pz_rows_begin(j->analysis, "cascade=hadron_file", &j->rows, err));
    uint64_t events = 0;
    for (size_t i = 0; i < j->files.count; events += j->rows->labels[i++].events)
        PZ_TRY(measure_file(j, i, err));
    if (j->files.count == 1) {
        PZ_TRY(pz_measurement_observe(j->measurement, &j->observed, err));
        pz_combination_explain(j->observed, &settings->listener);
    }

    pz_summary *summary = &workflow->summary;
    pz_summary_text(summary, "version", pz_version());
    pz_summary_text(summary, "analysis", pz_settings_get(settings, "analysis"));
    pz_summary_count(summary, "events", events);
    pz_summary_line(summary, "events", "%" PRIu64, events);
    PZ_TRY(pz_deliver_rows(workflow, summary, j->rows, j->observed ? &j->observed : NULL, output,
                           err));
    return pz_summary_end(summary, err);
}

pz_status pz_measure_files(pz_workflow *workflow, const pz_settings *settings, pz_error *err) {
    job j = {.settings = settings};
    pz_summary_release(&workflow->summary);
    const pz_status status = perform(&j, workflow, err);
    if (status != PZ_OK)
        pz_summary_release(&workflow->summary);
    pz_paths_clear(&j.files);
    pz_gas_free(j.gas);
    pz_combination_free(j.observed);
    pz_rows_free(j.rows);
    pz_measurement_free(j.measurement);
    pz_analysis_free(j.analysis);
    return status;
}
