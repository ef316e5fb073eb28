#include "module/pipelines/choices.h"

#include "config/config.h"
#include "config/numbers.h"

#include <stdio.h>
#include <string.h>

bool pz_is_decided(const pz_choices *choices, const char *name) {
    return pz_config_given(choices->given, name) || pz_pairs_find(&choices->chosen, name);
}

pz_status pz_choose(pz_choices *choices, const char *name, const char *value, pz_error *err) {
    return pz_is_decided(choices, name) ? PZ_OK
                                        : pz_pairs_add(&choices->chosen, name, value, "", err);
}

pz_status pz_choose_number(pz_choices *choices, const char *name, double value, pz_error *err) {
    return pz_choose(choices, name, pz_numeral_of(value).text, err);
}

pz_status pz_choose_switch(pz_choices *choices, const char *name, bool on, pz_error *err) {
    return pz_choose(choices, name, on ? "on" : "off", err);
}

bool pz_is_own_key(const char *key) {
    const pz_row *row = pz_row_named(key);
    return row && (row->commands & PZ_FOR_SAMPLE);
}

pz_status pz_choose_own_keys(pz_choices *choices, const pz_pairs *keys, pz_error *err) {
    for (const pz_pair *pair = keys->pairs; pair && pair < keys->pairs + keys->count; pair++) {
        if (!pz_is_own_key(pair->key) || pair != pz_pairs_find(keys, pair->key))
            continue;
        const char *name = pz_row_named(pair->key)->name;
        if (!pz_is_decided(choices, name))
            PZ_TRY(pz_pairs_add(&choices->chosen, name, pair->value, pair->place, err));
    }
    return PZ_OK;
}

void pz_word_note_add(pz_word_note *note, const char *word) {
    const size_t length = strlen(note->words);
    if (length > 0 && (!word || length + strlen(word) + 3 > sizeof note->words)) {
        pz_notify(note->listener, PZ_NOTE, "%s: %s: %s", note->source, note->heading, note->words);
        note->words[0] = '\0';
    }
    if (word)
        pz_join(note->words, sizeof note->words, ", ", word);
}

static pz_status apply(const pz_pair *choice, pz_settings *settings, pz_error *err) {
    const pz_status status = pz_settings_set(settings, choice->key, choice->value, err);
    if (status != PZ_OK && choice->place[0])
        pz_error_prefix(err, "%s", choice->place);
    if (status == PZ_BAD_SETTING && err)
        err->status = PZ_BAD_INPUT;
    return status == PZ_BAD_SETTING ? PZ_BAD_INPUT : status;
}

pz_status pz_choices_apply(const pz_choices *choices, const char *source, pz_settings *settings,
                           pz_error *err) {
    pz_word_note note = {&settings->listener, source, "settings chosen", ""};
    for (size_t i = 0; i < choices->chosen.count; i++) {
        const pz_pair *choice = &choices->chosen.pairs[i];
        PZ_TRY(apply(choice, settings, err));
        char text[sizeof note.words];
        snprintf(text, sizeof text, "%s = %s", choice->key, choice->value);
        pz_word_note_add(&note, text);
    }
    pz_word_note_add(&note, NULL);
    return PZ_OK;
}

pz_status pz_refuse_several_runs(const pz_settings *settings, const char *what, pz_error *err) {
    if (pz_config_given(settings, "surfaces"))
        return pz_fail(err, PZ_BAD_SETTING, "%s has one surface, and no campaign", what);
    if (strchr(pz_settings_get(settings, "deltaf"), ','))
        return pz_fail(err, PZ_BAD_SETTING, "deltaf is a list, but %s has the results of one model",
                       what);
    return PZ_OK;
}

pz_status pz_refuse_unsampled_settings(const pz_settings *settings, const char *source,
                                       pz_error *err) {
    for (size_t i = 0; i < pz_row_count(); i++) {
        const char *name = pz_row_at(i)->name;
        if (pz_config_given(settings, name) && !pz_is_own_key(name))
            return pz_fail(err, PZ_BAD_SETTING,
                           "the setting %s does not apply to %s, which samples hadrons", name,
                           source);
    }
    return PZ_OK;
}
