/* Dividing a surface into patches, each of which emits exactly its own totals.
 *
 * The idea is that of Oliinychenko and Koch (arXiv:1902.09775). A patch draws from the ordinary
 * Poisson process of its cells, conditioned on its charges or on its four-momentum too. Its totals
 * are the means of what those cells emit. Given their totals, the patches are independent.
 *
 * The files of this folder, in the order in which they act:
 *
 *     classes.c      the species, by their charges
 *     totals.c       the charges of the whole event
 *     cutting.c      which cells form which patch
 *     dealing.c      whole charges for each patch
 *     thresholds.c   whether a patch can make up its charges; if not, it joins a neighbour
 *     canonical.c    how many hadrons each class has
 *     proposals.c    the hadrons themselves
 *     chain.c        the Markov chain that also fixes their four-momentum */
#ifndef PZ_EVENT_CONSERVE_PATCHES_H
#define PZ_EVENT_CONSERVE_PATCHES_H

#include "core/event/conserve/patch.h"
#include "core/event/step.h"

typedef struct {
    pz_patch_common common;
    bool with_momentum; /* `conserve = all` */
    pz_dealer dealer;
    size_t count; /* in each copy of the slab */
    pz_surface_patch *patches;
} pz_patches;

/* Fills in `prepared->conserved` too. Start with {0}, and release the patches even if this fails.
 */
pz_status pz_patches_build(const pz_prepared *prepared, pz_patches *out, pz_error *err);
void pz_patches_release(pz_patches *patches);

/* Returns the eta_s at the centre of a copy of the slab, which is 0 in 3+1D. */
static inline double pz_slab_centre(const pz_patches *patches, size_t copy) {
    return patches->common.width * ((double)copy - 0.5 * (double)(patches->dealer.copies - 1));
}

#endif
