/* Drawing the hadrons of a patch with given charges, many times over.
 *
 * Each such draw is a sample of the canonical ensemble. `conserve = charges` needs one for each
 * patch, and the Markov chain of `conserve = all` needs one for each of its steps, as a proposal.
 * Since the sampler is quick only in large batches, the numbers of all classes are drawn first, for
 * many proposals. One draw of all species then fills most of the places, and draws of single
 * classes fill the rest.
 *
 * The chain would reject nearly every proposal whose numbers promise a wrong energy. So if the
 * patch is tuned, the numbers are first kept only with a probability g that falls with that miss.
 * The chain divides its weights by g, and so samples the same distribution in fewer steps. */
#ifndef PZ_EVENT_CONSERVE_PROPOSALS_H
#define PZ_EVENT_CONSERVE_PROPOSALS_H

#include "core/event/conserve/patch.h"

/* Vector loops may read and write so many items past the last hadron of a list. */
enum { PZ_LIST_MARGIN = 64 };

/* Hadrons, with an array for each property. Start with {0}, and in the end free `cell`. */
typedef struct {
    size_t capacity;
    uint32_t *cell, *slice;
    float *mass;
    float *p[3]; /* the momentum in the rest frame of the cell */
    /* Only the Markov chain uses the rest. */
    float *u[3], *exp_eta; /* the cell's flow, and exp(eta_s) less the patch's rapidity */
    float *k[3];           /* the constrained momentum in the rest frame of the patch */
    float *k_in_cell[3];   /* the same in the rest frame of the cell */
    float *log_F[2];       /* at p and at k */
    /* The proposals use this while they are being filled. */
    uint32_t *next;
} pz_hadron_list;

/* Makes room for `count` hadrons. The list may lose those that it has. */
pz_status pz_list_reserve(pz_hadron_list *list, size_t count, pz_error *err);

static inline pz_rest_hadrons pz_list_view(const pz_hadron_list *list, float *const p[3]) {
    return (pz_rest_hadrons){list->cell, list->slice, list->mass, {p[0], p[1], p[2]}};
}

/* The random numbers of some patches. */
typedef struct {
    pz_rng rng;
    pz_buffered_rng quick;
} pz_patch_random;

enum { PZ_MAX_PROPOSALS = 256 };

/* Start with {0}, and release the proposals in the end. */
typedef struct {
    int count;
    size_t start[PZ_MAX_PROPOSALS + 1]; /* of each proposal in the list, and the end of the last */
    float chance[PZ_MAX_PROPOSALS];     /* the g with which its numbers were kept */
    pz_hadron_list list;
    uint8_t *classes; /* of the hadrons */
    size_t class_capacity;
} pz_proposals;

/* Draws at least one proposal and at most `wanted`. It stops early to keep them in the cache. */
pz_status pz_draw_proposals(const pz_patch_common *common, const pz_surface_patch *patch,
                            const pz_patch_case *dealt, uint64_t wanted, pz_patch_random *random,
                            pz_proposals *out, pz_error *err);
void pz_proposals_release(pz_proposals *proposals);

/* Appends the first `count` hadrons of a list to the event, with their momenta p. */
pz_status pz_append_list(const pz_primary_sampler *sampler, const pz_hadron_list *list,
                         size_t count, pz_patch_random *random, pz_event *event, pz_error *err);

#endif
