/* A context holds a copy of the settings, which only this layer can make. The tables that its
 * surfaces share are in the gas's cache. */
#include "core/base/random.h"
#include "core/gas/gas.h"

#include <particlize/context.h>
#include <stdlib.h>

struct pz_context {
    pz_gas *gas;
    pz_settings *settings;
    uint64_t seed;
};

pz_status pz_context_create(const pz_gas *gas, const pz_settings *settings, pz_context **out,
                            pz_error *err) {
    *out = NULL;
    pz_settings *copy;
    PZ_TRY(pz_settings_copy(settings, &copy, err));
    *out = malloc(sizeof **out);
    if (!*out) {
        pz_settings_free(copy);
        return pz_out_of_memory(err);
    }
    **out = (pz_context){pz_gas_share(gas), copy,
                         settings->seed.given ? settings->seed.value : pz_fresh_seed()};
    return PZ_OK;
}

void pz_context_free(pz_context *context) {
    if (!context)
        return;
    pz_gas_free(context->gas);
    pz_settings_free(context->settings);
    free(context);
}

pz_status pz_sampler_create_in(const pz_context *context, const pz_surface *surface,
                               uint64_t surface_index, pz_sampler **out, pz_error *err) {
    pz_settings settings = *context->settings;
    settings.seed = (pz_seed){true, context->seed};
    settings.surface_index = surface_index;
    return pz_sampler_create(surface, context->gas, &settings, out, err);
}
