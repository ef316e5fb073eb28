/* The container of observables, continuous or sampled. */
#ifndef PZ_OBSERVE_RESULT_H
#define PZ_OBSERVE_RESULT_H

#include "core/observe/layout.h"

struct pz_spectra {
    pz_layout layout;
    pz_survey survey;
    size_t species_count;
    pz_species *species;
    uint32_t *indices;          /* of the species in the gas */
    double *values, *errors;    /* layout.size for each species; `errors` may be NULL */
    pz_observable *observables; /* PZ_TABLES for each species: views of the above */
};

/* The species that get tables: `species`, or by default pi+, K+ and p. With polarization
 * the default is Lambda and its antiparticle. */
const pz_code_list *pz_tabulated_species(const pz_settings *settings);

/* An option for pz_spectra_allocate alone, which adds the tables of direct hadrons. */
enum { PZ_SPECTRA_DIRECT = 1 << 16 };

/* Tables of zeros for those species. `options` are those of
 * pz_spectra_create; PZ_SPECTRA_ERRORS makes room for errors. Bad settings fail here. */
pz_status pz_spectra_allocate(const pz_surface *surface, const pz_gas *gas,
                              const pz_settings *settings, unsigned options, pz_spectra **out,
                              pz_error *err);

static inline double *pz_spectra_values(const pz_spectra *spectra, size_t species) {
    return spectra->values + species * spectra->layout.size;
}

/* Turns the sums in `values` into values. */
void pz_spectra_normalise(pz_spectra *spectra);

#endif
