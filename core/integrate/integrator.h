/* What the integrator's entry points share. */
#ifndef PZ_INTEGRATE_INTEGRATOR_H
#define PZ_INTEGRATE_INTEGRATOR_H

#include "core/chemistry/chemistry.h"
#include "core/integrate/hard_cells.h"

struct pz_integrator {
    pz_batch batch;
    pz_matter matter;
    const pz_gas *gas;       /* that of `matter` */
    const pz_gas *given_gas; /* the caller's, which outlasts the surface */
    pz_survey survey;
    pz_cell_rating *ratings; /* one for each cell of the surface */
    double missed_accuracy;  /* for pz_spectrum_missed_accuracy */
};

/* Adds `degeneracy` times an integral over the batch, for the species that it has weighed. */
typedef pz_status pz_add_batch(pz_batch *batch, double degeneracy, void *context, pz_error *err);

/* Calls `add` for every batch of cells and, with `widths`, for every mass of the species. */
pz_status pz_integrate_species(pz_integrator *integrator, const pz_species *species,
                               pz_add_batch *add, void *context, pz_error *err);

#endif
