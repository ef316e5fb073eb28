/* Real tables miscount their channels and daughters, so the shape of a row says what it is. */
#include "module/hadrons/is3d.h"

#include "core/gas/gas.h"
#include "module/hadrons/entries.h"

#include <stdio.h>

/* A species has a code, a name, and then these numbers. */
enum { MASS, WIDTH, DEGENERACY, BARYON, STRANGENESS, CHARM, CHARGE = 8, CHANNELS, NUMBERS };
enum { CODE, NAME, FIELDS = 2 + NUMBERS };
enum { MOTHER, DAUGHTER_COUNT, RATIO, DAUGHTERS, CHANNEL_FIELDS = DAUGHTERS + 5 };

typedef struct {
    const pz_rows *rows;
    pz_particle_table *listed; /* the species that have a row, with their channels */
    int extra_columns;         /* that follow the number of channels */
    bool has_channel_rows;
    pz_oddity miscounted, other_statistics;
} reader;

static bool is_channel(const pz_text_row *row) {
    return row->count == CHANNEL_FIELDS && pz_field_is_number(row, DAUGHTER_COUNT);
}

/* Counts the fields after the last word of the row's name, which may hold blanks. */
static int count_after_name(const pz_text_row *row) {
    int count = 0;
    while (row->count - count > NAME + 1 && pz_field_is_number(row, row->count - 1 - count))
        count++;
    return count;
}

/* A name may also end in a number, as in "Delta 1232", but not in every row of a table. */
static int count_extra_columns(const pz_rows *rows, size_t first, size_t end) {
    int least = PZ_ROW_FIELDS;
    for (const pz_text_row *row = rows->rows + first; row < rows->rows + end; row++) {
        const int extra = row->count <= PZ_ROW_FIELDS ? count_after_name(row) - NUMBERS : -1;
        if (extra >= 0 && extra < least)
            least = extra;
    }
    return least < PZ_ROW_FIELDS ? least : 0;
}

/* The name takes all the fields between the code and the mass. It may end in a whole number, but
 * not in a row with commas, where that could be the part of a mass before a decimal comma. */
static pz_status parse_name(const pz_text_row *row, int mass_index, pz_species *species,
                            pz_error *err) {
    for (int i = NAME; i < mass_index; i++) {
        if (i > NAME && i == mass_index - 1 && pz_field_is_number(row, i) &&
            (row->has_comma || !pz_field_is_integer(row, i)))
            return pz_fail(err, PZ_BAD_INPUT,
                           "this species has more numbers than the others; is there a decimal "
                           "comma?");
        const pz_species before = *species;
        char word[sizeof species->name + 1];
        snprintf(word, sizeof word, "%s%.*s", i > NAME ? " " : "", (int)sizeof word - 2,
                 row->field[i]);
        pz_species_name(species, before.name, word);
    }
    return PZ_OK;
}

static pz_status add_species(reader *r, const pz_text_row *row, int32_t *channels, pz_error *err) {
    const int at = row->count - r->extra_columns - NUMBERS; /* the index of the mass */
    if (at <= NAME || row->count > PZ_ROW_FIELDS)
        return pz_fail(err, PZ_BAD_INPUT,
                       "a species has %d fields and a decay channel %d, but this row has %d",
                       FIELDS + r->extra_columns, CHANNEL_FIELDS, row->count);
    pz_species species = {0};
    PZ_TRY(pz_row_integer(row, CODE, "PDG code", &species.pdg, err));
    PZ_TRY(parse_name(row, at, &species, err));
    PZ_TRY(pz_row_real(row, at + MASS, "mass", &species.mass, err));
    PZ_TRY(pz_row_real(row, at + WIDTH, "width", &species.width, err));
    PZ_TRY(pz_row_integer(row, at + DEGENERACY, "degeneracy", &species.degeneracy, err));
    PZ_TRY(pz_row_integer(row, at + BARYON, "baryon number", &species.baryon, err));
    PZ_TRY(pz_row_integer(row, at + STRANGENESS, "strangeness", &species.strangeness, err));
    PZ_TRY(pz_row_integer(row, at + CHARGE, "charge", &species.charge, err));
    PZ_TRY(pz_row_integer(row, at + CHANNELS, "number of channels", channels, err));
    int32_t charm;
    const pz_particle_traits traits = {
        .heavy_flavour = pz_row_integer(row, at + CHARM, "", &charm, NULL) == PZ_OK && charm != 0};
    PZ_TRY(pz_add_checked(r->listed, &species, traits, err));
    /* The programs of this layout take the statistics from the baryon number. */
    if (pz_is_hadron(&species) && (species.baryon + species.degeneracy) % 2 == 0)
        pz_oddity_add(&r->other_statistics, row->line, species.pdg);
    return PZ_OK;
}

