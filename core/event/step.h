/* A step in the making of an event. To add one, write a file in steps/ that defines its
 * pz_event_step, and name it in PZ_STEPS. */
#ifndef PZ_EVENT_STEP_H
#define PZ_EVENT_STEP_H

#include "core/base/random.h"
#include "core/event/columns.h"
#include "core/sample/sample.h"

/* What is the same in every event. The step that conserves it fills it in. */
typedef struct {
    bool has_charges;
    int64_t charges[3]; /* B, S, Q */
    pz_patch_summary patches;
} pz_conserved;

/* Tells whether the settings cut the surface into patches, which replace the ordinary event. */
static inline bool pz_has_patches(const pz_settings *s) {
    return s->conserve == PZ_CONSERVE_ALL ||
           (s->conserve == PZ_CONSERVE_CHARGES && (s->patch_energy > 0.0 || s->patch_eta > 0.0));
}

/* What a step is lent while it is created. It may keep only the pointer to the primary sampler. */
typedef struct {
    const pz_surface *surface;
    const pz_gas *gas;
    const pz_settings *settings;
    pz_primary_sampler *primary;
    pz_conserved *conserved;
} pz_prepared;

/* The event that is being drawn. */
typedef struct {
    const pz_primary_sampler *primary;
    pz_event_key key;
    int threads; /* that the step may use */
} pz_draw;

/* Several threads apply a step at once, so its state must not change after `create`. */
typedef struct {
    bool (*is_wanted)(const pz_settings *settings);
    /* This optional check runs before the surface is prepared, even if the step is not wanted. */
    pz_status (*check)(const pz_settings *settings, pz_error *err);
    /* This is optional. It gives the step's notices, so that they reach every kind of caller. The
     * state is freed even if it fails. */
    pz_status (*create)(const pz_prepared *prepared, void **state, pz_error *err);
    void (*free)(void *state);

    /* A step has one of these three. The first step appends new hadrons to `event`. */
    pz_status (*draw)(const void *state, const pz_draw *draw, pz_event *event, pz_error *err);
    /* A later step changes the event in place. */
    pz_status (*change)(const void *state, const pz_draw *draw, pz_event *event, pz_error *err);
    /* The last step may instead append to `event` what becomes of the hadrons `before`. */
    pz_status (*replace)(const void *state, const pz_draw *draw, const pz_event *before,
                         pz_event *event, pz_error *err);
} pz_event_step;

/* The steps, in the order in which they act. */
#define PZ_STEPS(X) \
    X(poisson) X(patches) X(conserve_charges) X(pairs) X(spin) X(decay_sigma) X(decays)

#define PZ_DECLARE_STEP(name) extern const pz_event_step pz_step_##name;
PZ_STEPS(PZ_DECLARE_STEP)

#define PZ_NUMBER_STEP(name) PZ_STEP_##name,
enum { PZ_STEPS(PZ_NUMBER_STEP) PZ_STEP_COUNT };

#endif
