/* Hands the table of settings the names of formats and species, and the engine its GPU back end:
 * all lie above them. */
#include "config/config.h"
#include "cuda/backend.h"
#include "module/hadrons/names.h"
#include "module/hydro/formats.h"
#include "module/output/formats.h"

pz_status pz_settings_create(pz_settings **out, pz_error *err) {
    static const pz_vocabulary vocabulary = {
        .lists = {[PZ_SURFACE_FORMATS] = pz_surface_format_name,
                  [PZ_OUTPUT_FORMATS] = pz_output_format_name},
        .species_code = pz_species_code};
    PZ_TRY(pz_config_create(&vocabulary, out, err));
    (*out)->gpu = &pz_backend_cuda;
    return PZ_OK;
}
