/* Dealing whole charges to patches whose mean charges are fractions.
 *
 * The technique is systematic sampling. Let C_k be the sum of the patches' mean B up to patch k.
 * Each event draws one uniform number U, and patch k gets floor(C_k + U) - floor(C_(k-1) + U). That
 * is its mean rounded up or down, it has the right average, and the patches add up to the event's
 * total exactly. S and Q have uniform numbers of their own, unless the species tie them to the
 * charges before them.
 *
 * The sums are held in fixed point, so that no rounding error can change a total. */
#ifndef PZ_EVENT_CONSERVE_DEALING_H
#define PZ_EVENT_CONSERVE_DEALING_H

#include "core/event/conserve/classes.h"

/* A patch's stretch of the sums C, within its slab if the slabs are copies of one another. */
typedef struct {
    int64_t from[3], to[3];
    bool is_last; /* of such a slab, or of the surface */
} pz_stretch;

typedef struct {
    int64_t totals[3];
    size_t copies;
    bool is_tied[3];
    double tie[3][3]; /* A tied charge a is the sum of tie[a][b] times charge b. */
} pz_dealer;

/* `means` has the numbers that the classes have in the whole event. */
pz_dealer pz_dealer_of(const pz_charge_classes *classes, const double *means,
                       const int64_t totals[3], size_t copies);

/* Turns a sum of mean charges into fixed point. */
int64_t pz_fixed_charge(double charge);

/* An event's three uniform numbers, in fixed point. */
typedef struct {
    int64_t of[3];
} pz_deal;

pz_deal pz_deal_draw(pz_rng *rng);

/* Gives a patch's charges in one copy of the slab. It returns false if a tied charge would not be
 * whole. */
bool pz_dealt_charges(const pz_dealer *dealer, const pz_stretch *stretch, size_t copy, pz_deal deal,
                      int64_t charges[3]);

/* Between them, the copies of a patch can be dealt up to three values of each charge. */
enum { PZ_MAX_DEALT = 27 };
typedef struct {
    int count;
    int64_t charges[PZ_MAX_DEALT][3];
} pz_dealt_list;

/* Lists all the charges that a patch can be dealt. It returns false as pz_dealt_charges does. */
bool pz_list_dealt(const pz_dealer *dealer, const pz_stretch *stretch, pz_dealt_list *out);

#endif
