/* Making patches ready for events, and merging those that are too small for that. */
#ifndef PZ_EVENT_CONSERVE_MERGING_H
#define PZ_EVENT_CONSERVE_MERGING_H

#include "core/event/conserve/patches.h"

/* The patches come with their cuts, stretches, means and momenta, and `means` are the numbers of
 * the whole event. Afterwards every patch is PZ_PATCH_READY, unless one alone is left. */
pz_status pz_patches_complete(pz_patches *patches, const pz_cell_piece *pieces, const double *means,
                              const pz_settings *settings, pz_error *err);

void pz_patch_release(pz_surface_patch *patch);

#endif
