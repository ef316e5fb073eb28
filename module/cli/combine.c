#include "module/analysis/combine.h"
#include "module/cli/console.h"
#include "module/cli/ranks.h"
#include "module/io/matches.h"
#include "module/workflow/row_report.h"

#include <stdio.h>

static void describe(pz_summary *summary, const pz_combination *classes, const char *output) {
    const pz_centrality_class *c;
    for (size_t i = 0; (c = pz_combination_class(classes, i)); i++)
        pz_summary_line(summary, i == 0 ? "classes" : "", "%s, %g-%g%%: %zu row%s", c->deltaf,
                        c->low, c->high, c->rows, c->rows == 1 ? "" : "s");
    if (output) {
        pz_summary_text(summary, "output", output);
        pz_summary_line(summary, "output", "%s", output);
    }
}

static pz_status present(const pz_command_line *request, const pz_combination *classes,
                         pz_summary *summary, pz_error *err) {
    const char *output = pz_config_file(request->settings, "output");
    pz_console_clear();
    if (output || !request->json)
        PZ_TRY(pz_combination_write(classes, output ? output : "-", err));
    pz_summary_text(summary, "version", pz_version());
    if (request->json)
        pz_report_classes(summary, classes);
    describe(summary, classes, output);
    PZ_TRY(pz_summary_end(summary, err));
    if (request->json)
        fputs(summary->json.data, stdout);
    else if (output && !request->quiet)
        fputs(summary->report.data, stderr);
    return PZ_OK;
}

static int run(const pz_command_line *request) {
    if (pz_own_rank(pz_mpi_ranks()) > 0)
        return PZ_EXIT_DONE;
    pz_combination *classes = NULL;
    pz_summary summary = {0};
    pz_error err;
    pz_paths files = {0};
    pz_status status = PZ_OK;
    for (size_t i = 0; status == PZ_OK && i < request->operand_count; i++)
        status = pz_paths_add_matches(&files, request->operands[i], &err);
    if (status == PZ_OK)
        status = pz_combine((const char *const *)files.paths, files.count, request->settings,
                            &classes, &err);
    pz_paths_clear(&files);
    if (status == PZ_OK)
        status = present(request, classes, &summary, &err);
    pz_summary_release(&summary);
    pz_combination_free(classes);
    return status == PZ_OK ? PZ_EXIT_DONE : pz_exit_failed(&err);
}

const pz_command pz_command_combine = {
    .name = "combine",
    .operand = "ROWS.h5",
    .repeats = true,
    .purpose = "turn rows into observables by centrality",
    .details = "Sorts the rows of measure into classes of centrality, and gives each model's "
               "observables with errors from a bootstrap. The table goes to --output, or else to "
               "standard output. A name that ends in .csv gets commas in place of tabs.",
    .settings = PZ_FOR_COMBINE,
    .run = run};
