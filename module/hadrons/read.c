#include "module/hadrons/read.h"

#include "config/config.h"
#include "core/gas/gas.h"
#include "module/hadrons/entries.h"
#include "module/hadrons/files.h"
#include "module/hadrons/is3d.h"
#include "module/hadrons/layout.h"
#include "module/hadrons/smash.h"
#include "module/hadrons/thermal_fist.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct {
    const pz_settings *settings;
    pz_listener decay_listener; /* is silent unless the run uses the channels */
    pz_paths lists, decay_files;
    pz_table_layout layout;
    pz_multiplets multiplets;
    pz_particle_table *table;
} reader;

static pz_status add_species(reader *r, const pz_rows *rows, pz_error *err) {
    const pz_listener *listener = &r->settings->listener;
    size_t first;
    PZ_TRY(pz_detect_table_layout(rows, &r->layout, &first, err));
    if (r->lists.count > 1 && r->layout != PZ_TABLE_THERMAL_FIST)
        return pz_fail(err, PZ_BAD_INPUT,
                       "%s: hadrons may join several files only if all are Thermal-FIST's lists",
                       rows->name);
    if (first > 0)
        pz_notify(listener, PZ_NOTE, "%s: taking all above line %zu as a title", rows->name,
                  rows->rows[first].line);
    if (r->layout == PZ_TABLE_IS3D)
        return pz_is3d_table_read(rows, first, listener, &r->decay_listener, r->table, err);
    PZ_TRY(pz_particles_set_source(r->table, rows->name, err));
    return r->layout == PZ_TABLE_SMASH
               ? pz_smash_table_read(rows, first, r->table, &r->multiplets, err)
               : pz_thermal_fist_list_read(rows, first, listener, r->table, err);
}

static pz_status add_channels(reader *r, const pz_rows *rows, pz_error *err) {
    return r->layout == PZ_TABLE_SMASH
               ? pz_smash_modes_read(rows, &r->multiplets, r->table, err)
               : pz_thermal_fist_decays_read(rows, &r->decay_listener, r->table, err);
}

typedef pz_status add_fn(reader *r, const pz_rows *rows, pz_error *err);

/* `setting` is named in the message if a file cannot be read. */
static pz_status read_each(reader *r, const pz_paths *files, const char *setting, add_fn *add,
                           pz_error *err) {
    pz_status status = PZ_OK;
    for (size_t i = 0; i < files->count && status == PZ_OK; i++) {
        pz_rows rows;
        status = pz_rows_read(files->paths[i], &rows, err);
        if (status == PZ_OK)
            status = add(r, &rows, err);
        else
            pz_error_prefix(err, "%s", setting);
        pz_rows_release(&rows);
    }
    return status;
}

static bool all_are_stable(const pz_particle_table *table) {
    for (size_t i = 0; i < table->count; i++)
        if (!pz_is_stable(table, &table->particles[i]))
            return false;
    return true;
}

static pz_status find_decay_files(reader *r, pz_error *err) {
    if (r->layout == PZ_TABLE_SMASH)
        return pz_paths_add(&r->decay_files, pz_modes_path(r->settings).text, err);
    PZ_TRY(pz_thermal_fist_decay_files(r->settings, &r->lists, &r->decay_files, err));
    if (r->decay_files.count > 0)
        return PZ_OK;
    /* The failure to open the usual file tells the user what is missing. */
    return pz_paths_add(&r->decay_files, pz_path_beside(r->lists.paths[0], "decays.dat").text, err);
}

static pz_status read_decay_files(reader *r, pz_error *err) {
    PZ_TRY(find_decay_files(r, err));
    if (!pz_config_file(r->settings, "decay_modes") && all_are_stable(r->table) &&
        access(r->decay_files.paths[0], F_OK) != 0)
        return PZ_OK;
    PZ_TRY(read_each(r, &r->decay_files, "decay_modes", add_channels, err));
    if (r->layout == PZ_TABLE_SMASH)
        return PZ_OK;
    for (size_t i = 0; i < r->decay_files.count; i++)
        pz_notify(&r->decay_listener, PZ_NOTE, "%s: read as Thermal-FIST's decay channels",
                  r->decay_files.paths[i]);
    PZ_TRY(pz_complete_channels(r->table, &r->decay_listener, err));
    return pz_add_conjugate_channels(r->table, err);
}

/* The programs of iS3D's layout decay whatever has a channel, however long it lives. */
static void report_unused_channels(const reader *r) {
    const pz_particle_table *table = r->table;
    if (!r->settings->decays || r->settings->force_decay.given)
        return;
    for (size_t i = 0; i < table->channel_count; i++) {
        const pz_species *mother = pz_particles_find(table, table->channels[i].mother);
        if (pz_is_stable(table, mother)) {
            pz_notify(&r->decay_listener, PZ_NOTE,
                      "%s: the channels of long-lived species such as %s (%d) are not used; "
                      "force_decay = all decays them too",
                      table->source, mother->name, mother->pdg);
            return;
        }
    }
}

static pz_status read_all(reader *r, pz_error *err) {
    const pz_settings *settings = r->settings;
    PZ_TRY(pz_named_files(settings, "hadrons", &r->lists, err));
    if (r->lists.count == 0) /* The table comes from standard input. */
        PZ_TRY(pz_paths_add(&r->lists, pz_settings_get(settings, "hadrons"), err));
    PZ_TRY(read_each(r, &r->lists, "hadrons", add_species, err));
    if (r->layout == PZ_TABLE_IS3D) {
        pz_warn_of_unused_decay_modes(settings, r->table);
        report_unused_channels(r);
    } else if (read_decay_files(r, &r->table->unread) == PZ_NO_MEMORY) {
        return pz_out_of_memory(err);
    }
    if (settings->decays && r->table->channel_count == 0 && all_are_stable(r->table))
        pz_notify(&settings->listener, PZ_NOTE,
                  "%s: nothing decays, since all species are stable and none has a channel",
                  r->table->source);
    return PZ_OK;
}

void pz_warn_of_unused_decay_modes(const pz_settings *settings, const pz_particle_table *table) {
    if (pz_config_file(settings, "decay_modes"))
        pz_notify(&settings->listener, PZ_WARNING,
                  "decay_modes is only for a table in SMASH's or Thermal-FIST's layout; %s has its "
                  "own channels",
                  table->source);
}

pz_status pz_read_table_files(const pz_settings *settings, pz_particle_table *table,
                              pz_error *err) {
    reader r = {.settings = settings, .table = table};
    if (settings->decays || settings->widths)
        r.decay_listener = settings->listener;
    const pz_status status = read_all(&r, err);
    pz_paths_clear(&r.lists);
    pz_paths_clear(&r.decay_files);
    free(r.multiplets.items);
    return status;
}
