#include "core/inspect/inspect.h"
#include "core/base/base.h"
#include "core/deltaf/deltaf.h"
#include "module/workflow/internal.h"
#include "module/workflow/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { TEXT_WIDTH = 66 };

static const struct {
    const char *key, *label, *unit;
} range_names[PZ_RANGES] = {
    {"tau", "tau", " fm"},          {"eta", "eta", ""},          {"T", "temperature", " GeV"},
    {"mu_B", "mu_B", " GeV"},       {"mu_S", "mu_S", " GeV"},    {"mu_Q", "mu_Q", " GeV"},
    {"shear_over_P", "|pi|/P", ""}, {"bulk_over_P", "Pi/P", ""}, {"V_over_n_B", "|V|/n_B", ""}};

static void report_range(pz_summary *summary, pz_range_id id, const pz_range *range) {
    static const char *const endings[] = {"min", "max", "mean"};
    const bool known = range->where.cells > 0;
    const double mean = range->where.volume > 0.0 ? range->sum / range->where.volume : NAN;
    const double values[] = {range->least, range->most, mean};
    for (size_t i = 0; i < PZ_LENGTH(values); i++) {
        char key[32];
        snprintf(key, sizeof key, "%s_%s", range_names[id].key, endings[i]);
        pz_summary_real(summary, key, known ? values[i] : NAN);
    }
    if (range->least != 0.0 || range->most != 0.0)
        pz_summary_line(summary, range_names[id].label, "%.4g to %.4g%s, mean %.4g", range->least,
                        range->most, range_names[id].unit, mean);
}

static void report_residuals(pz_summary *summary, const pz_residual *residuals) {
    static const char *const keys[PZ_RESIDUALS] = {"u_norm", "pi_trace", "pi_u", "V_u"};
    static const char *const labels[PZ_RESIDUALS] = {"u.u - 1", "tr pi/|pi|", "pi.u/|pi|",
                                                     "V.u/|V|"};
    pz_summary_open(summary, "residuals", '{');
    for (int i = 0; i < PZ_RESIDUALS; i++) {
        if (residuals[i].cells == 0)
            continue;
        const double median = pz_residual_median(&residuals[i]);
        pz_summary_open(summary, keys[i], '{');
        pz_summary_real(summary, "median", median);
        pz_summary_real(summary, "worst", residuals[i].worst);
        pz_summary_close(summary, '}');
        pz_summary_line(summary, labels[i], "median %.1e, worst %.1e", median, residuals[i].worst);
    }
    pz_summary_close(summary, '}');
}

static void report_cells(pz_summary *summary, const pz_examination *exam) {
    static const struct {
        pz_flaw flaw;
        const char *key;
    } flaws[] = {
        {PZ_FLAW_INFLOW, "inflow"},           {PZ_FLAW_FLOOR, "false_floor"},
        {PZ_FLAW_LID, "false_lid"},           {PZ_FLAW_CORONA, "corona"},
        {PZ_FLAW_LARGE_SHEAR, "large_shear"}, {PZ_FLAW_NEGATIVE_PRESSURE, "negative_pressure"}};
    for (size_t i = 0; i < PZ_LENGTH(flaws); i++)
        pz_report_share(summary, flaws[i].key, NULL, exam->flaws[flaws[i].flaw], exam->survey.all);

    pz_summary_open(summary, "breakdown", '{');
    for (int model = 0; pz_examined_model(exam, model); model++) {
        const pz_share cells = exam->breakdowns[model];
        pz_summary_open(summary, pz_examined_model(exam, model)->name, '{');
        pz_summary_count(summary, "cells", cells.cells);
        pz_summary_real(summary, "volume_share", pz_volume_share(exam, cells));
        pz_summary_close(summary, '}');
        pz_summary_line(summary, model == 0 ? "breakdown" : "",
                        "%-15s %7.3f%% of the volume, %" PRIu64 " cells",
                        pz_examined_model(exam, model)->name, 100.0 * pz_volume_share(exam, cells),
                        cells.cells);
    }
    pz_summary_close(summary, '}');
}

