#include "module/is3d/results.h"

#include "config/text/print.h"
#include "module/workflow/report.h"

#include <stdlib.h>

pz_path pz_is3d_path(const pz_task *task, const char *name) {
    const pz_is3d *is3d = pz_task_context(task);
    return pz_path_beside(is3d->path, name);
}

static pz_path result_path(const pz_task *task, const char *name) {
    return pz_is3d_path(task, pz_path_of("results/%s", name).text);
}

pz_status pz_is3d_prepare(pz_task *task, const char *name, pz_error *err) {
    const pz_is3d *is3d = pz_task_context(task);
    const pz_path trial = result_path(task, pz_path_of("%sresults.dat", name).text);
    pz_output *output;
    PZ_TRY(pz_paths_add(&task->run->inputs, is3d->path, err));
    PZ_TRY(pz_make_folders_for(trial.text, err));
    PZ_TRY(pz_output_open(trial.text, &output, err));
    pz_output_free(output);
    return PZ_OK;
}

pz_status pz_is3d_open(pz_task *task, pz_path name, pz_output **out, pz_error *err) {
    pz_paths *claimed = &task->run->outputs;
    const size_t before = claimed->count;
    const pz_path path = result_path(task, name.text);
    PZ_TRY(pz_run_claim_output(task->run, path.text, err));
    /* These names never repeat, and a list of millions would make each claim slow. */
    while (claimed->count > before)
        free(claimed->paths[--claimed->count]);
    return pz_output_open(path.text, out, err);
}

pz_status pz_is3d_row(pz_output *output, const double *values, size_t count, pz_error *err) {
    for (size_t i = 0; i < count; i++) {
        char text[PZ_NUMBER_SIZE + 1], *end = pz_print_brief(text, values[i]);
        *end++ = i + 1 < count ? '\t' : '\n';
        PZ_TRY(pz_output_write(output, text, end - text, err));
    }
    return PZ_OK;
}

pz_status pz_is3d_close(pz_output *output, pz_status status, pz_error *err) {
    if (status == PZ_OK)
        status = pz_output_commit(output, err);
    pz_output_free(output);
    return status;
}

void pz_is3d_report(const pz_task *task, const pz_survey *survey) {
    const pz_run *run = task->run;
    if (survey) {
        pz_report_gas(run->summary, run->gas, run->settings);
        pz_report_survey(run->summary, survey, run->settings);
    }
    const pz_path folder = pz_is3d_path(task, "results");
    pz_summary_text(run->summary, "results", folder.text);
    pz_summary_line(run->summary, "results", "%s", folder.text);
}
