/* `decays = on`: adding the daughters of resonances to the tables of the final species. The method
 * is explained in core/feeddown/feeddown.h. */
#ifndef PZ_INTEGRATE_DECAYS_DAUGHTERS_H
#define PZ_INTEGRATE_DECAYS_DAUGHTERS_H

#include "core/feeddown/feeddown.h"
#include "core/integrate/grid/tables.h"

typedef struct {
    pz_batch *batch;
    const pz_gas *gas;         /* that is emitted */
    const pz_gas *table_gas;   /* the caller's, which keeps the kernels for later surfaces */
    const pz_spectra *spectra; /* Only its layout and its species are read. */
} pz_daughter_job;

/* `sums` holds the direct hadrons of all species, after pz_tally_finish. This copies them to the
 * tables of direct hadrons, and then adds the daughters from the cells that the batch loads, if
 * `with_daughters` is true. */
pz_status pz_add_daughters(const pz_daughter_job *job, bool with_daughters, double *sums,
                           pz_error *err);

/* Far in the tails, interpolation can leave a tiny negative sum where none is possible. */
void pz_clear_negative_tails(const pz_layout *layout, double *sums);

#endif