static void report_matching(pz_summary *summary, const pz_examination *exam) {
    static const char *const keys[PZ_MATCH_PARTS] = {"energy", "momentum", "pressure", "shear",
                                                     "B",      "S",        "Q",        "diffusion"};
    pz_summary_line(summary, "matching", "%-14s %6s %6s %6s %6s %5s %5s %5s %5s", "mean error, %",
                    "e", "T^0i", "P+Pi", "pi", "B", "S", "Q", "V");
    pz_summary_open(summary, "matching", '{');
    pz_summary_open(summary, "models", '{');
    for (int model = 0; pz_examined_model(exam, model); model++) {
        const char *name = pz_examined_model(exam, model)->name;
        const double *errors = exam->matching[model].of;
        double shown[PZ_MATCH_PARTS];
        pz_summary_open(summary, name, '{');
        for (int k = 0; k < PZ_MATCH_PARTS; k++) {
            pz_summary_real(summary, keys[k], exam->surface->count > 0 ? errors[k] : NAN);
            shown[k] = 100.0 * errors[k];
        }
        pz_summary_close(summary, '}');
        pz_summary_line(summary, "", "%-14s %6.2f %6.2f %6.2f %6.2f %5.2f %5.2f %5.2f %5.2f", name,
                        shown[0], shown[1], shown[2], shown[3], shown[4], shown[5], shown[6],
                        shown[7]);
    }
    pz_summary_close(summary, '}');
    pz_summary_count(summary, "drawn_cells", exam->matched_cells);
    pz_summary_close(summary, '}');
    if (exam->matched_cells > 0)
        pz_summary_line(summary, "", "(estimated from %zu cells)", exam->matched_cells);
}

static void report_flux(pz_summary *summary, const char *key, const char *label, pz_flux flux) {
    static const char *const keys[PZ_QUANTITIES] = {"energy", "B", "S", "Q"};
    pz_summary_open(summary, key, '{');
    for (int q = 0; q < PZ_QUANTITIES; q++)
        pz_summary_real(summary, keys[q], flux.of[q]);
    pz_summary_close(summary, '}');
    pz_summary_line(summary, "", "%-21s %11.5g %10.4g %10.4g %10.4g", label, flux.of[PZ_ENERGY],
                    flux.of[PZ_BARYON], flux.of[PZ_STRANGENESS], flux.of[PZ_CHARGE]);
}

static void report_balance(pz_summary *summary, const pz_examination *exam) {
    static const struct {
        const char *key, *label;
    } causes[PZ_CAUSES] = {
        [PZ_CAUSE_SKIPPED] = {"skipped_cells", "  skipped cells"},
        [PZ_CAUSE_EOS] = {"equation_of_state", "  equation of state"},
        [PZ_CAUSE_SWITCHED_OFF] = {"switched_off", "  terms switched off"},
        [PZ_CAUSE_BULK] = {"bulk_charges", "  bulk, other charges"},
        [PZ_CAUSE_DIFFUSION] = {"diffusion", "  diffusion's S and Q"},
        [PZ_CAUSE_MODEL] = {"model", "  delta-f model"},
        [PZ_CAUSE_CLAMP] = {"clamp", "  clamp"},
        [PZ_CAUSE_OUTFLOW] = {"outflow", "  Theta(p.dsigma)"},
        [PZ_CAUSE_MEAN_YIELDS] = {"mean_yields", "  linear mean yields"},
    };
    const pz_balance *balance = &exam->balance;
    pz_summary_line(summary, "conservation", "%-21s %11s %10s %10s %10s",
                    exam->surface->boost_invariant ? "per unit of eta" : "", "energy/GeV", "B", "S",
                    "Q");
    pz_summary_open(summary, "conservation", '{');
    report_flux(summary, "surface", "through the surface", balance->surface);
    pz_summary_open(summary, "causes", '{');
    for (pz_cause cause = 0; cause < PZ_CAUSES; cause++)
        if (cause != PZ_CAUSE_MEAN_YIELDS || exam->settings->mean_yields == PZ_YIELDS_LINEAR)
            report_flux(summary, causes[cause].key, causes[cause].label, balance->causes[cause]);
    pz_summary_close(summary, '}');
    report_flux(summary, "emitted", "emitted", balance->emitted);
    pz_summary_count(summary, "drawn_cells", balance->drawn_cells);
    pz_summary_close(summary, '}');
    if (balance->drawn_cells > 0)
        pz_summary_line(summary, "", "(the causes from the bulk on are estimated from %zu cells)",
                        balance->drawn_cells);
}

