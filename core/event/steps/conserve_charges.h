/* `conserve = charges`.
 *
 * Given how many hadrons a class of equal (B, S, Q) has, they are independent draws from the
 * class's distribution, in a Poisson event and in a conditioned one alike. So the conditioned
 * numbers are drawn first. An ordinary event then supplies the draws, less a random choice of those
 * it has too many of, and with fresh ones for those it lacks. */
#ifndef PZ_EVENT_CONSERVE_CHARGES_H
#define PZ_EVENT_CONSERVE_CHARGES_H

#include "core/sample/sampler.h"

typedef struct pz_conservation pz_conservation;

/* Free *out even if this fails. */
pz_status pz_conservation_create(pz_primary_sampler *sampler, const pz_surface *surface,
                                 const pz_gas *gas, const pz_settings *settings,
                                 pz_conservation **out, pz_error *err);
void pz_conservation_free(pz_conservation *conservation);

const int64_t *pz_conservation_totals(const pz_conservation *conservation);

/* Turns an ordinary event into a conditioned one. */
pz_status pz_conserve(const pz_conservation *c, const pz_primary_sampler *sampler, pz_event *event,
                      pz_error *err);

#endif
