#include "config/config.h"

#include "config/user_models.h"
#include "config/values.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The values own their memory. The engine's fields in pz_settings are views of them. */
struct pz_config {
    pz_vocabulary vocabulary;
    pz_value values[]; /* one for each row */
};

static pz_value *value_of(const pz_settings *settings, const pz_row *row) {
    return &settings->config->values[row - pz_row_at(0)];
}

static const pz_value *value_named(const pz_settings *settings, const char *name) {
    return value_of(settings, pz_row_named(name));
}

/* Takes over the value's memory. */
static void store(pz_settings *settings, const pz_row *row, const pz_value *value) {
    pz_value_release(row, value_of(settings, row));
    *value_of(settings, row) = *value;
    pz_value_export(row, value, settings);
    if (row->models)
        settings->model_columns = value->columns;
}

pz_status pz_config_set(pz_settings *settings, const pz_row *row, const char *text,
                        const char *folder, pz_error *err) {
    pz_value value;
    const pz_status status =
        pz_value_parse(row, &settings->config->vocabulary, text, folder, &value, err);
    value.given = true;
    if (status == PZ_OK)
        store(settings, row, &value);
    else
        pz_value_release(row, &value);
    return status;
}

pz_status pz_settings_set(pz_settings *settings, const char *name, const char *value,
                          pz_error *err) {
    if (!name || !value)
        return pz_fail(err, PZ_BAD_SETTING, "a setting needs a name and a value, not NULL");
    const pz_row *row = pz_row_named(name);
    if (!row) {
        pz_guess guess = {.typed = name};
        for (size_t i = 0; i < pz_row_count(); i++)
            pz_guess_offer(&guess, pz_row_at(i)->name);
        return pz_fail(err, PZ_BAD_SETTING, "there is no setting '%.80s'%s", name,
                       pz_guess_phrase(&guess, "'", "'"));
    }
    const pz_status status = pz_config_set(settings, row, value, NULL, err);
    if (status != PZ_OK)
        pz_error_prefix(err, "%s", row->name);
    return status;
}

/* A model replaces an earlier one of the same name. */
static pz_status add_to_vocabulary(pz_settings *settings, const pz_model *model, pz_error *err) {
    const pz_model **added = settings->config->vocabulary.added;
    int i = 0;
    while (added[i] && !pz_same_name(added[i]->name, model->name))
        i++;
    if (i == PZ_MAX_ADDED_MODELS)
        return pz_fail(err, PZ_BAD_SETTING, "at most %d models may be added", PZ_MAX_ADDED_MODELS);
    added[i] = model;
    return PZ_OK;
}

static pz_status check_model_name(const char *name, pz_error *err) {
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    if (!name || !name[0] || strlen(name) > 63 || name[strspn(name, allowed)])
        return pz_fail(err, PZ_BAD_SETTING,
                       "a model's name must have 1 to 63 letters, digits, '-' and '_'");
    static const pz_vocabulary built_in;
    const pz_row *row = pz_row_named("deltaf");
    pz_value value;
    const bool is_taken = pz_value_parse(row, &built_in, name, NULL, &value, NULL) == PZ_OK;
    pz_value_release(row, &value);
    return is_taken ? pz_fail(err, PZ_BAD_SETTING, "%s is the name of a built-in model", name)
                    : PZ_OK;
}

pz_status pz_settings_add_model(pz_settings *settings, const pz_user_model *model, pz_error *err) {
    const pz_model *kept;
    PZ_TRY(check_model_name(model->name, err));
    PZ_TRY(pz_keep_model(model, &kept, err));
    PZ_TRY(add_to_vocabulary(settings, kept, err));
    return pz_settings_set(settings, "deltaf", kept->name, err);
}

static pz_status keep_or_free(pz_status status, pz_settings **settings) {
    if (status != PZ_OK) {
        pz_settings_free(*settings);
        *settings = NULL;
    }
    return status;
}

static pz_status set_defaults(pz_settings *settings, const pz_vocabulary *vocabulary,
                              pz_error *err) {
    settings->config = calloc(1, sizeof *settings->config + pz_row_count() * sizeof(pz_value));
    if (!settings->config)
        return pz_out_of_memory(err);
    settings->config->vocabulary = *vocabulary;
    for (size_t i = 0; i < pz_row_count(); i++) {
        PZ_TRY(pz_config_set(settings, pz_row_at(i), pz_row_at(i)->fallback, NULL, err));
        settings->config->values[i].given = false;
    }
    return PZ_OK;
}

