#include "config/values.h"

#include "config/lists.h"
#include "config/numbers.h"
#include "config/user_models.h"
#include "core/base/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void describe_form(const pz_row *row, char *text, size_t size) {
    static const char *const forms[] = {[PZ_SWITCH] = "on, off",
                                        [PZ_CHOICE] = "",
                                        [PZ_SEED] = "any 64-bit number",
                                        [PZ_CODES] = "PDG codes or names, a file of them",
                                        [PZ_GRID] = "points a,b,c or bins low:high:count",
                                        [PZ_RANGE] = "low:high",
                                        [PZ_PATH] = "a path"};
    if (forms[row->kind])
        snprintf(text, size, "%s", forms[row->kind]);
    else
        snprintf(text, size, "%s from %s to %s",
                 row->kind == PZ_REAL ? "a number" : "a whole number", pz_numeral_of(row->low).text,
                 pz_numeral_of(row->high).text);
}

void pz_row_describe(const pz_row *row, const pz_vocabulary *vocabulary, char *text, size_t size) {
    text[0] = '\0';
    const char *word;
    for (int i = 0; (word = pz_row_word(row, vocabulary, i)); i++)
        pz_join(text, size, ", ", word);
    char form[128];
    describe_form(row, form, sizeof form);
    if (form[0])
        pz_join(text, size, ", ", form);
    if (row->models)
        pz_join(text, size, ", ", "a shared library");
}

static pz_status keep_text(pz_value *value, const char *text, pz_error *err) {
    value->text = strdup(text);
    return value->text ? PZ_OK : pz_out_of_memory(err);
}

/* "on" or "off" for any of their synonyms; otherwise the text itself. */
static const char *as_switch(const char *text) {
    static const char *const synonyms[] = {"on", "off", "true", "false", "yes", "no", "1", "0"};
    for (size_t i = 0; i < PZ_LENGTH(synonyms); i++)
        if (pz_same_name(text, synonyms[i]))
            return synonyms[i % 2];
    return text;
}

static int find_word(const pz_row *row, const pz_vocabulary *vocabulary, const char *text) {
    for (const char *const *pair = row->spellings; pair && *pair; pair += 2)
        if (pz_same_name(text, pair[0]))
            text = pair[1];
    const char *word;
    for (int i = 0; (word = pz_row_word(row, vocabulary, i)); i++)
        if (pz_same_name(text, word) || pz_same_name(as_switch(text), word))
            return i;
    return -1;
}

static pz_status refuse(const pz_row *row, const pz_vocabulary *vocabulary, const char *text,
                        pz_error *err) {
    pz_guess guess = {.typed = text};
    const char *word;
    for (int i = 0; (word = pz_row_word(row, vocabulary, i)); i++)
        pz_guess_offer(&guess, word);
    char takes[512];
    pz_row_describe(row, vocabulary, takes, sizeof takes);
    if (!text[0])
        return pz_fail(err, PZ_BAD_SETTING, "the value is missing (it takes %s)", takes);
    return pz_fail(err, PZ_BAD_SETTING, "'%.80s' is not a value that it takes (%s)%s", text, takes,
                   pz_guess_phrase(&guess, "'", "'"));
}

/* A negative seed stands for the unsigned number with the same 64 bits. */
static bool parse_whole(const pz_row *row, const char *text, pz_value *value, uint64_t *whole) {
    const bool negative = row->kind == PZ_SEED && text[0] == '-';
    if (!pz_read_whole(text + negative, whole) || (negative && *whole > (uint64_t)1 << 63))
        return false;
    if (negative)
        *whole = -*whole;
    if (row->kind == PZ_SEED)
        value->as.seed = (pz_seed){true, *whole};
    else if (*whole < (uint64_t)row->low || *whole > (uint64_t)row->high)
        return false;
    else if (row->kind == PZ_INT)
        value->as.integer = (int)*whole;
    else
        value->as.count = *whole;
    return true;
}