static void print_wrapped(pz_summary *summary, const char *label, const char *text) {
    for (; *text; label = "") {
        size_t length = strlen(text);
        if (length > TEXT_WIDTH) {
            length = TEXT_WIDTH;
            while (length > 0 && text[length] != ' ')
                length--;
            length = length > 0 ? length : TEXT_WIDTH;
        }
        pz_summary_line(summary, label, "%.*s", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

static void report_findings(pz_summary *summary, const pz_examination *exam) {
    pz_finding findings[PZ_MAX_FINDINGS];
    const size_t count = pz_list_findings(exam, findings);
    pz_summary_open(summary, "findings", '[');
    for (const pz_finding *finding = findings; finding < findings + count; finding++) {
        const char *level = finding->serious ? "warning" : "note";
        pz_summary_open(summary, NULL, '{');
        pz_summary_text(summary, "id", finding->id);
        pz_summary_text(summary, "level", level);
        pz_summary_text(summary, "message", finding->message);
        pz_summary_text(summary, "advice", finding->advice);
        pz_summary_close(summary, '}');
        print_wrapped(summary, level, finding->message);
        print_wrapped(summary, "  what to do", finding->advice);
    }
    pz_summary_close(summary, ']');
    if (count == 0)
        pz_summary_line(summary, "findings", "none");
}

static void find_worst_residual(const pz_residual *residuals, pz_examination *exam) {
    static const char *const constraints[PZ_RESIDUALS] = {"u.u = 1", "tr pi = 0", "pi.u = 0",
                                                          "V.u = 0"};
    for (int i = 0; i < PZ_RESIDUALS; i++)
        if (pz_residual_median(&residuals[i]) > exam->worst_residual) {
            exam->worst_residual = pz_residual_median(&residuals[i]);
            exam->worst_constraint = constraints[i];
        }
}

/* A surface keeps only independent components, so the others are measured as its files are read. */
static pz_status begin(pz_task *task, pz_error *err) {
    task->run->residuals = memset(task->state, 0, task->type->stage.state_size);
    const pz_gas *gas;
    return pz_task_gas(task, &gas, err);
}

static pz_status examine(pz_run *run, const pz_matter *matter, pz_error *err) {
    pz_examination exam = {
        .surface = matter->surface, .gas = matter->gas, .settings = run->settings};
    find_worst_residual(run->residuals, &exam);
    PZ_TRY(pz_examine(&exam, err));

    for (pz_range_id id = 0; id < PZ_RANGES; id++)
        report_range(run->summary, id, &exam.ranges[id]);
    report_residuals(run->summary, run->residuals);
    pz_report_gas(run->summary, run->gas, run->settings);
    pz_report_survey(run->summary, &exam.survey, run->settings);
    report_cells(run->summary, &exam);
    report_matching(run->summary, &exam);
    report_balance(run->summary, &exam);
    report_findings(run->summary, &exam);
    return PZ_OK;
}

static pz_status exec(pz_task *task, pz_error *err) {
    pz_run *run = task->run;
    pz_matter matter;
    pz_status status = pz_matter_create(run->surface, run->gas, run->settings, &matter, err);
    if (status == PZ_OK)
        status = examine(run, &matter, err);
    pz_matter_release(&matter);
    return status;
}

const pz_stage_type pz_stage_inspect = {
    .stage = {"inspect", PZ_PARTICLIZATION, .state_size = sizeof(pz_residual[PZ_RESIDUALS]),
              .begin = begin, .exec = exec},
    .help = "Reports what is in the surface, and what the model makes of it.",
    .settings = PZ_FOR_INSPECT};
