/* From the measurements of `inspect` to findings, each with its remedy. */
#include "core/base/memory.h"
#include "core/deltaf/deltaf.h"
#include "core/inspect/inspect.h"

#include <stdarg.h>
#include <stdio.h>

typedef struct {
    const pz_examination *exam;
    pz_finding *findings;
    size_t count;
} finding_list;

PZ_PRINTF(5, 6)
static void add(finding_list *list, const char *id, bool serious, const char *advice,
                const char *format, ...) {
    pz_finding *finding = &list->findings[list->count++];
    *finding = (pz_finding){.id = id, .advice = advice, .serious = serious};
    va_list args;
    va_start(args, format);
    vsnprintf(finding->message, sizeof finding->message, format, args);
    va_end(args);
}

static void add_flaw(finding_list *list, pz_flaw flaw, pz_share cells) {
    const pz_examination *exam = list->exam;
    if (cells.cells > 0)
        list->findings[list->count++] =
            pz_describe_flaw(flaw, cells, exam->survey.all, exam->surface, exam->settings);
}

static void warn_of_last(const finding_list *list) {
    pz_finding_warn(&list->findings[list->count - 1], &list->exam->settings->listener);
}

static void check_file(finding_list *list) {
    const pz_surface *surface = list->exam->surface;
    if (surface->count == 0)
        add(list, "empty", true,
            "If the event had a fireball, see whether the hydro run ended before it wrote.",
            "The surface has no cells.");
    if (surface->bad_cells > 0)
        add(list, "bad_cells", true,
            "Run without bad_cells = skip to see the first. A hydro run that diverged is not to "
            "be trusted in its other cells either.",
            "Unphysical cells were left out: %zu.", surface->bad_cells);
    const double residual = list->exam->worst_residual;
    if (residual > 1e-3) {
        add(list, "residuals", residual > PZ_SERIOUS_SHARE,
            "The dependent components are rebuilt, so the viscous terms are uncertain by about as "
            "much. A finer hydro grid helps; above 10%, check format too.",
            "The file misses %s by %.2g%% in the median cell.", list->exam->worst_constraint,
            100.0 * residual);
        warn_of_last(list);
    }
}

static void check_geometry(finding_list *list) {
    for (pz_flaw flaw = PZ_FLAW_FLOOR; flaw <= PZ_FLAW_INFLOW; flaw++)
        add_flaw(list, flaw, list->exam->flaws[flaw]);
}

static void check_gas(finding_list *list) {
    const pz_survey *survey = &list->exam->survey;
    const double mismatch = pz_energy_mismatch(survey);
    if (fabs(mismatch) > PZ_NOTICEABLE_SHARE)
        add(list, "mismatch", fabs(mismatch) > PZ_SERIOUS_SHARE,
            "Set hadrons to the table behind the hydro's equation of state, or set rematch to "
            "take T and mu from the densities. thermodynamics = gas makes the viscous terms "
            "consistent with the gas.",
            "The surface's energy density is %.1f%% %s the gas's at the same T and mu.",
            100.0 * fabs(mismatch), mismatch < 0.0 ? "below" : "above");
    add_flaw(list, PZ_FLAW_CONDENSED, survey->condensed);
}

static void check_stresses(finding_list *list) {
    const pz_examination *exam = list->exam;
    const pz_model *model = exam->settings->deltaf;
    add_flaw(list, PZ_FLAW_LARGE_SHEAR, exam->flaws[PZ_FLAW_LARGE_SHEAR]);
    add_flaw(list, PZ_FLAW_NEGATIVE_PRESSURE, exam->flaws[PZ_FLAW_NEGATIVE_PRESSURE]);
    int index = 0;
    while (pz_examined_model(exam, index) != model)
        index++;
    const pz_share breakdown = exam->breakdowns[index];
    const bool falls_back = model->fallback || model->wraps;
    add_flaw(list, falls_back ? PZ_FLAW_FALLBACK : PZ_FLAW_CLAMPED, breakdown);
    if (!falls_back && breakdown.cells > 0)
        warn_of_last(list);
    bool charged = exam->settings->diffusion && exam->surface->has_diffusion;
    for (int a = 0; a < 3; a++)
        charged |= exam->settings->baryon && exam->surface->mu_min[a] < exam->surface->mu_max[a];
    if (model->neutral && charged)
        add(list, "neutral_model", true, "Set deltaf to ptm, which keeps them.",
            "deltaf = %s drops this surface's chemical potentials and diffusion.", model->name);
    if (model->drops_diffusion && exam->settings->diffusion && exam->surface->has_diffusion)
        add(list, "no_diffusion", true, "Set deltaf to maxent or ptm, which keep it.",
            "deltaf = %s drops this surface's baryon diffusion current.", model->name);
}

static void check_energy(finding_list *list) {
    static const struct {
        pz_cause cause;
        const char *id, *what, *advice;
    } checks[] = {{PZ_CAUSE_CLAMP, "clamp", "The clamp |delta-f| <= f_eq",
                   "The stresses are too large for a linear form. ptm and ptb need the clamp only "
                   "where they fall back."},
                  {PZ_CAUSE_OUTFLOW, "outflow", "Theta(p.dsigma)",
                   "No sampler can emit the negative part of the formula. To see what it does to "
                   "an observable, compare spectra with outflow on and off."}};
    const pz_balance *balance = &list->exam->balance;
    const double emitted = balance->emitted.of[PZ_ENERGY];
    for (size_t i = 0; emitted > 0.0 && i < PZ_LENGTH(checks); i++) {
        const double share = balance->causes[checks[i].cause].of[PZ_ENERGY] / emitted;
        if (fabs(share) > PZ_NOTICEABLE_SHARE) {
            add(list, checks[i].id, fabs(share) > PZ_SERIOUS_SHARE, checks[i].advice,
                "%s %s %.1f%% of the energy emitted.", checks[i].what,
                share > 0.0 ? "adds" : "takes away", 100.0 * fabs(share));
            warn_of_last(list);
        }
    }
}

size_t pz_list_findings(const pz_examination *exam, pz_finding findings[PZ_MAX_FINDINGS]) {
    finding_list list = {exam, findings, 0};
    check_file(&list);
    check_geometry(&list);
    check_gas(&list);
    check_stresses(&list);
    check_energy(&list);
    return list.count;
}
