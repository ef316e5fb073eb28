/* The space-time tables: each cell's yield, Eq. (30), in the bins of its centre. */
#ifndef PZ_INTEGRATE_SPACETIME_H
#define PZ_INTEGRATE_SPACETIME_H

#include "core/integrate/batch.h"
#include "core/observe/layout.h"

/* It holds the bins and the lattice size of each cell of a batch. Start with {0}. */
typedef struct {
    const pz_layout *layout;
    double *bin_sizes; /* the sum of pz_batch_cell_size in each bin, over the whole surface */
    pz_place *places;
    int *lattice_log2;
} pz_spacetime;

pz_status pz_spacetime_open(pz_spacetime *spacetime, const pz_batch *batch, const pz_layout *layout,
                            pz_error *err);
void pz_spacetime_close(pz_spacetime *spacetime);

/* Call this after each pz_batch_load. */
void pz_spacetime_load(pz_spacetime *spacetime, const pz_batch *batch);

/* Adds to the sums of the species that the batch has weighed. */
pz_status pz_integrate_spacetime(const pz_spacetime *spacetime, pz_batch *batch, double *sums,
                                 pz_error *err);

#endif
