/* Poisson numbers for classes of hadrons, conditioned exactly on their total B, S and Q.
 *
 * Up to three abundant classes balance the books: the others are drawn freely, the totals then fix
 * these three, and the draw is accepted with their Poisson probabilities. About one try in ten
 * succeeds, however large the system. */
#ifndef PZ_EVENT_CANONICAL_H
#define PZ_EVENT_CANONICAL_H

#include "core/base/random.h"
#include "core/base/settings.h"

enum { PZ_MAX_CLASSES = 256 };

typedef struct {
    /* The caller sets these. */
    int count;
    int charges[PZ_MAX_CLASSES][3];
    double mean[PZ_MAX_CLASSES];

    int64_t totals[3];
    double tilted[PZ_MAX_CLASSES];      /* means under which the totals are typical */
    int balancing[3];                   /* classes; -1 where the charges span fewer dimensions */
    int64_t inverse[3][3], determinant; /* the adjugate of their charges, and its scale */
} pz_canonical;

/* Totals that are not named follow from the means. Fails if no event has them, or none within
 * `most` hadrons. */
pz_status pz_canonical_prepare(pz_canonical *canonical, const pz_total named[3], double most,
                               pz_error *err);

void pz_canonical_draw(const pz_canonical *canonical, pz_rng *rng, int64_t *counts);

#endif