static bool parse_total(const pz_row *row, const char *text, pz_total *total) {
    const bool negative = text[0] == '-';
    uint64_t size;
    if (!pz_read_whole(text + negative, &size) ||
        size > (uint64_t)(negative ? -row->low : row->high))
        return false;
    *total = (pz_total){.given = true, .value = negative ? -(int64_t)size : (int64_t)size};
    return true;
}

static pz_status take_word(const pz_row *row, const char *word, int index, pz_value *value,
                           pz_error *err) {
    if (row->kind == PZ_CHOICE || row->kind == PZ_PATH)
        value->as.integer = index;
    if (row->kind == PZ_CODES && strcmp(word, "all") == 0)
        value->as.codes = (pz_code_list){.given = true, .all = true};
    if (row->kind == PZ_TOTAL && strcmp(word, "surface") == 0)
        value->as.total = (pz_total){.given = true, .from_surface = true};
    return keep_text(value, word, err);
}

/* Finds one model by its name or its library, and gives its canonical text. */
static pz_status find_model(const pz_row *row, const pz_vocabulary *vocabulary, const char *text,
                            const char *folder, const pz_model **model, pz_model_text *canonical,
                            pz_error *err) {
    if (pz_model_path_length(text) > 0)
        return pz_load_model(text, folder, model, canonical, err);
    const int index = find_word(row, vocabulary, text);
    if (index < 0)
        return refuse(row, vocabulary, text, err);
    const char *name = pz_row_word(row, vocabulary, index);
    *model = pz_model_at(index);
    for (int i = 0; !*model; i++)
        *model = vocabulary->added[i]->name == name ? vocabulary->added[i] : NULL;
    snprintf(canonical->text, sizeof canonical->text, "%s", name);
    return PZ_OK;
}

static pz_status list_columns(const pz_model *const *models, int count, pz_value *value,
                              pz_error *err) {
    const char **next = value->columns =
        (const char **)calloc((size_t)count * PZ_MAX_SURFACE_COLUMNS + 1, sizeof *next);
    for (int i = 0; next && i < count; i++)
        for (size_t k = 0; models[i]->wraps && models[i]->wraps->columns[k]; k++)
            *next++ = models[i]->wraps->columns[k];
    return next ? PZ_OK : pz_out_of_memory(err);
}

/* The canonical text has commas between the models. Blanks and semicolons separate them too, unless
 * they may be part of a library's path. */
static pz_status parse_models(const pz_row *row, const pz_vocabulary *vocabulary, char *text,
                              const char *folder, pz_value *value, pz_error *err) {
    enum { MOST = 64 };
    const pz_model *chosen[MOST];
    int count = 0;
    pz_model_text all = {""}, one = {""};
    const char *separators = strchr(text, '.') ? "," : ",; \t\r\n";
    for (char *field; (field = strsep(&text, separators));) {
        size_t length;
        field += pz_trim(field, &length) - field;
        field[length] = '\0';
        if (length == 0)
            continue;
        const pz_model *model = NULL;
        PZ_TRY(find_model(row, vocabulary, field, folder, &model, &one, err));
        if (!model || count == MOST || strlen(all.text) + strlen(one.text) + 2 > sizeof all.text)
            return pz_fail(err, PZ_BAD_SETTING, "the list is too long");
        for (int i = 0; i < count; i++) /* outputs are named after the models */
            if (strcmp(chosen[i]->name, model->name) == 0)
                return pz_fail(err, PZ_BAD_SETTING, "the list has %s twice", model->name);
        chosen[count++] = model;
        pz_join(all.text, sizeof all.text, ",", one.text);
    }
    if (count == 0)
        return refuse(row, vocabulary, "", err);
    value->as.model = count > 1 ? NULL : chosen[0];
    PZ_TRY(list_columns(chosen, count, value, err));
    return keep_text(value, all.text, err);
}

