/* From the measurements of `inspect` to findings, each with its remedy. */
#include "core/base/memory.h"
#include "core/deltaf/model.h"
#include "module/workflow/inspect/examination.h"
#include "module/workflow/report.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { TEXT_WIDTH = 66 };

/* A finding that concerns more than this share of the volume or the energy is a warning. */
#define SERIOUS 0.05
#define NOTICEABLE 0.01

typedef struct {
    pz_summary *summary;
    const pz_examination *exam;
    size_t count;
} chart;

static void print_wrapped(pz_summary *summary, const char *label, const char *text) {
    for (; *text; label = "") {
        size_t length = strlen(text);
        if (length > TEXT_WIDTH) {
            const char *blank = memrchr(text, ' ', TEXT_WIDTH + 1);
            length = blank ? (size_t)(blank - text) : TEXT_WIDTH;
        }
        pz_summary_line(summary, label, "%.*s", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

PZ_PRINTF(5, 6)
static void add(chart *c, const char *id, bool serious, const char *advice, const char *format,
                ...) {
    char message[512];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    const char *level = serious ? "warning" : "note";
    pz_summary_open(c->summary, NULL, '{');
    pz_summary_text(c->summary, "id", id);
    pz_summary_text(c->summary, "level", level);
    pz_summary_text(c->summary, "message", message);
    pz_summary_text(c->summary, "advice", advice);
    pz_summary_close(c->summary, '}');
    print_wrapped(c->summary, level, message);
    print_wrapped(c->summary, "  what to do", advice);
    c->count++;
}

/* If there are such cells. It is a warning from a share `serious` of the volume on. */
static void add_cells(chart *c, const char *id, pz_share cells, double serious, const char *what,
                      const char *advice) {
    const double share = pz_volume_share(c->exam, cells);
    if (cells.cells > 0)
        add(c, id, share >= serious, advice, "%s: %" PRIu64 " cell%s, %.3g%% of the volume.", what,
            cells.cells, cells.cells == 1 ? "" : "s", 100.0 * share);
}

static void check_file(chart *c) {
    static const char *const constraints[PZ_RESIDUALS] = {"u.u = 1", "tr pi = 0", "pi.u = 0",
                                                          "V.u = 0"};
    const pz_surface *surface = c->exam->surface;
    if (surface->count == 0)
        add(c, "empty", true,
            "If the event had a fireball, see whether the hydro run ended before it wrote.",
            "The surface has no cells.");
    if (surface->bad_cells > 0)
        add(c, "bad_cells", true,
            "Run without bad_cells = skip to see the first. A hydro run that diverged is not to "
            "be trusted in its other cells either.",
            "Unphysical cells were left out: %zu.", surface->bad_cells);
    int worst = 0;
    for (int i = 1; i < PZ_RESIDUALS; i++)
        if (pz_residual_median(&c->exam->residuals[i]) >
            pz_residual_median(&c->exam->residuals[worst]))
            worst = i;
    const double median = pz_residual_median(&c->exam->residuals[worst]);
    if (median > 1e-3)
        add(c, "residuals", median > SERIOUS,
            "The dependent components are rebuilt, so the viscous terms are uncertain by about as "
            "much. A finer hydro grid helps; above 10%, check format too.",
            "The file misses %s by %.2g%% in the median cell.", constraints[worst], 100.0 * median);
}

static void check_geometry(chart *c) {
    const pz_share *sorts = c->exam->sorts;
    const bool kept = c->exam->settings->inflow_cells == PZ_INFLOW_KEEP;
    add_cells(c, "false_floor", sorts[PZ_CELLS_FLOOR], 0.0,
              "A false floor closes the fireball at its first time, as when a finder compares its "
              "first step with an empty grid",
              "Leave inflow_cells at skip, which drops it. It still counts in the volume and the "
              "flux through the surface; remove its rows to compare those with the hydro's.");
    add_cells(c, "false_lid", sorts[PZ_CELLS_LID], 0.0,
              "A false lid closes the surface at its last time, over fluid that is still too hot",
              "Run the hydro for longer. These cells are sampled at their own temperature, where "
              "a hadron gas may not hold.");
    add_cells(c, "corona", sorts[PZ_CELLS_CORONA], INFINITY,
              "A corona starts out more dilute than the switching surface",
              c->exam->surface->boost_invariant && strcmp(c->exam->surface->format, "music") == 0
                  ? "MUSIC gives these cells an eta width of 0.1 and all others 1: multiply their "
                    "normals by 10. Leave temperature unset."
                  : "Leave temperature unset, so that these cells keep their own. Do not add the "
                    "corona's hadrons a second time.");
    add_cells(c, "inflow", sorts[PZ_CELLS_INFLOW], NOTICEABLE,
              "The fluid flows inward (u.dsigma <= 0)",
              kept ? "They are kept, and emit what points outward. inflow_cells = skip drops them."
                   : "They are skipped, so the fluid that returns is emitted twice. If the share "
                     "matters, refine the finder's grid or look for reheating in the hydro.");
}

static void check_gas(chart *c) {
    const pz_survey *survey = &c->exam->survey;
    const double mismatch = pz_energy_mismatch(survey);
    if (fabs(mismatch) > NOTICEABLE)
        add(c, "mismatch", fabs(mismatch) > SERIOUS,
            "Set hadrons to the table behind the hydro's equation of state, or switch where the "
            "two agree. thermodynamics = gas makes the viscous terms consistent with the gas.",
            "The surface's energy density is %.1f%% %s the gas's at the same T and mu.",
            100.0 * fabs(mismatch), mismatch < 0.0 ? "below" : "above");
    add_cells(c, "condensed", survey->condensed, 0.0,
              "A boson's chemical potential reaches its mass, so nothing is emitted",
              "Take the species out with exclude, or check the hydro's table of mu.");
}

static void check_stresses(chart *c) {
    const pz_examination *exam = c->exam;
    const pz_model *model = pz_model_at(exam->settings->deltaf);
    add_cells(c, "large_shear", exam->sorts[PZ_CELLS_LARGE_SHEAR], SERIOUS,
              "The shear stress exceeds the pressure",
              "No model is reliable there. Take the spread between deltaf models as an error.");
    add_cells(c, "negative_pressure", exam->sorts[PZ_CELLS_NEGATIVE_PRESSURE], NOTICEABLE,
              "P + Pi is negative, which no gas can match",
              "Lower the bulk viscosity near the switching temperature, or limit Pi in the hydro.");
    add_cells(c, "breakdown", exam->breakdowns[exam->settings->deltaf], NOTICEABLE,
              model->fallback ? "The chosen model falls back to a linear form"
                              : "The chosen model's correction exceeds f_eq at thermal momenta",
              "Choose a deltaf that breaks down less, or compare two. Quote the share with "
              "the results.");
    bool charged = exam->settings->diffusion && exam->surface->has_diffusion;
    for (int a = 0; a < 3; a++)
        charged |= exam->settings->baryon && exam->surface->mu_min[a] < exam->surface->mu_max[a];
    if (model->neutral && charged)
        add(c, "neutral_model", true, "Set deltaf to ptm, which keeps them.",
            "deltaf = %s drops this surface's chemical potentials and diffusion.", model->name);
}

static void check_energy(chart *c) {
    static const struct {
        pz_cause cause;
        const char *id, *what, *advice;
    } checks[] = {{PZ_CAUSE_CLAMP, "clamp", "The clamp |delta-f| <= f_eq",
                   "The stresses are too large for a linear form. ptm and ptb need the clamp only "
                   "where they fall back."},
                  {PZ_CAUSE_OUTFLOW, "outflow", "Theta(p.dsigma)",
                   "No sampler can emit the negative part of the formula. To see what it does to "
                   "an observable, compare spectra with outflow on and off."}};
    const pz_balance *balance = &c->exam->balance;
    const double emitted = balance->emitted.of[PZ_ENERGY];
    for (size_t i = 0; emitted > 0.0 && i < PZ_LENGTH(checks); i++) {
        const double share = balance->causes[checks[i].cause].of[PZ_ENERGY] / emitted;
        if (fabs(share) > NOTICEABLE)
            add(c, checks[i].id, fabs(share) > SERIOUS, checks[i].advice,
                "%s %s %.1f%% of the energy emitted.", checks[i].what,
                share > 0.0 ? "adds" : "takes away", 100.0 * fabs(share));
    }
}

void pz_report_findings(pz_summary *summary, const pz_examination *exam) {
    chart c = {summary, exam, 0};
    pz_summary_open(summary, "findings", '[');
    check_file(&c);
    check_geometry(&c);
    check_gas(&c);
    check_stresses(&c);
    check_energy(&c);
    pz_summary_close(summary, ']');
    if (c.count == 0)
        pz_summary_line(summary, "findings", "none");
}
