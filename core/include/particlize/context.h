/* Sampling many surfaces with the same gas and settings.
 *
 * Most of the time that a small surface takes goes into tables of the gas: its thermodynamics, the
 * coefficients of delta-f, the envelopes of momenta and the decay channels. A gas keeps these
 * tables, up to 64 MB of them, for every later sampler, integral or survey that is given the same
 * gas. No result depends on which tables it had already. */
#ifndef PARTICLIZE_CONTEXT_H
#define PARTICLIZE_CONTEXT_H

#include "sampler.h"

/* A gas with its tables, fixed settings, and one seed for all surfaces. */
typedef struct pz_context pz_context;

/* The context copies the settings and shares the gas, so the caller may free both. If the settings
 * have no `seed`, it draws one. */
PZ_API pz_status pz_context_create(const pz_gas *gas, const pz_settings *settings, pz_context **out,
                                   pz_error *err);
/* Samplers may outlive their context. */
PZ_API void pz_context_free(pz_context *context);

/* As pz_sampler_create, with `surface_index` in place of that setting. Give each surface an index
 * of its own, or their events share random numbers. Several threads may call this at once, and each
 * then calls the notice callback of the settings. */
PZ_API pz_status pz_sampler_create_in(const pz_context *context, const pz_surface *surface,
                                      uint64_t surface_index, pz_sampler **out, pz_error *err);

#endif
