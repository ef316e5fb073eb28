#include "module/summary/coefficients.h"
#include "module/cli/console.h"

#include <stdio.h>

static int run(const pz_command_line *request) {
    if (request->settings->temperature == 0.0)
        return pz_exit_usage("'coefficients' needs a --temperature in GeV, such as 0.15");
    pz_summary summary = {0};
    pz_error err;
    const pz_status status = pz_summarise_gas(request->settings, &summary, &err);
    if (status == PZ_OK)
        fputs(request->json ? summary.json.data : summary.report.data, stdout);
    pz_summary_release(&summary);
    return status == PZ_OK ? PZ_EXIT_DONE : pz_exit_failed(&err);
}

const pz_command pz_command_coefficients = {
    .name = "coefficients",
    .purpose = "give the gas's thermodynamics and delta-f coefficients",
    .details = "Prints the thermodynamics of the hadron gas and the coefficients of the delta-f "
               "models, at --temperature and the chemical potentials.",
    .settings = PZ_FOR_COEFFICIENTS,
    .run = run};
