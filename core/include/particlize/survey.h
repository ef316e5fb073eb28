/* What the chosen delta-f model makes of a surface. */
#ifndef PARTICLIZE_SURVEY_H
#define PARTICLIZE_SURVEY_H

#include "gas.h"
#include "surface.h"

/* Some of a surface's cells. The volume is their sum of |u.dsigma|, in fm^3. */
typedef struct pz_share {
    uint64_t cells;
    double volume;
} pz_share;

typedef struct pz_survey {
    pz_share all;
    pz_share skipped;   /* inflow (u.dsigma <= 0), or condensed */
    pz_share condensed; /* a boson's chemical potential reaches its mass */
    pz_share fallback;  /* the model broke down and a linear form stands in; never skipped ones */
    /* Sums of e u.dsigma in GeV, the surface's and the gas's, over the emitting cells that have an
     * e of their own. They differ when the hydro's equation of state is not this gas. */
    double surface_energy, gas_energy;
    pz_share scaled; /* maxent or ptma matched smaller stresses or a smaller current */
    uint64_t reserved[4];
} pz_survey;

/* Surveys without preparing a sampler. Reads `deltaf`, `shear`, `bulk`, `diffusion`, `baryon`,
 * `thermodynamics`, `inflow_cells`, `charges`, `rematch`, `species_mu`, `t_chem`, `eigenvalue_min`,
 * `pressure_min`, `widths` and `threads`. */
PZ_API pz_status pz_surface_survey(const pz_surface *surface, const pz_gas *gas,
                                   const pz_settings *settings, pz_survey *out, pz_error *err);

#endif
