/* From cells to distributions: the one step that the sampler and the integrator share. */
#ifndef PZ_DELTAF_MEDIUM_H
#define PZ_DELTAF_MEDIUM_H

#include "core/deltaf/model.h"
#include "core/surface/surface.h"

#include <particlize/survey.h>

/* A gas and a model, ready for the cells of one surface. */
typedef struct {
    const pz_model *model;
    pz_model_context context;
    pz_gas_table table;
    bool shear, bulk, diffusion, mu; /* what the settings and the model leave on */
    bool surface_thermodynamics, keep_inflow, linear_yields;
    bool charged;  /* false if no distribution depends on a species' charges */
    bool feels[3]; /* the charges B, S, Q on which it depends even at mu = 0 */
} pz_medium;

/* The surface and the gas are those of a pz_matter (see core/chemistry), and the surface must
 * outlive the medium. This warns if the model ignores its chemical potentials or diffusion. */
pz_status pz_medium_create(const pz_surface *surface, const pz_gas *gas,
                           const pz_settings *settings, pz_medium **out, pz_error *err);
void pz_medium_free(pz_medium *medium);

/* False if `baryon` or the model sets the chemical potentials to zero. */
bool pz_keeps_potentials(const pz_settings *settings);

typedef enum { PZ_CELL_REGULAR, PZ_CELL_FALLBACK, PZ_CELL_INFLOW, PZ_CELL_CONDENSED } pz_fate;

/* A cell as a source of hadrons. Only `fate` and `dsigma` are set if it is skipped. */
typedef struct {
    pz_fate fate;
    double dsigma[4]; /* in the rest frame of pz_cell_rest_frame */
    pz_fluid fluid;
    pz_distribution f;
} pz_rest_cell;

static inline bool pz_rest_cell_emits(const pz_rest_cell *rest_cell) {
    return rest_cell->fate == PZ_CELL_REGULAR || rest_cell->fate == PZ_CELL_FALLBACK;
}

/* Takes a cell to its rest frame, and finds its distribution. `cell` must point into the array of
 * the medium's surface, since a user's model finds the cell's columns by its index. */
void pz_medium_rest_cell(const pz_medium *medium, const pz_cell *cell, pz_rest_cell *rest_cell);

/* Called for every cell, skipped ones too, from several threads at once. */
typedef void pz_rest_cell_visitor(void *context, size_t index, const pz_rest_cell *rest_cell);

/* One threaded pass over the surface, which counts what becomes of the cells and warns of trouble.
 * `visit` may be NULL. */
pz_status pz_medium_survey(const pz_medium *medium, const pz_surface *surface,
                           const pz_settings *settings, pz_rest_cell_visitor *visit, void *context,
                           pz_survey *survey, pz_error *err);

/* Returns the fraction by which the surface's energy density exceeds the gas's, or NaN if the
 * surface gives none. */
static inline double pz_energy_mismatch(const pz_survey *survey) {
    return survey->gas_energy > 0.0 ? survey->surface_energy / survey->gas_energy - 1.0 : NAN;
}

static inline pz_species_constants pz_constants_of(const pz_gas *gas, const pz_species *species) {
    return (pz_species_constants){
        .mass = (float)species->mass,
        .sign = (float)pz_species_sign(species),
        .charges = {species->baryon, species->strangeness, species->charge},
        .mu = (float)pz_species_mu(gas, species)};
}

#endif
