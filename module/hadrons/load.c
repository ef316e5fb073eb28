/* pz_gas_load reads a table, and makes the gas from those of its hadrons that the settings keep.
 * The gas holds on to the whole table, since decays may produce particles that are not in the gas.
 */
#include "config/config.h"
#include "config/potentials.h"
#include "core/base/base.h"
#include "core/chemistry/chemistry.h"
#include "core/decay/decay.h"
#include "core/gas/gas.h"
#include "module/hadrons/builtin.h"
#include "module/hadrons/read.h"
#include "module/hadrons/urqmd.h"

#include <particlize/load.h>
#include <stdlib.h>
#include <string.h>

static pz_status read_table(const pz_settings *settings, pz_particle_table *table, pz_error *err) {
    const char *name = pz_settings_get(settings, "hadrons");
    const bool nuclei = pz_config_is(settings, "nuclei", "on");
    if (nuclei && strcasecmp(name, "builtin") != 0)
        return pz_fail(err, PZ_BAD_SETTING,
                       "nuclei = on adds to the built-in table only; hadrons = %.200s has the "
                       "nuclei that it lists",
                       name);
    if (strcasecmp(name, "urqmd-duke") == 0)
        return pz_urqmd_table(PZ_URQMD_DUKE, table, err);
    if (strcasecmp(name, "urqmd-iebe") == 0)
        return pz_urqmd_table(PZ_URQMD_IEBE, table, err);
    if (strcasecmp(name, "builtin") != 0)
        return pz_read_table_files(settings, table, err);
    PZ_TRY(pz_builtin_table(table, err));
    if (nuclei)
        PZ_TRY(pz_builtin_nuclei(table, err));
    pz_warn_of_unused_decay_modes(settings, table);
    return PZ_OK;
}

/* The mass and the width are the middles of the Particle Data Group's ranges for its Breit-Wigner
 * parameters, as in frzout. The line starts just above two charged pions. */
static pz_status add_sigma(pz_particle_table *table, pz_error *err) {
    static const pz_species sigma = {
        .pdg = PZ_SIGMA_MESON, .degeneracy = 1, .mass = 0.475, .width = 0.55, .name = "sigma"};
    static const pz_channel channels[] = {{PZ_SIGMA_MESON, 2.0 / 3.0, .daughters = {211, -211}},
                                          {PZ_SIGMA_MESON, 1.0 / 3.0, .daughters = {111, 111}}};
    const pz_species *listed = pz_particles_find(table, PZ_SIGMA_MESON);
    if (listed) {
        pz_particle_traits_of(table, listed)->product_only = false;
        return PZ_OK;
    }
    if (table->lowest_masses) /* The UrQMD lists leave room in this array. */
        table->lowest_masses[table->count] = 0.28;
    for (size_t i = 0; i < PZ_LENGTH(channels) && table->channel_count > 0; i++)
        PZ_TRY(pz_particles_add_channel(table, &channels[i], err));
    return pz_particles_add(table, &sigma, err);
}

static bool is_excluded(const pz_code_list *exclude, int32_t pdg) {
    for (size_t i = 0; i < exclude->count; i++)
        if (exclude->codes[i] == pdg)
            return true;
    return exclude->all;
}

static void report_exclusions(const pz_particle_table *table, const pz_settings *settings) {
    const pz_code_list *exclude = &settings->exclude;
    for (size_t i = 0; i < exclude->count; i++) {
        const int32_t pdg = exclude->codes[i];
        if (!pz_particles_find(table, pdg))
            pz_notify(&settings->listener, PZ_WARNING, "exclude: %d is not in the hadron table",
                      pdg);
        else if (pz_particles_find(table, -pdg) && !is_excluded(exclude, -pdg))
            pz_notify(&settings->listener, PZ_WARNING,
                      "exclude: %d leaves the gas, but its antiparticle %d stays", pdg, -pdg);
    }
    const pz_species *sigma = pz_particles_find(table, PZ_SIGMA_MESON);
    if (sigma && settings->sigma != PZ_SIGMA_DECAY &&
        !pz_particle_traits_of(table, sigma)->product_only)
        pz_notify(&settings->listener, PZ_NOTE, "the sigma meson (%d) is %s", PZ_SIGMA_MESON,
                  is_excluded(exclude, PZ_SIGMA_MESON)
                      ? "excluded from the gas"
                      : "part of the gas; exclude = 9000221 removes it");
}

static pz_status create_gas(const pz_particle_table *table, const pz_settings *settings,
                            pz_gas **out, pz_error *err) {
    pz_species *kept = calloc(table->count + 1, sizeof *kept);
    if (!kept)
        return pz_out_of_memory(err);
    const bool heavy_flavour = pz_config_is(settings, "heavy_flavour", "on");
    size_t count = 0;
    for (size_t i = 0; i < table->count; i++)
        if (!table->traits[i].product_only && (heavy_flavour || !table->traits[i].heavy_flavour) &&
            !is_excluded(&settings->exclude, table->particles[i].pdg))
            kept[count++] = table->particles[i];
    const pz_status status = pz_gas_create(kept, count, out, err);
    free(kept);
    return status;
}

static pz_status give_widths(pz_gas *gas, const pz_settings *settings, pz_error *err) {
    gas->line_shape = settings->line_shape;
    gas->lowest_masses = calloc(gas->count, sizeof *gas->lowest_masses);
    if (!gas->lowest_masses)
        return pz_out_of_memory(err);
    const pz_listener silent = {0}; /* The decays will warn of the same flaws. */
    return pz_gas_lowest_masses(gas, settings->decays ? &silent : &settings->listener,
                                gas->lowest_masses, err);
}

static pz_status give_potentials(pz_gas *gas, const char *path, const pz_settings *settings,
                                 pz_error *err) {
    pz_potentials *list;
    PZ_TRY(pz_potentials_read(path, &list, err));
    gas->mu_origin = PZ_MU_OF_FILE;
    const pz_status status =
        list->count == 0 && list->fault.status == PZ_OK
            ? pz_fail(err, PZ_BAD_INPUT, "%s has no rows of a PDG code and a chemical potential",
                      path)
            : pz_listed_mu(gas, list, &settings->listener, &gas->mu, err);
    free(list);
    return status;
}

pz_status pz_gas_load(const pz_settings *settings, pz_gas **out, pz_error *err) {
    *out = NULL;
    pz_particle_table *table;
    PZ_TRY(pz_particles_create(&table, err));
    pz_status status = read_table(settings, table, err);
    if (status == PZ_OK && settings->sigma == PZ_SIGMA_DECAY)
        status = add_sigma(table, err);
    if (status == PZ_OK)
        status = create_gas(table, settings, out, err);
    if (status != PZ_OK) {
        pz_particles_free(table);
        return status;
    }
    report_exclusions(table, settings);
    (*out)->table = table;
    if (!settings->widths && settings->line_shape != PZ_LINE_BREIT_WIGNER)
        pz_notify(&settings->listener, PZ_WARNING, "line_shape does nothing without widths = on");
    if (settings->widths && pz_gas_has_resonances(*out))
        status = give_widths(*out, settings, err);
    const char *potentials = pz_config_file(settings, "species_mu");
    if (status == PZ_OK && potentials)
        status = give_potentials(*out, potentials, settings, err);
    if (status != PZ_OK) {
        pz_gas_free(*out);
        *out = NULL;
    }
    return status;
}
