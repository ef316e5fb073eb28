/* The source of a product and a node is the sum over mothers of their G, weighted by their kernels.
 */
#ifndef PZ_FEEDDOWN_SOURCES_H
#define PZ_FEEDDOWN_SOURCES_H

#include "core/feeddown/feeddown.h"

struct pz_sources {
    const pz_kernels *kernels;
    pz_source_grid grid;
    pz_pool *pool;
    /* These have one item for each node of each product. A source is a table with the scale 1,
     * whose pT is thus the transverse velocity. Its values are NULL until a mother adds to it. */
    pz_harmonics *tables;
    double *gathered;
    size_t bytes;
};

#endif
