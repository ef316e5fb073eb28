/* What `inspect` measures on a surface, and what it concludes. No hadron is sampled.
 *
 * examination.c passes over the cells. It finds the range of each field, with its mean weighted by
 * |u.dsigma|, and counts the cells that have one of the flaws of core/surface/flaws.h. It then
 * tries every delta-f model on every cell. A modified model breaks down where it must fall back to
 * a linear form, and a linear one where |delta-f| exceeds f_eq at a momentum of 3 T.
 *
 * matching.c integrates each model's f over the momenta in the rest frame, and compares the result
 * with the T^{mu nu} and the charge currents that the cell records.
 *
 * balance.c tests conservation. The fluid carries the energy T^{t mu} dsigma_mu and the charges
 * N^mu dsigma_mu through the surface, and the Cooper-Frye formula would give the hadrons just
 * these if f reproduced the hydro's T^{mu nu} and N^mu. The two differ in practice. The file makes
 * the sampler's approximations one after another, and ascribes to each the change that it causes,
 * so that the causes add up to the whole difference. The first three follow from the cells' fields.
 * The others need integrals over momentum, which on a large surface are estimated by importance
 * sampling of the cells (drawing.c).
 *
 * findings.c compares these measurements with thresholds, and puts each problem into words with a
 * remedy. */
#ifndef PZ_INSPECT_INSPECT_H
#define PZ_INSPECT_INSPECT_H

#include "core/deltaf/deltaf.h"
#include "core/inspect/balance.h"
#include "core/inspect/matching.h"
#include "core/surface/flaws.h"

typedef enum {
    PZ_RANGE_TAU,
    PZ_RANGE_ETA,
    PZ_RANGE_T,
    PZ_RANGE_MU_B,
    PZ_RANGE_MU_S,
    PZ_RANGE_MU_Q,
    PZ_RANGE_SHEAR,     /* sqrt(pi:pi) / P */
    PZ_RANGE_BULK,      /* Pi / P */
    PZ_RANGE_DIFFUSION, /* |V| / |n_B| */
    PZ_RANGES
} pz_range_id;

/* A range covers the cells in which the quantity has a value. `sum` is weighted with |u.dsigma|. */
typedef struct {
    pz_share where;
    double least, most, sum;
} pz_range;

enum { PZ_MAX_MODELS = 16, PZ_MAX_FINDINGS = 24 };

typedef struct {
    /* The caller sets these. The surface and the gas are those of a pz_matter. */
    const pz_surface *surface;
    const pz_gas *gas;
    const pz_settings *settings;
    const char *worst_constraint; /* The file meets this one least well, such as "tr pi = 0". */
    double worst_residual;        /* This is its relative violation in the median cell. */

    pz_survey survey;
    pz_range ranges[PZ_RANGES];
    pz_share flaws[PZ_FLAWS];                /* but for those that the survey or `breakdowns` has */
    pz_share breakdowns[PZ_MAX_MODELS];      /* by model */
    pz_match_errors matching[PZ_MAX_MODELS]; /* by model */
    size_t matched_cells; /* how many were drawn for that, or 0 if all were used */
    pz_balance balance;
} pz_examination;

/* The built-in models in turn, then the chosen one if it is a user's, and NULL past the last. */
static inline const pz_model *pz_examined_model(const pz_examination *exam, int index) {
    const pz_model *chosen = exam->settings->deltaf;
    if (index >= PZ_MAX_MODELS || pz_model_at(index))
        return index < PZ_MAX_MODELS ? pz_model_at(index) : NULL;
    return chosen && chosen->wraps && pz_model_at(index - 1) ? chosen : NULL;
}

/* Makes all the measurements. The listener gets the warnings of the chosen model's survey. */
pz_status pz_examine(pz_examination *exam, pz_error *err);

/* Lists what is wrong with an examined surface, and returns the number of findings. The listener is
 * warned of the serious ones that a survey cannot find. */
size_t pz_list_findings(const pz_examination *exam, pz_finding findings[PZ_MAX_FINDINGS]);

static inline double pz_volume_share(const pz_examination *exam, pz_share part) {
    return exam->survey.all.volume > 0.0 ? part.volume / exam->survey.all.volume : 0.0;
}

#endif
