/* Choosing the species and the tables of an integral. */
#include "core/integrate/integrate.h"

#include "core/feeddown/feeddown.h"

#include <stdlib.h>

static pz_status allocate_finals(const pz_surface *surface, const pz_gas *gas,
                                 const pz_settings *settings, unsigned options, pz_spectra **out,
                                 pz_error *err) {
    if (settings->observables != PZ_OBSERVE_MOMENTUM)
        return pz_fail(
            err, PZ_BAD_SETTING,
            "observables: with decays = on the integral gives only momentum; for space-time "
            "tables after decays, use 'particlize sample --decays on --histograms FOLDER'");
    const pz_decay_rules rules = pz_decay_rules_of(settings);
    pz_decayer *decayer;
    PZ_TRY(pz_decayer_create(gas, &rules, &settings->listener, &decayer, err));
    pz_settings chosen = *settings;
    pz_status status =
        pz_final_species(gas, decayer, pz_tabulated_species(settings), &chosen.report, err);
    if (status == PZ_OK)
        status = pz_spectra_allocate(surface, gas, &chosen, options | PZ_SPECTRA_DIRECT, out, err);
    free(chosen.report.codes);
    pz_decayer_free(decayer);
    return status;
}

pz_status pz_integrate_allocate(const pz_surface *surface, const pz_gas *gas,
                                const pz_settings *settings, unsigned options, pz_spectra **out,
                                pz_error *err) {
    *out = NULL;
    if (options & ~(unsigned)(PZ_SPECTRA_BINNED | PZ_SPECTRA_ERRORS))
        return pz_fail(err, PZ_BAD_SETTING, "unknown options for spectra: %u", options);
    pz_warn_of_idle_rules(settings);
    /* With decays, the whole gas is emitted. */
    const pz_code_list all = {.given = true, .all = true};
    pz_gas_warn_of_heavy_flavour(gas, settings->decays ? &all : pz_tabulated_species(settings),
                                 &settings->listener);
    return (settings->decays ? allocate_finals : pz_spectra_allocate)(surface, gas, settings,
                                                                      options, out, err);
}
