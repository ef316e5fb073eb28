#include "core/surface/flaws.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define EARLY 0.1        /* of the surface's span in tau */
#define SAME_TIME 1e-3   /* relative */
#define OFF_DENSITY 1.15 /* Interpolation leaves the cells of one surface closer than this. */
#define FLOOR_AREA 0.1   /* of the area that faces the future */

/* Finders write corona cells and lids with a normal that has no spatial part. */
static bool is_level(const pz_cell *cell) {
    return pz_dot3(cell->dsigma + 1, cell->dsigma + 1) < 1e-12 * cell->dsigma[0] * cell->dsigma[0];
}

static bool faces_the_past(const pz_cell *cell) {
    return -cell->dsigma[0] * fabs(cell->dsigma[0]) > pz_dot3(cell->dsigma + 1, cell->dsigma + 1);
}

/* The logarithm of the energy density, up to a constant. Near 150 MeV, e goes as T^6. */
static double log_density(const pz_cell *cell) {
    return cell->e > 0.0 ? log(cell->e) : 6.0 * log(cell->T);
}

/* The mean log_density of the cells that a finder placed; NaN if there are none. */
static double switching_density(const pz_surface *surface) {
    double sum = 0.0, count = 0.0;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++)
        if (!is_level(cell) && pz_cell_volume(cell) > 0.0) {
            sum += log_density(cell);
            count++;
        }
    return count > 0.0 ? sum / count : NAN;
}

/* Without enough area, such cells are mere ripples of the early surface. */
static pz_share count_floor(const pz_surface *surface, double early) {
    pz_share cells = {0};
    double floor_area = 0.0, future_area = 0.0;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        future_area += fmax(cell->dsigma[0], 0.0) / cell->tau;
        if (cell->tau <= early && faces_the_past(cell)) {
            floor_area -= cell->dsigma[0] / cell->tau;
            pz_share_add_cell(&cells, pz_cell_volume(cell));
        }
    }
    return floor_area < FLOOR_AREA * future_area ? (pz_share){0} : cells;
}

static void count_level_cells(const pz_surface *surface, double early, double last,
                              pz_share flaws[PZ_FLAWS]) {
    const double switching = switching_density(surface);
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        if (!is_level(cell) || cell->dsigma[0] < 0.0)
            continue;
        const double excess = log_density(cell) - switching;
        if (cell->tau <= early && excess < 0.0)
            pz_share_add_cell(&flaws[PZ_FLAW_CORONA], pz_cell_volume(cell));
        if (cell->tau >= (1.0 - SAME_TIME) * last && excess > log(OFF_DENSITY))
            pz_share_add_cell(&flaws[PZ_FLAW_LID], pz_cell_volume(cell));
    }
}

/* The first pass finds when such cells could lie, and is the only one for most surfaces. */
void pz_count_closures(const pz_surface *surface, pz_share flaws[PZ_FLAWS]) {
    double first = INFINITY, last = 0.0, first_past = INFINITY;
    bool any_level = false;
    for (const pz_cell *cell = surface->cells; cell < surface->cells + surface->count; cell++) {
        first = cell->tau < first ? cell->tau : first;
        last = cell->tau > last ? cell->tau : last;
        if (faces_the_past(cell) && cell->tau < first_past)
            first_past = cell->tau;
        any_level |= is_level(cell);
    }
    const double early = first + EARLY * (last - first);
    if (first < last && first_past <= early)
        flaws[PZ_FLAW_FLOOR] = count_floor(surface, early);
    if (any_level)
        count_level_cells(surface, early, last, flaws);
}

#define MODEL_ADVICE \
    "Choose a deltaf that breaks down less, or compare two. Quote the share with the results."

static const struct {
    const char *id;
    double serious; /* The flaw is a warning from this share of the volume on. */
    const char *what, *advice;
} rows[PZ_FLAWS] = {
    [PZ_FLAW_FLOOR] = {"false_floor", 0.0,
                       "A false floor closes the fireball at its first time, as when a finder "
                       "compares its first step with an empty grid",
                       "Leave inflow_cells at skip, which drops it. It still counts in the volume "
                       "and the flux through the surface; remove its rows to compare those with "
                       "the hydro's."},
    [PZ_FLAW_LID] = {"false_lid", 0.0,
                     "A false lid closes the surface at its last time, over fluid that is still "
                     "too hot",
                     "Run the hydro for longer. These cells are sampled at their own temperature, "
                     "where a hadron gas may not hold."},
    [PZ_FLAW_CORONA] = {"corona", INFINITY,
                        "A corona starts out more dilute than the switching surface",
                        "Leave temperature unset, so that these cells keep their own. Do not add "
                        "the corona's hadrons a second time."},
    [PZ_FLAW_INFLOW] = {"inflow", PZ_NOTICEABLE_SHARE, "The fluid flows inward (u.dsigma <= 0)",
                        "They are skipped, so the fluid that returns is emitted twice. If the "
                        "share matters, refine the finder's grid or look for reheating in the "
                        "hydro."},
    [PZ_FLAW_CONDENSED] = {"condensed", 0.0,
                           "A boson's chemical potential reaches its mass, so nothing is emitted",
                           "Take the species out with exclude, or check the hydro's table of mu."},
    [PZ_FLAW_LARGE_SHEAR] = {"large_shear", PZ_SERIOUS_SHARE,
                             "The shear stress exceeds the pressure",
                             "No model is reliable there. Take the spread between deltaf models as "
                             "an error."},
    [PZ_FLAW_NEGATIVE_PRESSURE] = {"negative_pressure", PZ_NOTICEABLE_SHARE,
                                   "P + Pi is negative, which no gas can match",
                                   "Lower the bulk viscosity near the switching temperature, or "
                                   "limit Pi in the hydro."},
    [PZ_FLAW_FALLBACK] = {"breakdown", PZ_NOTICEABLE_SHARE,
                          "The chosen model falls back to a linear form", MODEL_ADVICE},
    [PZ_FLAW_CLAMPED] = {"breakdown", PZ_NOTICEABLE_SHARE,
                         "The chosen model's correction exceeds f_eq at thermal momenta",
                         MODEL_ADVICE}};

static const char *advice_for(pz_flaw flaw, const pz_surface *surface,
                              const pz_settings *settings) {
    if (flaw == PZ_FLAW_CORONA && surface->boost_invariant && strcmp(surface->format, "music") == 0)
        return "MUSIC gives these cells an eta width of 0.1 and all others 1: multiply their "
               "normals by 10. Leave temperature unset.";
    if (flaw == PZ_FLAW_INFLOW && settings->inflow_cells == PZ_INFLOW_KEEP)
        return "They are kept, and emit what points outward. inflow_cells = skip drops them.";
    return rows[flaw].advice;
}

pz_finding pz_describe_flaw(pz_flaw flaw, pz_share cells, pz_share all, const pz_surface *surface,
                            const pz_settings *settings) {
    const double share = all.volume > 0.0 ? cells.volume / all.volume : 0.0;
    pz_finding finding = {.id = rows[flaw].id,
                          .advice = advice_for(flaw, surface, settings),
                          .serious = cells.cells > 0 && share >= rows[flaw].serious};
    snprintf(finding.message, sizeof finding.message,
             "%s: %" PRIu64 " cell%s, %.3g%% of the volume.", rows[flaw].what, cells.cells,
             cells.cells == 1 ? "" : "s", 100.0 * share);
    return finding;
}

void pz_finding_warn(const pz_finding *finding, const pz_listener *listener) {
    if (finding->serious)
        pz_notify(listener, PZ_WARNING, "%s %s", finding->message, finding->advice);
}
