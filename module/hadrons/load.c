#include "config/config.h"
#include "core/decay/network.h"
#include "core/gas/gas.h"
#include "module/hadrons/builtin.h"
#include "module/hadrons/is3d.h"
#include "module/hadrons/modes_path.h"
#include "module/hadrons/smash.h"
#include "module/hadrons/urqmd.h"

#include <particlize/load.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIGMA = 9000221 };

static pz_status read_modes(const char *path, const pz_multiplets *multiplets,
                            pz_particle_table *table, pz_error *err) {
    pz_rows rows;
    pz_status status = pz_rows_read(path, &rows, err);
    if (status == PZ_OK)
        status = pz_smash_modes_read(&rows, multiplets, table, err);
    else
        pz_error_prefix(err, "decay_modes");
    pz_rows_release(&rows);
    return status;
}

/* A missing or broken file is kept as `unread`, since only decays and widths need it. */
static pz_status add_smash_modes(const pz_settings *settings, const pz_multiplets *multiplets,
                                 pz_particle_table *table, pz_error *err) {
    const pz_status status =
        read_modes(pz_modes_path(settings).text, multiplets, table, &table->unread);
    return status == PZ_NO_MEMORY ? pz_out_of_memory(err) : PZ_OK;
}

static pz_status read_rows(const pz_rows *rows, const pz_settings *settings,
                           pz_particle_table *table, pz_error *err) {
    size_t first = 0;
    while (first < rows->count && pz_row_is_heading(&rows->rows[first]) &&
           !pz_smash_table_starts(&rows->rows[first]))
        first++;
    if (first == rows->count)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: no hadrons; expected SMASH's particles.txt or the table layout of "
                       "iS3D, iSS and MUSIC",
                       rows->name);
    if (first > 0)
        pz_notify(&settings->listener, PZ_NOTE, "%s: taking all above line %zu as a title",
                  rows->name, rows->rows[first].line);
    if (pz_is3d_table_starts(&rows->rows[first]))
        return pz_is3d_table_read(rows, first, table, err);

    pz_multiplets multiplets = {0};
    pz_status status = pz_smash_table_read(rows, first, table, &multiplets, err);
    if (status == PZ_OK)
        status = add_smash_modes(settings, &multiplets, table, err);
    free(multiplets.items);
    return status;
}

static pz_status read_table(const pz_settings *settings, pz_particle_table *table, pz_error *err) {
    const char *name = pz_settings_get(settings, "hadrons");
    if (strcasecmp(name, "builtin") == 0)
        return pz_builtin_table(table, err);
    if (strcasecmp(name, "urqmd-duke") == 0)
        return pz_urqmd_table(PZ_URQMD_DUKE, table, err);
    if (strcasecmp(name, "urqmd-iebe") == 0)
        return pz_urqmd_table(PZ_URQMD_IEBE, table, err);
    pz_rows rows;
    pz_status status = pz_rows_read(name, &rows, err);
    if (status == PZ_OK)
        status = read_rows(&rows, settings, table, err);
    else
        pz_error_prefix(err, "hadrons");
    pz_rows_release(&rows);
    return status;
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
    if (pz_particles_find(table, SIGMA))
        pz_notify(&settings->listener, PZ_NOTE, "the sigma meson (%d) is %s", SIGMA,
                  is_excluded(exclude, SIGMA) ? "excluded from the gas"
                                              : "part of the gas; exclude = 9000221 removes it");
}

static void report_unused_modes(const pz_particle_table *table, const pz_settings *settings) {
    const char *named = pz_config_file(settings, "decay_modes");
    if (named && table->unread.status == PZ_OK && strcmp(named, table->source) != 0)
        pz_notify(&settings->listener, PZ_WARNING,
                  "decay_modes is only for a table in SMASH's layout; %s has its own channels",
                  table->source);
}

static pz_status create_gas(const pz_particle_table *table, const pz_code_list *exclude,
                            pz_gas **out, pz_error *err) {
    pz_species *kept = calloc(table->count + 1, sizeof *kept);
    if (!kept)
        return pz_out_of_memory(err);
    size_t count = 0;
    for (size_t i = 0; i < table->count - table->product_count; i++)
        if (!is_excluded(exclude, table->particles[i].pdg))
            kept[count++] = table->particles[i];
    const pz_status status = pz_gas_create(kept, count, out, err);
    free(kept);
    return status;
}

static pz_status give_widths(pz_gas *gas, const pz_settings *settings, pz_error *err) {
    gas->lowest_masses = calloc(gas->count, sizeof *gas->lowest_masses);
    if (!gas->lowest_masses)
        return pz_out_of_memory(err);
    const pz_listener silent = {0}; /* decays will warn of the same flaws */
    return pz_gas_lowest_masses(gas, settings->decays ? &silent : &settings->listener,
                                gas->lowest_masses, err);
}

pz_status pz_gas_load(const pz_settings *settings, pz_gas **out, pz_error *err) {
    *out = NULL;
    pz_particle_table *table;
    PZ_TRY(pz_particles_create(&table, err));
    pz_status status = read_table(settings, table, err);
    if (status == PZ_OK)
        status = create_gas(table, &settings->exclude, out, err);
    if (status != PZ_OK) {
        pz_particles_free(table);
        return status;
    }
    report_exclusions(table, settings);
    report_unused_modes(table, settings);
    (*out)->table = table;
    if (settings->widths && pz_gas_has_resonances(*out))
        status = give_widths(*out, settings, err);
    if (status != PZ_OK) {
        pz_gas_free(*out);
        *out = NULL;
    }
    return status;
}
