/* The kinematics of the Markov chain, as vector loops over the hadrons of one state. The symbols
 * are those of chain.h. */
#ifndef PZ_EVENT_CONSERVE_CHAIN_KERNEL_H
#define PZ_EVENT_CONSERVE_CHAIN_KERNEL_H

#include "core/event/conserve/proposals.h"

/* The rest frame of a patch. It is reached by a boost along the beam, which the hadrons' exp_eta
 * allow for, and then by a transverse one. */
typedef struct {
    float mass; /* M, in GeV */
    float u_t;  /* these two are the four-velocity of the transverse boost */
    pz_vec3 u;
    double theta; /* as in pz_chain_tuning */
} pz_patch_frame;

/* What h and J need to know of a state x. */
typedef struct {
    size_t count;
    double mean, width; /* of ln s in h */
    double log_rest;    /* the terms of ln w that do not depend on s and U */
} pz_chain_state;

typedef struct {
    /* Sets k to the momenta p in the patch's frame, without any constraint. */
    void (*to_frame)(const pz_patch_frame *frame, const pz_hadron_list *list, size_t count);
    /* Takes the proposal y that starts at `first`, and finds its x. It fills k and k_in_cell, and
     * returns ln w without the factors F. That is minus infinity if y has no x. */
    double (*constrain)(const pz_patch_frame *frame, const pz_hadron_list *list, size_t first,
                        size_t count, pz_chain_state *state);
    /* Goes the other way, from x to y, for the s and U that four standard normal numbers give. It
     * writes the momenta p to `out` from `first` on, and returns ln w without the factors F. */
    double (*release)(const pz_patch_frame *frame, const pz_hadron_list *x,
                      const pz_chain_state *state, const float normals[4],
                      const pz_hadron_list *out, size_t first);
    /* Makes PZ_NORMALS standard normal numbers. */
    void (*normals)(pz_rng_lanes *lanes, float *out);
} pz_chain_loops;

enum { PZ_NORMALS = 64 };

PZ_ISA_DECLARE(const pz_chain_loops, pz_chain_loops);

#endif
