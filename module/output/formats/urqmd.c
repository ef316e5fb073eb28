#include "module/output/formats/urqmd.h"

#include "core/gas/gas.h"

#include <stdlib.h>

pz_status pz_urqmd_check(pz_urqmd_converter converter, const pz_settings *settings,
                         const pz_gas *gas, pz_error *err) {
    if (settings->decays)
        return pz_fail(err, PZ_BAD_SETTING,
                       "UrQMD decays resonances itself, and its converter would misread decay "
                       "products such as photons; set decays = off");
    uint32_t *chosen = NULL;
    size_t count = 0;
    pz_status status = pz_gas_select(gas, &settings->species, &chosen, &count, err);
    for (size_t i = 0; i < count && status == PZ_OK; i++) {
        const pz_species *species = pz_gas_species(gas, chosen[i]);
        if (!pz_urqmd_reads(converter, species) && !pz_is_replaced_sigma(settings, species))
            status =
                pz_fail(err, PZ_BAD_SETTING,
                        "UrQMD's converter for this output format would misread species %d%s%s; "
                        "set hadrons to %s, or leave it out with species or exclude",
                        species->pdg, species->name[0] ? ", " : "", species->name,
                        converter == PZ_URQMD_DUKE ? "urqmd-duke" : "urqmd-iebe");
    }
    free(chosen);
    return status;
}