static pz_status parse_trimmed(const pz_row *row, const pz_vocabulary *vocabulary, char *text,
                               const char *folder, pz_value *value, pz_error *err) {
    if (row->models)
        return parse_models(row, vocabulary, text, folder, value, err);
    const int index = find_word(row, vocabulary, !text[0] && row->kind == PZ_CODES ? "none" : text);
    /* A path is only a word if it is spelt out: "_" is a file, though it compares equal to "-". */
    if (index >= 0 && strcmp(text, "_") != 0)
        return take_word(row, pz_row_word(row, vocabulary, index), index, value, err);
    if (!text[0])
        return row->fallback[0] ? refuse(row, vocabulary, text, err) : keep_text(value, "", err);

    uint64_t whole;
    char digits[24];
    switch (row->kind) {
    case PZ_SWITCH:
        if (as_switch(text) == text)
            break;
        value->as.on = strcmp(as_switch(text), "on") == 0;
        return keep_text(value, as_switch(text), err);
    case PZ_CHOICE:
        break;
    case PZ_REAL:
        PZ_TRY(pz_read_real(text, row->low, row->high, &value->as.real, err));
        return keep_text(value, pz_numeral_of(value->as.real).text, err);
    case PZ_INT:
    case PZ_COUNT:
    case PZ_SEED:
        if (!parse_whole(row, text, value, &whole))
            break;
        snprintf(digits, sizeof digits, "%" PRIu64, whole);
        return keep_text(value, digits, err);
    case PZ_TOTAL:
        if (!parse_total(row, text, &value->as.total))
            break;
        snprintf(digits, sizeof digits, "%" PRId64, value->as.total.value);
        return keep_text(value, digits, err);
    case PZ_CODES:
        return pz_parse_codes(vocabulary, text, folder, value, err);
    case PZ_GRID:
        return pz_parse_grid(row, text, value, err);
    case PZ_RANGE:
        return pz_parse_range(row, text, value, err);
    case PZ_PATH:
        while (pz_row_word(row, vocabulary, value->as.integer))
            value->as.integer++;
        value->file = pz_path_from(folder, text);
        return value->file ? keep_text(value, value->file, err) : pz_out_of_memory(err);
    }
    return refuse(row, vocabulary, text, err);
}

pz_status pz_value_parse(const pz_row *row, const pz_vocabulary *vocabulary, const char *text,
                         const char *folder, pz_value *value, pz_error *err) {
    memset(value, 0, sizeof *value);
    size_t length;
    text = pz_trim(text, &length);
    if (length > PZ_MAX_VALUE_LENGTH)
        return pz_fail(err, PZ_BAD_SETTING, "a value may have at most %d bytes",
                       PZ_MAX_VALUE_LENGTH);
    char *copy = strndup(text, length);
    if (!copy)
        return pz_out_of_memory(err);
    const pz_status status = parse_trimmed(row, vocabulary, copy, folder, value, err);
    free(copy);
    return status;
}

void pz_value_export(const pz_row *row, const pz_value *value, void *record) {
    static const size_t sizes[] = {[PZ_SWITCH] = sizeof(bool),    [PZ_CHOICE] = sizeof(int),
                                   [PZ_REAL] = sizeof(double),    [PZ_INT] = sizeof(int),
                                   [PZ_COUNT] = sizeof(uint64_t), [PZ_SEED] = sizeof(pz_seed),
                                   [PZ_TOTAL] = sizeof(pz_total), [PZ_CODES] = sizeof(pz_code_list),
                                   [PZ_GRID] = sizeof(pz_grid),   [PZ_RANGE] = sizeof(pz_grid),
                                   [PZ_PATH] = sizeof(int)};
    if (row->field)
        memcpy((char *)record + row->field - 1, &value->as,
               row->models ? sizeof(void *) : sizes[row->kind]);
}

void pz_value_release(const pz_row *row, pz_value *value) {
    if (row->kind == PZ_CODES)
        free(value->as.codes.codes);
    if (row->kind == PZ_GRID)
        free(value->as.grid.points);
    free(value->text);
    free(value->file);
    free((void *)value->columns);
}
