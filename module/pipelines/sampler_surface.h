/* The stage that reads a surface as smash-hadron-sampler understands it. That program takes the
 * thermodynamics in its delta f from its configuration, and not from the cells or the gas. */
#ifndef PZ_PIPELINES_SAMPLER_SURFACE_H
#define PZ_PIPELINES_SAMPLER_SURFACE_H

#include "module/workflow/stages.h"

/* This is the stage's context. Each is in GeV/fm^3, and 0 leaves the surface as it is. */
typedef struct {
    double e, P;    /* of every cell */
    double beta_Pi; /* which the bulk term is to have in place of the gas's */
} pz_fixed_thermodynamics;

/* The stage takes the parameter `path`. `fixed` must outlive it. */
pz_stage_type pz_sampler_surface_stage(pz_fixed_thermodynamics *fixed);

#endif
