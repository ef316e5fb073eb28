/* A patch of the surface, as events use it. */
#ifndef PZ_EVENT_CONSERVE_PATCH_H
#define PZ_EVENT_CONSERVE_PATCH_H

#include "core/event/conserve/canonical.h"
#include "core/event/conserve/cutting.h"
#include "core/event/conserve/dealing.h"

/* How a cell moves, for changes of frame. */
typedef struct {
    float u[3];    /* in its Milne frame */
    float exp_eta; /* 1 on a boost-invariant surface */
} pz_cell_motion;

/* What all the patches of a surface share. */
typedef struct {
    const pz_primary_sampler *sampler;
    pz_charge_classes classes;
    pz_cell_share *shares;
    pz_cell_motion *motions;
    /* The patches of a boost-invariant surface fill a slab of this width around eta_s = 0, and
     * boosted copies of that slab fill the window. In 3+1D there is one copy, of width 1. */
    double width;
} pz_patch_common;

/* One set of charges that a patch can be dealt. */
typedef struct {
    int64_t charges[3];
    pz_canonical *canonical;
    double acceptance; /* of the Markov chain, with `conserve = all` */
    uint64_t steps;    /* that the chain takes */
} pz_patch_case;

/* What a sample of a patch's hadrons shows, in its rest frame. It sets only the speed of the Markov
 * chain, and is all 0 without one. */
typedef struct {
    double theta;    /* the mean p^2 / 3E of a hadron, in GeV */
    float *energies; /* the mean energy of a hadron in each class, in GeV */
    double variance; /* of the total energy, when the numbers of the classes are given */
} pz_chain_tuning;

typedef struct {
    pz_cut cut;
    pz_stretch stretch;
    double *means; /* the number of hadrons in each class */
    /* The mean four-momentum in the lab frame, in GeV, as E + pz, px, py and E - pz. */
    double plus, px, py, minus;

    /* The rest is made only for a patch that may be large enough. */
    enum { PZ_PATCH_NEW, PZ_PATCH_READY, PZ_PATCH_TOO_SMALL } state;
    pz_cell_subset cells;
    double hadrons; /* the sum of the means */
    pz_chain_tuning tuning;
    int case_count;
    pz_patch_case *cases;
} pz_surface_patch;

/* Returns the patch's invariant mass M, in GeV. */
static inline double pz_patch_mass(const pz_surface_patch *patch) {
    return sqrt(
        fmax(patch->plus * patch->minus - patch->px * patch->px - patch->py * patch->py, 0.0));
}

#endif
