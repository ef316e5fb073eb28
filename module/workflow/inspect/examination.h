/* What `inspect` measures on a surface. */
#ifndef PZ_WORKFLOW_EXAMINATION_H
#define PZ_WORKFLOW_EXAMINATION_H

#include "module/hydro/residuals.h"
#include "module/workflow/inspect/balance.h"
#include "module/workflow/summary.h"

#include <particlize/survey.h>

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

/* Over the cells in which the quantity has a value. The mean is weighted with |u.dsigma|. */
typedef struct {
    pz_share where;
    double least, most, sum;
} pz_range;

typedef enum {
    PZ_CELLS_INFLOW,
    PZ_CELLS_FLOOR,  /* early, timelike and facing the past */
    PZ_CELLS_LID,    /* at the last tau, and denser than the switching surface */
    PZ_CELLS_CORONA, /* early, at one tau, and more dilute than the switching surface */
    PZ_CELLS_LARGE_SHEAR,
    PZ_CELLS_NEGATIVE_PRESSURE,
    PZ_CELL_SORTS
} pz_cell_sort;

enum { PZ_MAX_MODELS = 16 };

typedef struct {
    const pz_surface *surface;
    const pz_gas *gas;
    const pz_settings *settings;

    pz_survey survey;
    pz_range ranges[PZ_RANGES];
    pz_share sorts[PZ_CELL_SORTS];
    /* By model: where it falls back or, if it is linear, is clamped at a thermal momentum. */
    pz_share breakdowns[PZ_MAX_MODELS];
    pz_balance balance;
    const pz_residual *residuals; /* PZ_RESIDUALS of them, from the caller */
} pz_examination;

/* Fills in all that follows from the surface, the gas and the settings. */
pz_status pz_examine(pz_examination *exam, pz_error *err);

static inline double pz_volume_share(const pz_examination *exam, pz_share part) {
    return exam->survey.all.volume > 0.0 ? part.volume / exam->survey.all.volume : 0.0;
}

/* Adds what is wrong with the surface, and what to do about it. */
void pz_report_findings(pz_summary *summary, const pz_examination *exam);

#endif