static pz_status add_channel(const pz_text_row *row, int32_t mother, pz_particle_table *table,
                             pz_error *err) {
    pz_channel channel = {.mother = mother, .line = row->line};
    int32_t named;
    PZ_TRY(pz_row_integer(row, MOTHER, "mother's code", &named, err));
    PZ_TRY(pz_row_real(row, RATIO, "branching ratio", &channel.ratio, err));
    for (int k = DAUGHTERS, count = 0; k < CHANNEL_FIELDS; k++) {
        PZ_TRY(pz_row_integer(row, k, "daughter's code", &channel.daughters[count], err));
        count += channel.daughters[count] != 0;
    }
    /* A stable species decays to itself, and some tables are padded with empty channels. */
    if ((channel.daughters[0] == mother && channel.daughters[1] == 0) ||
        (channel.daughters[0] == 0 && channel.ratio == 0.0))
        return PZ_OK;
    char flaw[48];
    if (named != mother) {
        snprintf(flaw, sizeof flaw, "names %d as its mother", named);
        channel.flaw = flaw;
    }
    return pz_particles_add_channel(table, &channel, err);
}

/* Reads the species at `*next` with its channels, and moves past them. */
static pz_status add_entry(reader *r, size_t *next, size_t end, pz_error *err) {
    const pz_rows *rows = r->rows;
    const pz_text_row *row = &rows->rows[(*next)++];
    int32_t announced = 0, found = 0;
    PZ_TRY(pz_row_locate(rows, row, add_species(r, row, &announced, err), err));
    const int32_t pdg = r->listed->particles[r->listed->count - 1].pdg;
    for (; *next < end && is_channel(&rows->rows[*next]); found++) {
        const pz_text_row *below = &rows->rows[(*next)++];
        PZ_TRY(pz_row_locate(rows, below, add_channel(below, pdg, r->listed, err), err));
    }
    r->has_channel_rows |= found > 0;
    if (found != announced)
        pz_oddity_add(&r->miscounted, row->line, pdg);
    return PZ_OK;
}

/* A baryon implies its antiparticle, unless that has a row of its own. */
static pz_status add_with_antibaryons(const pz_particle_table *listed, pz_particle_table *table,
                                      pz_error *err) {
    for (size_t i = 0; i < listed->count; i++) {
        const pz_species *species = &listed->particles[i];
        PZ_TRY(pz_add_checked(table, species, listed->traits[i], err));
        if (species->baryon > 0 && !pz_particles_find(listed, -species->pdg)) {
            const pz_species anti = pz_antiparticle(species);
            PZ_TRY(pz_add_checked(table, &anti, listed->traits[i], err));
        }
    }
    for (size_t i = 0; i < listed->channel_count; i++)
        PZ_TRY(pz_particles_add_channel(table, &listed->channels[i], err));
    return PZ_OK;
}

static void report(const reader *r, const pz_listener *listener) {
    const char *file = r->rows->name;
    if (r->extra_columns > 0)
        pz_notify(listener, PZ_NOTE, "%s: the last %d columns of each species are not used", file,
                  r->extra_columns);
    if (r->has_channel_rows)
        pz_warn_of_channel_counts(&r->miscounted, file, listener);
    pz_warn_of_statistics(&r->other_statistics, file, listener);
}

static pz_status finish(const reader *r, const pz_listener *decay_listener,
                        pz_particle_table *table, pz_error *err) {
    PZ_TRY(add_with_antibaryons(r->listed, table, err));
    PZ_TRY(pz_complete_channels(table, decay_listener, err));
    return pz_add_conjugate_channels(table, err);
}

pz_status pz_is3d_table_read(const pz_rows *rows, size_t first, const pz_listener *listener,
                             const pz_listener *decay_listener, pz_particle_table *table,
                             pz_error *err) {
    PZ_TRY(pz_particles_set_source(table, rows->name, err));
    const size_t end = pz_rows_end_before_prose(rows, first, listener);
    reader r = {.rows = rows, .extra_columns = count_extra_columns(rows, first, end)};
    PZ_TRY(pz_particles_create(&r.listed, err));
    pz_status status = PZ_OK;
    for (size_t next = first; next < end && status == PZ_OK;)
        status = add_entry(&r, &next, end, err);
    if (status == PZ_OK) {
        report(&r, listener);
        status = finish(&r, decay_listener, table, err);
        if (status != PZ_OK)
            pz_error_prefix(err, "%s", rows->name);
    }
    pz_particles_free(r.listed);
    return status;
}
