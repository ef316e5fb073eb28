/* In Thermal-FIST's decays.dat, a section has a row with the mother's code, a row with the number
 * of channels, and for each channel a row with its branching ratio and the daughters' codes.
 *
 * The older form, which Thermal-FIST still reads, opens with the number of sections. It has the
 * code and the number of channels on one row, and the number of daughters after each ratio. */
#include "module/hadrons/thermal_fist.h"

#include "module/hadrons/entries.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const pz_rows *rows;
    size_t next, end;
    bool old_form;
    pz_particle_table *table;
    size_t *section_start; /* for each particle, the first channel of its latest section */
    pz_oddity miscounted;
} reader;

static bool at_channel(const reader *r) {
    return r->next < r->end && r->rows->rows[r->next].count > (r->old_form ? 2 : 1);
}

static pz_status add_channel(const reader *r, const pz_text_row *row, int32_t mother,
                             pz_error *err) {
    const int first = r->old_form ? 2 : 1, count = row->count - first;
    pz_channel channel = {.mother = mother, .line = row->line};
    PZ_TRY(pz_row_real(row, 0, "branching ratio", &channel.ratio, err));
    for (int k = 0, kept = 0; k < count && k < PZ_MAX_DAUGHTERS; k++) {
        PZ_TRY(
            pz_thermal_fist_code(row, first + k, "daughter's code", &channel.daughters[kept], err));
        kept += channel.daughters[kept] != 0;
    }
    char flaw[48];
    if (count > PZ_MAX_DAUGHTERS) {
        snprintf(flaw, sizeof flaw, "has more than %d daughters", PZ_MAX_DAUGHTERS);
        channel.flaw = flaw;
    }
    /* One file serves many lists, so it has sections for mothers that this list lacks. */
    if (!pz_particles_find(r->table, mother) || (count == 1 && channel.daughters[0] == mother))
        return PZ_OK;
    return pz_particles_add_channel(r->table, &channel, err);
}

static pz_status read_header(reader *r, int32_t *mother, int32_t *channels, pz_error *err) {
    const pz_text_row *row = &r->rows->rows[r->next++];
    const pz_text_row *counting = row;
    if (!r->old_form && r->next < r->end)
        counting = &r->rows->rows[r->next++];
    if (r->old_form ? row->count != 2 : counting == row || row->count != 1 || counting->count != 1)
        return pz_fail(err, PZ_BAD_INPUT,
                       "expected a mother's code alone on a row, then the number of its decay "
                       "channels, as in Thermal-FIST's decays.dat");
    PZ_TRY(pz_thermal_fist_code(row, 0, "mother's code", mother, err));
    return pz_row_integer(counting, counting->count - 1, "number of channels", channels, err);
}

static pz_status add_section(reader *r, pz_error *err) {
    const pz_rows *rows = r->rows;
    const pz_text_row *header = &rows->rows[r->next];
    int32_t mother = 0, announced = 0, found = 0;
    PZ_TRY(pz_row_locate(rows, header, read_header(r, &mother, &announced, err), err));
    PZ_TRY(pz_add_implied_product(r->table, mother, err));
    const pz_species *listed = pz_particles_find(r->table, mother);
    const bool wanted = listed != NULL;
    if (wanted)
        r->section_start[listed - r->table->particles] = r->table->channel_count;
    for (; at_channel(r); found++) {
        const pz_text_row *row = &rows->rows[r->next++];
        PZ_TRY(pz_row_locate(rows, row, add_channel(r, row, mother, err), err));
    }
    /* A last section that is short may mean that later ones are lost. */
    if (found != announced && (wanted || r->next == r->end))
        pz_oddity_add(&r->miscounted, header->line, mother);
    return PZ_OK;
}

static void remove_replaced_channels(const reader *r) {
    pz_particle_table *table = r->table;
    size_t kept = 0;
    for (size_t i = 0; i < table->channel_count; i++) {
        const pz_species *mother = pz_particles_find(table, table->channels[i].mother);
        if (i >= r->section_start[mother - table->particles])
            table->channels[kept++] = table->channels[i];
        else
            free(table->channels[i].flaw);
    }
    table->channel_count = kept;
}

pz_status pz_thermal_fist_decays_read(const pz_rows *rows, const pz_listener *listener,
                                      pz_particle_table *table, pz_error *err) {
    PZ_TRY(pz_particles_set_source(table, rows->name, err));
    reader r = {.rows = rows, .end = rows->count, .table = table};
    while (r.next < r.end && pz_row_is_heading(&rows->rows[r.next]) &&
           !(rows->rows[r.next].count <= 2 && pz_field_is_number(&rows->rows[r.next], 0)))
        r.next++;
    if (r.next == r.end)
        return PZ_OK;
    while (r.end - 1 > r.next && !pz_field_is_number(&rows->rows[r.end - 1], 0) &&
           pz_row_is_heading(&rows->rows[r.end - 1]))
        r.end--;
    r.old_form = r.end - r.next > 2 && rows->rows[r.next].count == 1 &&
                 rows->rows[r.next + 1].count == 2 && rows->rows[r.next + 2].count > 2;
    r.next += r.old_form;

    r.section_start = calloc(PZ_MAX_SPECIES, sizeof *r.section_start);
    if (!r.section_start)
        return pz_out_of_memory(err);
    pz_status status = PZ_OK;
    while (r.next < r.end && status == PZ_OK)
        status = add_section(&r, err);
    remove_replaced_channels(&r);
    free(r.section_start);
    if (status == PZ_OK)
        pz_warn_of_channel_counts(&r.miscounted, rows->name, listener);
    return status;
}
