/* How well a model's f returns the T^{mu nu} and the charge currents that the surface records. */
#ifndef PZ_INSPECT_MATCHING_H
#define PZ_INSPECT_MATCHING_H

#include "core/deltaf/deltaf.h"

/* The parts of T^{mu nu} and N^mu in the rest frame, and what each error is divided by. */
typedef enum {
    PZ_MATCH_ENERGY,   /* e, by e */
    PZ_MATCH_MOMENTUM, /* T^{0i}, which should vanish, by e */
    PZ_MATCH_PRESSURE, /* P + Pi, by P */
    PZ_MATCH_SHEAR,    /* pi, by P */
    PZ_MATCH_BARYON,   /* n_B, by the density of hadrons in equilibrium, as are the rest */
    PZ_MATCH_STRANGENESS,
    PZ_MATCH_CHARGE,
    PZ_MATCH_DIFFUSION, /* V */
    PZ_MATCH_PARTS
} pz_match_part;

/* Each is the size of a cell's error, summed over the emitting cells with the weight |u.dsigma|,
 * and divided by the like sum of its scale. It is NaN if no cell emits. */
typedef struct {
    double of[PZ_MATCH_PARTS];
} pz_match_errors;

/* Fills in the errors of `count` models, whose f is taken with the clamp. A large surface is
 * represented by some of its cells; `drawn_cells` gets their number, or 0 if all were used. */
pz_status pz_match_models(const pz_surface *surface, const pz_gas *gas, const pz_settings *settings,
                          const pz_model *const *models, size_t count, pz_match_errors *errors,
                          size_t *drawn_cells, pz_error *err);

#endif
