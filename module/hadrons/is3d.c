#include "module/hadrons/is3d.h"

#include "module/hadrons/entries.h"

#include <stdio.h>

enum { CODE, NAME, MASS, WIDTH, DEGENERACY, BARYON, STRANGENESS, CHARGE = 10, CHANNELS, FIELDS };
enum { MOTHER, DAUGHTER_COUNT, RATIO, DAUGHTERS, CHANNEL_FIELDS = DAUGHTERS + PZ_MAX_DAUGHTERS };

bool pz_is3d_table_starts(const pz_text_row *row) {
    int32_t code;
    return pz_row_integer(row, CODE, "", &code, NULL) == PZ_OK;
}

static pz_status parse_species(const pz_text_row *row, pz_species *species, int32_t *channels,
                               pz_error *err) {
    if (row->count != FIELDS)
        return pz_fail(
            err, PZ_BAD_INPUT, "a species has %d fields, this row %d%s", FIELDS, row->count,
            row->count == CHANNEL_FIELDS ? "; has the species above more channels than it says?"
            : row->count > FIELDS        ? "; is there a decimal comma, or a blank in the name?"
                                         : "");
    pz_species_name(species, row->field[NAME], "");
    PZ_TRY(pz_row_integer(row, CODE, "PDG code", &species->pdg, err));
    PZ_TRY(pz_row_real(row, MASS, "mass", &species->mass, err));
    PZ_TRY(pz_row_real(row, WIDTH, "width", &species->width, err));
    PZ_TRY(pz_row_integer(row, DEGENERACY, "degeneracy", &species->degeneracy, err));
    PZ_TRY(pz_row_integer(row, BARYON, "baryon number", &species->baryon, err));
    PZ_TRY(pz_row_integer(row, STRANGENESS, "strangeness", &species->strangeness, err));
    PZ_TRY(pz_row_integer(row, CHARGE, "charge", &species->charge, err));
    PZ_TRY(pz_row_integer(row, CHANNELS, "number of channels", channels, err));
    if (*channels < 0)
        return pz_fail(err, PZ_BAD_INPUT, "the number of channels is negative");
    return PZ_OK;
}

/* Real tables miscount daughters, or negate the count, so the codes alone decide. */
static pz_status add_channel(const pz_text_row *row, int32_t mother, pz_particle_table *table,
                             pz_error *err) {
    if (row->count != CHANNEL_FIELDS)
        return pz_fail(err, PZ_BAD_INPUT, "a decay channel of %d has %d fields, this row %d%s",
                       mother, CHANNEL_FIELDS, row->count,
                       row->count == FIELDS ? "; has it fewer channels than it says?" : "");
    pz_channel channel = {.mother = mother, .line = row->line};
    int32_t named;
    PZ_TRY(pz_row_integer(row, MOTHER, "mother's code", &named, err));
    PZ_TRY(pz_row_real(row, RATIO, "branching ratio", &channel.ratio, err));
    for (int k = 0, count = 0; k < PZ_MAX_DAUGHTERS; k++) {
        PZ_TRY(
            pz_row_integer(row, DAUGHTERS + k, "daughter's code", &channel.daughters[count], err));
        count += channel.daughters[count] != 0;
    }
    if (channel.daughters[0] == mother && channel.daughters[1] == 0)
        return PZ_OK; /* the mark of a stable species */
    char flaw[48];
    if (named != mother) {
        snprintf(flaw, sizeof flaw, "names %d as its mother", named);
        channel.flaw = flaw;
    }
    return pz_particles_add_channel(table, &channel, err);
}

/* Reads the species at `*next` with its channels, and moves past them. */
static pz_status add_entry(const pz_rows *rows, size_t *next, pz_particle_table *table,
                           pz_error *err) {
    const pz_text_row *row = &rows->rows[(*next)++];
    pz_species species = {0};
    int32_t channels = 0;
    PZ_TRY(pz_row_locate(rows, row, parse_species(row, &species, &channels, err), err));
    PZ_TRY(pz_row_locate(rows, row, pz_add_checked(table, &species, err), err));
    for (int32_t k = 0; k < channels; k++) {
        if (*next == rows->count)
            return pz_fail(err, PZ_BAD_INPUT,
                           "%s:%zu: the file ends after %d of the %d decay channels of %d",
                           rows->name, row->line, k, channels, species.pdg);
        const pz_text_row *below = &rows->rows[(*next)++];
        PZ_TRY(pz_row_locate(rows, below, add_channel(below, species.pdg, table, err), err));
    }
    return PZ_OK;
}

/* A baryon implies its antiparticle, unless that has a row of its own. */
static pz_status add_with_antibaryons(const pz_particle_table *listed, pz_particle_table *table,
                                      pz_error *err) {
    for (size_t i = 0; i < listed->count; i++) {
        const pz_species *species = &listed->particles[i];
        PZ_TRY(pz_particles_add(table, species, err));
        if (species->baryon > 0 && !pz_particles_find(listed, -species->pdg)) {
            const pz_species anti = pz_antiparticle(species);
            PZ_TRY(pz_particles_add(table, &anti, err));
        }
    }
    for (size_t i = 0; i < listed->channel_count; i++)
        PZ_TRY(pz_particles_add_channel(table, &listed->channels[i], err));
    return pz_add_conjugate_channels(table, err);
}

pz_status pz_is3d_table_read(const pz_rows *rows, size_t first, pz_particle_table *table,
                             pz_error *err) {
    PZ_TRY(pz_particles_set_source(table, rows->name, err));
    pz_particle_table *listed;
    PZ_TRY(pz_particles_create(&listed, err));
    pz_status status = PZ_OK;
    for (size_t next = first; next < rows->count && status == PZ_OK;)
        status = add_entry(rows, &next, listed, err);
    if (status == PZ_OK) {
        status = add_with_antibaryons(listed, table, err);
        if (status != PZ_OK)
            pz_error_prefix(err, "%s", rows->name);
    }
    pz_particles_free(listed);
    return status;
}
