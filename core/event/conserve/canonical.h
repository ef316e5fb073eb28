/* Poisson numbers for the classes of hadrons, conditioned exactly on their total B, S and Q.
 *
 * The method is rejection sampling. Up to three abundant classes are set aside to balance the
 * charges. The numbers of the others are drawn freely, the totals then fix those three, and the
 * draw is accepted with their Poisson probabilities. At least one try in about ten succeeds,
 * however large the system is. */
#ifndef PZ_EVENT_CONSERVE_CANONICAL_H
#define PZ_EVENT_CONSERVE_CANONICAL_H

#include "core/decay/buffered_rng.h"
#include "core/event/conserve/classes.h"

/* Gives the totals of an event whose classes have these mean numbers. A total that is not named is
 * the nearest one to the mean that the classes can have. */
void pz_choose_totals(const pz_charge_classes *classes, const double *means,
                      const pz_total named[3], int64_t totals[3]);

typedef struct pz_canonical pz_canonical;

/* Keeps a pointer to the classes. The result is released by free(). It is NULL if the classes
 * cannot make up the totals, or only with more hadrons than an event may have. */
pz_status pz_canonical_create(const pz_charge_classes *classes, const double *means,
                              const int64_t totals[3], pz_canonical **out, pz_error *err);

/* Returns the error for totals that cannot be made up. */
pz_status pz_refuse_totals(const int64_t totals[3], pz_error *err);

/* A draw is a list of runs, and each run is a number of hadrons of one class. A class may have
 * several runs. */
enum { PZ_MAX_RUNS = 1024 };
typedef struct {
    int count;
    size_t hadrons; /* in all runs */
    struct {
        uint32_t index, length;
    } runs[PZ_MAX_RUNS];
} pz_class_numbers;

/* Small numbers are drawn with `quick`, and large ones with `rng`. */
void pz_canonical_draw(const pz_canonical *canonical, pz_rng *rng, pz_buffered_rng *quick,
                       pz_class_numbers *out);

#endif
