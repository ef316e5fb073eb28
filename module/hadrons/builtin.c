#include "module/hadrons/builtin.h"

#include "core/base/base.h"
#include "module/hadrons/entries.h"

#include <string.h>

typedef struct {
    int32_t mother;
    int32_t daughters[PZ_MAX_DAUGHTERS];
    double ratio;
} listed_channel;

#include "module/hadrons/builtin_table.inc"

/* The masses of the nuclei include no electrons. That of the hypertriton is the sum of the
 * deuteron's and the Lambda's, less a separation energy of 0.1 MeV. */
static const pz_species NUCLEI[] = {
    {1000010020, 3, 2, 0, 1, 1.875612945, 0, "d"},
    {-1000010020, 3, -2, 0, -1, 1.875612945, 0, "d~"},
    {1000010030, 2, 3, 0, 1, 2.808921137, 0, "t"},
    {-1000010030, 2, -3, 0, -1, 2.808921137, 0, "t~"},
    {1000020030, 2, 3, 0, 2, 2.808391611, 0, "He3"},
    {-1000020030, 2, -3, 0, -2, 2.808391611, 0, "He3~"},
    {1010010030, 2, 3, -1, 1, 2.9912, 0, "hypertriton"},
    {-1010010030, 2, -3, 1, -1, 2.9912, 0, "hypertriton~"},
    {1000020040, 1, 4, 0, 2, 3.727379412, 0, "He4"},
    {-1000020040, 1, -4, 0, -2, 3.727379412, 0, "He4~"},
};

const pz_species *pz_builtin_particle(size_t index) {
    if (index < PZ_LENGTH(HADRONS))
        return &HADRONS[index];
    index -= PZ_LENGTH(HADRONS);
    if (index < PZ_LENGTH(NUCLEI))
        return &NUCLEI[index];
    index -= PZ_LENGTH(NUCLEI);
    return index < PZ_LENGTH(PRODUCTS) ? &PRODUCTS[index] : NULL;
}

pz_status pz_builtin_table(pz_particle_table *table, pz_error *err) {
    PZ_TRY(pz_particles_set_source(table, "the built-in table", err));
    for (size_t i = 0; i < PZ_LENGTH(HADRONS); i++)
        PZ_TRY(pz_particles_add(table, &HADRONS[i], err));
    for (size_t i = 0; i < PZ_LENGTH(PRODUCTS); i++)
        PZ_TRY(pz_add_product(table, &PRODUCTS[i], err));
    for (size_t i = 0; i < PZ_LENGTH(CHANNELS); i++) {
        pz_channel channel = {.mother = CHANNELS[i].mother, .ratio = CHANNELS[i].ratio};
        memcpy(channel.daughters, CHANNELS[i].daughters, sizeof channel.daughters);
        PZ_TRY(pz_particles_add_channel(table, &channel, err));
    }
    return pz_add_conjugate_channels(table, err);
}

pz_status pz_builtin_nuclei(pz_particle_table *table, pz_error *err) {
    for (size_t i = 0; i < PZ_LENGTH(NUCLEI); i++)
        PZ_TRY(pz_particles_add(table, &NUCLEI[i], err));
    return PZ_OK;
}
