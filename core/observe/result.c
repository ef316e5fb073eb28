#include "core/observe/result.h"

#include "core/base/memory.h"
#include "core/gas/gas.h"

#include <stdlib.h>
#include <string.h>

const pz_code_list *pz_tabulated_species(const pz_settings *settings) {
    static const int32_t codes[] = {211, 321, 2212};
    static const pz_code_list usual = {
        .given = true, .count = PZ_LENGTH(codes), .codes = (int32_t *)codes};
    static const int32_t lambda_codes[] = {3122, -3122};
    static const pz_code_list lambdas = {
        .given = true, .count = PZ_LENGTH(lambda_codes), .codes = (int32_t *)lambda_codes};
    if (settings->report.given)
        return &settings->report;
    if (settings->species.given)
        return &settings->species;
    return settings->polarization != PZ_POLARIZATION_OFF ? &lambdas : &usual;
}

static pz_status choose_species(const pz_gas *gas, const pz_settings *settings, pz_spectra *spectra,
                                pz_error *err) {
    PZ_TRY(pz_gas_select(gas, pz_tabulated_species(settings), &spectra->indices,
                         &spectra->species_count, err));
    spectra->species = calloc(spectra->species_count, sizeof *spectra->species);
    if (!spectra->species)
        return pz_out_of_memory(err);
    for (size_t s = 0; s < spectra->species_count; s++)
        spectra->species[s] = gas->species[spectra->indices[s]];
    return PZ_OK;
}

static pz_status make_tables(pz_spectra *spectra, bool errors, pz_error *err) {
    const pz_layout *layout = &spectra->layout;
    const size_t count = spectra->species_count;
    spectra->values = calloc(count * layout->size, sizeof(double));
    spectra->errors = errors ? calloc(count * layout->size, sizeof(double)) : NULL;
    spectra->observables = calloc(count * PZ_TABLES, sizeof *spectra->observables);
    if (!spectra->values || (errors && !spectra->errors) || !spectra->observables)
        return pz_fail(err, PZ_NO_MEMORY,
                       "out of memory for %zu values of each of %zu species; choose fewer "
                       "species, or coarser grids",
                       layout->size, count);

    for (size_t s = 0; s < count; s++)
        for (size_t i = 0; pz_layout_table(layout, i) < PZ_TABLES; i++) {
            const pz_table_id table = pz_layout_table(layout, i);
            const size_t start = s * layout->size + layout->offset[table];
            pz_observable *o = &spectra->observables[s * PZ_TABLES + table];
            *o = pz_layout_describe(layout, table);
            o->values = spectra->values + start;
            o->errors = errors ? spectra->errors + start : NULL;
        }
    return PZ_OK;
}

pz_status pz_spectra_allocate(const pz_surface *surface, const pz_gas *gas,
                              const pz_settings *settings, unsigned options, pz_spectra **out,
                              pz_error *err) {
    *out = NULL;
    pz_spectra *spectra = calloc(1, sizeof *spectra);
    if (!spectra)
        return pz_out_of_memory(err);
    pz_status status = choose_species(gas, settings, spectra, err);
    if (status == PZ_OK)
        status =
            pz_layout_build(surface, settings, options & PZ_SPECTRA_BINNED, &spectra->layout, err);
    if (status == PZ_OK && options & PZ_SPECTRA_DIRECT)
        pz_layout_add_direct(&spectra->layout);
    if (status == PZ_OK)
        status = make_tables(spectra, options & PZ_SPECTRA_ERRORS, err);
    if (status == PZ_OK)
        *out = spectra;
    else
        pz_spectra_free(spectra);
    return status;
}

void pz_spectra_normalise(pz_spectra *spectra) {
    for (size_t s = 0; s < spectra->species_count; s++)
        pz_layout_normalise(&spectra->layout, pz_spectra_values(spectra, s));
}

void pz_spectra_free(pz_spectra *spectra) {
    if (!spectra)
        return;
    pz_layout_release(&spectra->layout);
    free(spectra->species);
    free(spectra->indices);
    free(spectra->values);
    free(spectra->errors);
    free(spectra->observables);
    free(spectra);
}

const pz_survey *pz_spectra_survey(const pz_spectra *spectra) {
    return &spectra->survey;
}

const pz_species *pz_spectra_species(const pz_spectra *spectra, size_t species) {
    return species < spectra->species_count ? &spectra->species[species] : NULL;
}

const pz_observable *pz_spectra_observable(const pz_spectra *spectra, size_t species,
                                           size_t observable) {
    const pz_table_id table = pz_layout_table(&spectra->layout, observable);
    if (species >= spectra->species_count || table == PZ_TABLES)
        return NULL;
    return &spectra->observables[species * PZ_TABLES + table];
}

const pz_observable *pz_spectra_find(const pz_spectra *spectra, int32_t pdg, const char *name) {
    size_t species = 0;
    while (species < spectra->species_count && spectra->species[species].pdg != pdg)
        species++;
    const pz_observable *o;
    for (size_t i = 0; (o = pz_spectra_observable(spectra, species, i)); i++)
        if (strcmp(o->name, name) == 0)
            break;
    return o;
}
