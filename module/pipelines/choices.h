/* The settings that are chosen in another program's place. What the user sets goes before them. */
#ifndef PZ_PIPELINES_CHOICES_H
#define PZ_PIPELINES_CHOICES_H

#include "module/pipelines/pairs.h"

/* Start with {.given = ...}, and end with pz_pairs_clear(&choices.chosen). */
typedef struct {
    const pz_settings *given; /* the user's own settings, and the listener for notices */
    pz_pairs chosen;          /* names of settings and their values, each name once */
} pz_choices;

/* Whether the setting was given or has been chosen. */
bool pz_is_decided(const pz_choices *choices, const char *name);

/* Chooses a value, unless the setting is decided. */
pz_status pz_choose(pz_choices *choices, const char *name, const char *value, pz_error *err);
pz_status pz_choose_number(pz_choices *choices, const char *name, double value, pz_error *err);
pz_status pz_choose_switch(pz_choices *choices, const char *name, bool on, pz_error *err);

/* Whether a key is the name of one of our settings for sampling. */
bool pz_is_own_key(const char *key);
/* Chooses the values of such keys. This is how a pipeline's own files reach our other settings. */
pz_status pz_choose_own_keys(pz_choices *choices, const pz_pairs *keys, pz_error *err);

/* Sets the chosen values in `settings`, and lists them in one note that starts with `source`. A
 * value that a setting refuses is PZ_BAD_INPUT. */
pz_status pz_choices_apply(const pz_choices *choices, const char *source, pz_settings *settings,
                           pz_error *err);

/* Refuses a campaign and a list of models, since `what` has the results of one run. */
pz_status pz_refuse_several_runs(const pz_settings *settings, const char *what, pz_error *err);

/* Refuses a setting that was given although sampling does not read it. */
pz_status pz_refuse_unsampled_settings(const pz_settings *settings, const char *source,
                                       pz_error *err);

/* Gives the note "SOURCE: HEADING: A, B, ...", or several notes if the list is long. Start with
 * the first three members, add each word, and end with a word that is NULL. */
typedef struct {
    const pz_listener *listener;
    const char *source, *heading;
    char words[700];
} pz_word_note;

void pz_word_note_add(pz_word_note *note, const char *word);

#endif
