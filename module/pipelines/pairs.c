#include "module/pipelines/pairs.h"

#include "config/names.h"
#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "config/text/path.h"
#include "core/base/base.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_KEYS = 1000 };

static void free_pair(const pz_pair *pair) {
    free(pair->key);
    free(pair->value);
    free(pair->place);
}

pz_status pz_pairs_add(pz_pairs *list, const char *key, const char *value, const char *place,
                       pz_error *err) {
    if (list->count == MAX_KEYS)
        return pz_fail(err, PZ_BAD_INPUT, "a file may have at most %d keys", MAX_KEYS);
    PZ_TRY(pz_grow(&list->pairs, &list->capacity, list->count + 1, sizeof *list->pairs, err));
    const pz_pair pair = {.key = strdup(key), .value = strdup(value), .place = strdup(place)};
    if (!pair.key || !pair.value || !pair.place) {
        free_pair(&pair);
        return pz_out_of_memory(err);
    }
    list->pairs[list->count++] = pair;
    return PZ_OK;
}

static char *trimmed(char *text) {
    size_t length;
    text += pz_trim(text, &length) - text;
    text[length] = '\0';
    return text;
}

pz_status pz_pairs_add_equation(pz_pairs *list, char *text, const char *place, pz_error *err) {
    text = trimmed(text);
    char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return pz_fail(err, PZ_BAD_INPUT, "'%.80s' is not of the form key = number", text);
    *equals = '\0';
    return pz_pairs_add(list, trimmed(text), trimmed(equals + 1), place, err);
}

void pz_pairs_clear(pz_pairs *list) {
    for (size_t i = 0; i < list->count; i++)
        free_pair(&list->pairs[i]);
    free(list->pairs);
    *list = (pz_pairs){0};
}

static pz_status add_words(pz_pairs *list, char *text, const char *place, pz_error *err) {
    static const char blanks[] = " \t\v\f\r";
    char *value = text + strcspn(text, blanks);
    if (*value)
        *value++ = '\0';
    value += strspn(value, blanks);
    value[strcspn(value, blanks)] = '\0';
    return pz_pairs_add(list, text, value, place, err);
}

typedef struct {
    const char *path;
    pz_pairs *list;
    bool has_equations;
} reading;

static pz_status read_line(void *context, pz_line line, pz_error *err) {
    const reading *r = context;
    if (r->has_equations)
        line.text[strcspn(line.text, "#")] = '\0';
    char *text = trimmed(line.text);
    if (!text[0] || (!r->has_equations && (text[0] == '#' || text[0] == '!')))
        return PZ_OK;
    const pz_path place = pz_path_of("%s:%zu", r->path, line.number);
    PZ_TRY((r->has_equations ? pz_pairs_add_equation : add_words)(r->list, text, place.text, err));
    r->list->pairs[r->list->count - 1].line = line.number;
    return PZ_OK;
}

pz_status pz_pairs_read_equations(const char *path, pz_pairs *list, pz_error *err) {
    return pz_each_line(path, read_line, &(reading){path, list, true}, err);
}

pz_status pz_pairs_read_words(const char *path, pz_pairs *list, pz_error *err) {
    return pz_each_line(path, read_line, &(reading){path, list, false}, err);
}

const pz_pair *pz_pairs_find(const pz_pairs *list, const char *key) {
    for (size_t i = list->count; i-- > 0;)
        if (pz_same_name(list->pairs[i].key, key))
            return &list->pairs[i];
    return NULL;
}

pz_status pz_pair_number(const pz_pair *pair, const pz_number_range *range, double *value,
                         pz_error *err) {
    if (!pz_parse_real(pair->value, value) || !isfinite(*value))
        return pz_fail(err, PZ_BAD_INPUT, "%s: %.80s: '%.80s' is not a number", pair->place,
                       pair->key, pair->value);
    if (range &&
        (*value < range->low || *value > range->high || (range->whole && *value != floor(*value))))
        return pz_fail(err, PZ_BAD_INPUT, "%s: %.80s = %g, must be a %snumber from %g to %g",
                       pair->place, pair->key, *value, range->whole ? "whole " : "", range->low,
                       range->high);
    return PZ_OK;
}

pz_status pz_pair_refuse(const pz_pair *pair, const char *reason, pz_error *err) {
    return pz_fail(err, PZ_BAD_INPUT, "%s: %.80s = %.80s %s", pair->place, pair->key, pair->value,
                   reason);
}

void pz_pair_warn(const pz_pair *pair, const char *reason, const pz_listener *listener) {
    pz_notify(listener, PZ_WARNING, "%s: %.80s = %.80s %s", pair->place, pair->key, pair->value,
              reason);
}
