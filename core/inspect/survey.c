/* The survey by itself, without a sampler or an integral. */
#include "core/chemistry/chemistry.h"
#include "core/deltaf/deltaf.h"

pz_status pz_surface_survey(const pz_surface *surface, const pz_gas *gas,
                            const pz_settings *settings, pz_survey *out, pz_error *err) {
    pz_matter matter;
    pz_medium *medium = NULL;
    pz_status status = pz_matter_create(surface, gas, settings, &matter, err);
    if (status == PZ_OK)
        status = pz_medium_create(matter.surface, matter.gas, settings, &medium, err);
    if (status == PZ_OK)
        status = pz_medium_survey(medium, matter.surface, settings, NULL, NULL, out, err);
    pz_medium_free(medium);
    pz_matter_release(&matter);
    return status;
}
