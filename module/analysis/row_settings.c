#include "module/analysis/row_settings.h"

#include "config/config.h"
#include "config/text/bytes.h"
#include "core/base/base.h"
#include "core/gas/gas.h"

#include <string.h>
#include <zlib.h>

/* These belong to one row, or say only how its surface is read and how often it is sampled. */
static bool may_differ(const pz_row *row) {
    static const char *const names[] = {"deltaf", "seed",        "surface_index", "first_event",
                                        "events", "min_hadrons", "net_b",         "net_s",
                                        "net_q",  "max_events",  "music_extra",   "bad_cells"};
    bool listed = false;
    for (size_t i = 0; i < PZ_LENGTH(names); i++)
        listed |= strcmp(row->name, names[i]) == 0;
    return listed || row->incidental || !(row->commands & PZ_FOR_SAMPLE);
}

/* The same table may lie under different paths, so its content stands for it. */
static unsigned long gas_checksum(const pz_gas *gas) {
    unsigned long sum = 0;
    const pz_species *s;
    for (size_t i = 0; (s = pz_gas_species(gas, i)); i++) {
        const double numbers[] = {s->pdg, s->degeneracy, s->mass, s->width};
        sum = crc32(sum, (const Bytef *)numbers, sizeof numbers);
    }
    return sum;
}

/* The decay channels and the species' own potentials come from files too. */
static unsigned long chemistry_checksum(const pz_gas *gas, const pz_settings *settings) {
    unsigned long sum = 0;
    if (gas->mu_origin == PZ_MU_OF_FILE)
        sum = crc32(sum, (const Bytef *)gas->mu, gas->count * sizeof *gas->mu);
    for (size_t i = 0; settings->decays && gas->table && i < gas->table->channel_count; i++) {
        const pz_channel *channel = &gas->table->channels[i];
        double numbers[2 + PZ_MAX_DAUGHTERS] = {channel->mother, channel->ratio};
        for (int d = 0; d < PZ_MAX_DAUGHTERS; d++)
            numbers[2 + d] = channel->daughters[d];
        sum = crc32(sum, (const Bytef *)numbers, sizeof numbers);
    }
    return sum;
}

static pz_status describe(const char *cascade, const pz_settings *settings, const pz_gas *gas,
                          pz_bytes *text, pz_error *err) {
    PZ_TRY(pz_bytes_print(text, err, "cascade=%s", cascade));
    for (size_t i = 0; i < pz_row_count(); i++) {
        const pz_row *row = pz_row_at(i);
        const bool is_path = row->kind == PZ_PATH && pz_config_file(settings, row->name);
        if (!may_differ(row))
            PZ_TRY(pz_bytes_print(text, err, " %s=%s", row->name,
                                  is_path ? "file" : pz_settings_get(settings, row->name)));
    }
    if (!gas)
        return PZ_OK;
    return pz_bytes_print(text, err, " hadron_table_checksum=%08lx decays_and_mu_checksum=%08lx",
                          gas_checksum(gas), chemistry_checksum(gas, settings));
}

pz_status pz_rows_create_after(const char *cascade, const pz_analysis *analysis,
                               const pz_settings *settings, const pz_gas *gas, pz_rows **out,
                               pz_error *err) {
    *out = NULL;
    pz_bytes text = {0};
    pz_status status = describe(cascade, settings, gas, &text, err);
    if (status == PZ_OK)
        status = pz_rows_begin(analysis, text.data, out, err);
    pz_bytes_release(&text);
    return status;
}

pz_status pz_rows_create(const pz_analysis *analysis, const pz_settings *settings,
                         const pz_gas *gas, pz_rows **out, pz_error *err) {
    return pz_rows_create_after("none", analysis, settings, gas, out, err);
}

pz_status pz_rows_add(pz_rows *rows, const char *name, const pz_settings *settings,
                      const pz_measurement *measurement, pz_error *err) {
    const pz_row_label label = {name, pz_settings_get(settings, "deltaf"), settings->surface_index,
                                settings->seed.value, measurement->events};
    if (strcmp(measurement->filter.analysis->text, rows->analysis->text) != 0)
        return pz_fail(err, PZ_BAD_INPUT, "the measurement is of another analysis than the rows");
    if (label.events == 0)
        return pz_fail(err, PZ_BAD_INPUT, "the measurement has no events");
    return pz_rows_append(rows, &label, measurement->total, err);
}

static const char *next_word(const char *word) {
    word += strcspn(word, " ");
    return word + strspn(word, " ");
}

pz_status pz_compare_row_settings(const char *first, const char *other, pz_error *err) {
    for (const char *a = first; *a; a = next_word(a))
        for (const char *b = other; *b; b = next_word(b)) {
            const size_t length = strcspn(a, " "), other_length = strcspn(b, " ");
            if (strncmp(a, b, strcspn(a, "= ") + 1) == 0 &&
                (length != other_length || strncmp(a, b, length) != 0))
                return pz_fail(err, PZ_BAD_INPUT, "%.*s against %.*s", (int)length, a,
                               (int)other_length, b);
        }
    return PZ_OK;
}
