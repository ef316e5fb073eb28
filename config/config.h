/* The settings as adapters read them: by name, so that a new one needs only its row in table.c.
 *
 * pz_settings_get gives any value as text, a choice in the table's own spelling. Each getter here
 * must be given the name of a row of its kind. */
#ifndef PZ_CONFIG_CONFIG_H
#define PZ_CONFIG_CONFIG_H

#include "config/table.h"
#include "core/base/settings.h"

/* Whether the user set it, even to its default. */
bool pz_config_given(const pz_settings *settings, const char *name);
/* Whether its value is this word, as in pz_config_is(settings, "format", "auto"). */
bool pz_config_is(const pz_settings *settings, const char *name, const char *word);

double pz_config_real(const pz_settings *settings, const char *name);
uint64_t pz_config_count(const pz_settings *settings, const char *name);
const pz_code_list *pz_config_codes(const pz_settings *settings, const char *name);
/* The file that it names. NULL if it is empty or a word, such as "builtin" or "-". */
const char *pz_config_file(const pz_settings *settings, const char *name);

/* "name=value name=value ...": the settings that change the result of the work in `commands`
 * (PZ_FOR_...), without paths or the seed, which outputs record apart. The caller frees it. */
pz_status pz_config_describe(const pz_settings *settings, unsigned commands, char **text,
                             pz_error *err);

/* Every setting at its default. The vocabulary is copied. */
pz_status pz_config_create(const pz_vocabulary *vocabulary, pz_settings **out, pz_error *err);
const pz_vocabulary *pz_config_vocabulary(const pz_settings *settings);

/* Like pz_settings_set, with relative paths taken from `folder` unless that is NULL. The caller
 * names the setting in the message, as the user wrote it. */
pz_status pz_config_set(pz_settings *settings, const pz_row *row, const char *text,
                        const char *folder, pz_error *err);

/* Copies into `settings` every value that was given in `overrides`. */
pz_status pz_config_override(pz_settings *settings, const pz_settings *overrides, pz_error *err);

/* Makes the settings of `commands` what they are in `source`, given or not. */
pz_status pz_config_adopt(pz_settings *settings, const pz_settings *source, unsigned commands,
                          pz_error *err);

#endif
