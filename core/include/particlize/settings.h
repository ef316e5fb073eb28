/* Settings, under the names that XML and flags use too. docs/settings.md lists them.
 *
 * Functions read what they need when they are called, and keep no pointer to the settings. */
#ifndef PARTICLIZE_SETTINGS_H
#define PARTICLIZE_SETTINGS_H

#include "base.h"

typedef struct pz_settings pz_settings;

/* Every setting at its default. */
PZ_API pz_status pz_settings_create(pz_settings **out, pz_error *err);
PZ_API pz_status pz_settings_copy(const pz_settings *settings, pz_settings **out, pz_error *err);
PZ_API void pz_settings_free(pz_settings *settings);

/* For example pz_settings_set(s, "y_max", "3", &err). A failure changes nothing. */
PZ_API pz_status pz_settings_set(pz_settings *settings, const char *name, const char *value,
                                 pz_error *err);

/* The value as text, valid until it is set again; NULL if there is no such setting. */
PZ_API const char *pz_settings_get(const pz_settings *settings, const char *name);

typedef enum pz_notice_level {
    PZ_NOTE = 0,   /* what was chosen or assumed */
    PZ_WARNING = 1 /* the result may not be what the user meant */
} pz_notice_level;

/* The library never prints. Notices go to this callback, if not NULL, on the calling thread. */
typedef void pz_notice_fn(void *context, pz_notice_level level, const char *message);
PZ_API void pz_settings_on_notice(pz_settings *settings, pz_notice_fn *callback, void *context);

/* Long work reports its share done, from 0 to 1, one call at a time but from any thread. Returning
 * false stops it with PZ_CANCELLED. The callback may be NULL. */
typedef bool pz_progress_fn(void *context, const char *task, double done);
PZ_API void pz_settings_on_progress(pz_settings *settings, pz_progress_fn *callback, void *context);

#endif
