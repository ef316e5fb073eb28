#include "core/integrate/integrate.h"
#include "cuda/backend.h"
#include "module/workflow/report.h"
#include "module/workflow/sharing.h"
#include "module/workflow/tables.h"

/* A species that decays, or a table whose decays cannot be followed, fails before the surface is
 * read. Any warnings come later, with the integral. */
static pz_status check_decays(pz_task *task, pz_error *err) {
    pz_settings quiet = *pz_task_settings(task);
    quiet.listener.notice = NULL;
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    pz_spectra *trial;
    PZ_TRY(
        pz_integrate_allocate(&(pz_surface){.boost_invariant = true}, gas, &quiet, 0, &trial, err));
    pz_spectra_free(trial);
    return PZ_OK;
}

static pz_status begin(pz_task *task, pz_error *err) {
    if (pz_task_settings(task)->decays)
        PZ_TRY(check_decays(task, err));
    return pz_tables_open(task, "output", 0, task->state, err);
}

static void report_list(pz_summary *summary, const char *key, const double *values, size_t count,
                        size_t stride) {
    pz_summary_open(summary, key, '[');
    for (size_t i = 0; i < count; i++)
        pz_summary_real(summary, NULL, values[i * stride]);
    pz_summary_close(summary, ']');
}

/* Tables start with the first rapidity. */
static void report_momentum(pz_summary *summary, const pz_spectra *spectra, int32_t pdg) {
    const pz_observable *spectrum = pz_spectra_find(spectra, pdg, "dN_2pipTdpTdy");
    const double *flow = pz_spectra_find(spectra, pdg, "vn_pT_real")->values;
    const double dN_dy = pz_spectra_find(spectra, pdg, "dN_dy")->values[0];
    const double mean_pT = pz_spectra_find(spectra, pdg, "mean_pT")->values[0];
    const pz_axis *pT = spectrum->axes[1];
    pz_summary_real(summary, "dN_dy", dN_dy);
    const pz_observable *direct = pz_spectra_find(spectra, pdg, "direct_dN_dy");
    if (direct)
        pz_summary_real(summary, "direct_dN_dy", direct->values[0]);
    pz_summary_real(summary, "mean_pT", mean_pT);
    report_list(summary, "pT", pT->points, pT->count, 1);
    report_list(summary, "spectrum", spectrum->values, pT->count, 1);
    report_list(summary, "v2", flow + 1, pT->count, PZ_HARMONICS);
    report_list(summary, "v4", flow + 3, pT->count, PZ_HARMONICS);
    pz_summary_line(summary, "", "%10d %12.5g %12.4f %12.5f", pdg, dN_dy, mean_pT,
                    pz_spectra_find(spectra, pdg, "vn_real")->values[1]);
}

static void report_polarization(pz_summary *summary, const pz_spectra *spectra, int32_t pdg) {
    static const char *const components[] = {"P_x", "P_y", "P_z"};
    const pz_observable *by_pT = pz_spectra_find(spectra, pdg, "polarization_pT");
    if (!by_pT)
        return;
    const size_t count = by_pT->axes[1]->count;
    const double *mean = pz_spectra_find(spectra, pdg, "polarization")->values;
    const double harmonic = pz_spectra_find(spectra, pdg, "Pz_sin2phi")->values[0];
    report_list(summary, "mean_P", mean, 3, 1);
    for (int k = 0; k < 3; k++)
        report_list(summary, components[k], by_pT->values + k, count, 3);
    pz_summary_real(summary, "mean_P_z_sin2phi", harmonic);
    report_list(summary, "P_z_sin2phi", pz_spectra_find(spectra, pdg, "Pz_sin2phi_pT")->values,
                count, 1);
    pz_summary_line(summary, "", "%10s P = (%.4g, %.4g, %.4g), <P_z sin 2 phi> = %.4g", "", mean[0],
                    mean[1], mean[2], harmonic);
}

static void report(const pz_run *run, const pz_spectra *spectra) {
    pz_summary *summary = run->summary;
    pz_report_gas(summary, run->gas, run->settings);
    pz_report_survey(summary, pz_spectra_survey(spectra), run->settings);
    pz_summary_text(summary, "quadrature", pz_settings_get(run->settings, "quadrature"));
    pz_summary_count(summary, "threads", pz_thread_count(run->settings));

    const pz_observable *dN_dy =
        pz_spectra_find(spectra, pz_spectra_species(spectra, 0)->pdg, "dN_dy");
    if (dN_dy) {
        pz_summary_real(summary, "y", dN_dy->axes[0]->points[0]);
        pz_summary_line(summary, "spectra", "%10s %12s %12s %12s   at y = %g%s", "pdg", "dN/dy",
                        "<pT>/GeV", "v2", dN_dy->axes[0]->points[0],
                        run->settings->decays ? ", after decays" : "");
    }
    pz_summary_open(summary, "species", '[');
    const pz_species *species;
    for (size_t s = 0; (species = pz_spectra_species(spectra, s)); s++) {
        pz_summary_open(summary, NULL, '{');
        pz_summary_integer(summary, "pdg", species->pdg);
        if (dN_dy)
            report_momentum(summary, spectra, species->pdg);
        report_polarization(summary, spectra, species->pdg);
        pz_summary_close(summary, '}');
    }
    pz_summary_close(summary, ']');
}

static pz_status exec(pz_task *task, pz_error *err) {
    const pz_run *run = task->run;
    pz_folder **folder = task->state;
    pz_settings settings = *run->settings;
    const pz_ranks *ranks = run->workflow->ranks;
    const char *backend = pz_settle_backend(&settings, ranks ? ranks->link.local_rank : 0);
    pz_spectra *spectra;
    PZ_TRY(pz_share_cells(task->run, &settings, &spectra, err));
    pz_summary_text(run->summary, "backend", backend);
    pz_summary_line(run->summary, "backend", "%s", backend);
    report(run, spectra);
    pz_tables_warn_of_size(*folder, spectra, &settings.listener);
    const pz_status status = pz_tables_write(*folder, run, &(pz_tables){.spectra = spectra}, err);
    pz_spectra_free(spectra);
    return status;
}

static pz_status clear(pz_task *task, bool complete, pz_error *err) {
    return pz_tables_close(task, "output", complete, task->state, err);
}

const pz_stage_type pz_stage_spectra = {
    .stage = {"spectra", PZ_PARTICLIZATION, .state_size = sizeof(pz_folder *), .begin = begin,
              .exec = exec, .clear = clear},
    .help = "Integrates spectra, flow and space-time distributions into a folder of tables.",
    .settings = PZ_FOR_SPECTRA,
    .takes_models = true,
    .shareable = true};
