/* Gradients for spin polarization, from the Cartesian ones that hydro codes write. */
#ifndef PZ_HYDRO_GRADIENTS_H
#define PZ_HYDRO_GRADIENTS_H

#include "module/hydro/layout.h"

/* For `prepare` to say that the layout fills the first `count` of a cell's `gradients`. */
pz_status pz_offer_gradients(pz_reading *reading, const pz_origin *origin, size_t count,
                             pz_error *err);

/* These take d_mu beta_nu in 1/(GeV fm) and d_mu alpha in 1/fm, with lower Cartesian indices. They
 * need the cell's eta. */
void pz_set_dbeta(pz_full_cell *out, const double cartesian[16]);
void pz_set_dalpha(pz_full_cell *out, const double cartesian[4]);

#endif