pz_status pz_config_create(const pz_vocabulary *vocabulary, pz_settings **out, pz_error *err) {
    *out = calloc(1, sizeof **out);
    if (!*out)
        return pz_out_of_memory(err);
    return keep_or_free(set_defaults(*out, vocabulary, err), out);
}

static pz_status copy_value(pz_settings *settings, const pz_settings *source, const pz_row *row,
                            pz_error *err) {
    const pz_value *from = value_of(source, row);
    pz_value *to = value_of(settings, row);
    for (int i = 0; row->models && source->config->vocabulary.added[i]; i++)
        PZ_TRY(add_to_vocabulary(settings, source->config->vocabulary.added[i], err));
    PZ_TRY(pz_config_set(settings, row, from->text, NULL, err));
    to->given = from->given;
    if (!from->file || to->file)
        return PZ_OK;
    to->file = strdup(from->file); /* the text of a list holds its codes, not their file */
    return to->file ? PZ_OK : pz_out_of_memory(err);
}

pz_status pz_config_override(pz_settings *settings, const pz_settings *overrides, pz_error *err) {
    for (size_t i = 0; i < pz_row_count(); i++)
        if (overrides->config->values[i].given)
            PZ_TRY(copy_value(settings, overrides, pz_row_at(i), err));
    return PZ_OK;
}

pz_status pz_config_adopt(pz_settings *settings, const pz_settings *source, unsigned commands,
                          pz_error *err) {
    for (size_t i = 0; i < pz_row_count(); i++)
        if (pz_row_at(i)->commands & commands)
            PZ_TRY(copy_value(settings, source, pz_row_at(i), err));
    return PZ_OK;
}

pz_status pz_settings_copy(const pz_settings *settings, pz_settings **out, pz_error *err) {
    PZ_TRY(pz_config_create(&settings->config->vocabulary, out, err));
    (*out)->listener = settings->listener;
    (*out)->gpu = settings->gpu;
    return keep_or_free(pz_config_override(*out, settings, err), out);
}

void pz_settings_free(pz_settings *settings) {
    if (!settings)
        return;
    for (size_t i = 0; settings->config && i < pz_row_count(); i++)
        pz_value_release(pz_row_at(i), &settings->config->values[i]);
    free(settings->config);
    free(settings);
}

const char *pz_settings_get(const pz_settings *settings, const char *name) {
    const pz_row *row = name ? pz_row_named(name) : NULL;
    return row ? value_of(settings, row)->text : NULL;
}

const pz_vocabulary *pz_config_vocabulary(const pz_settings *settings) {
    return &settings->config->vocabulary;
}

bool pz_config_given(const pz_settings *settings, const char *name) {
    return value_named(settings, name)->given;
}

bool pz_config_is(const pz_settings *settings, const char *name, const char *word) {
    return strcmp(value_named(settings, name)->text, word) == 0;
}

double pz_config_real(const pz_settings *settings, const char *name) {
    return value_named(settings, name)->as.real;
}

uint64_t pz_config_count(const pz_settings *settings, const char *name) {
    return value_named(settings, name)->as.count;
}

const pz_code_list *pz_config_codes(const pz_settings *settings, const char *name) {
    return &value_named(settings, name)->as.codes;
}

const char *pz_config_file(const pz_settings *settings, const char *name) {
    return value_named(settings, name)->file;
}

pz_status pz_config_describe(const pz_settings *settings, unsigned commands, char **text,
                             pz_error *err) {
    size_t size = 1;
    for (size_t i = 0; i < pz_row_count(); i++)
        size += strlen(pz_row_at(i)->name) + strlen(settings->config->values[i].text) + 2;
    char *end = *text = calloc(size, 1);
    if (!end)
        return pz_out_of_memory(err);
    for (size_t i = 0; i < pz_row_count(); i++) {
        const pz_row *row = pz_row_at(i);
        const pz_value *value = &settings->config->values[i];
        const bool is_path = row->kind == PZ_PATH && value->file;
        if ((row->commands & commands) && !row->incidental && row->kind != PZ_SEED)
            end += sprintf(end, "%s%s=%s", end > *text ? " " : "", row->name,
                           is_path ? "file" : value->text);
    }
    return PZ_OK;
}
