/* Users' delta-f models: those in shared libraries, and those that a program adds.
 *
 * Samplers outlive their settings and go on calling a model, so a model is kept, and its library
 * stays loaded, until the process ends. Asking for the same one again takes no more memory. */
#ifndef PZ_CONFIG_USER_MODELS_H
#define PZ_CONFIG_USER_MODELS_H

#include "core/deltaf/deltaf.h"

enum { PZ_MODEL_TEXT_SIZE = 1024, PZ_MAX_MODEL_ARGUMENTS = 8 };

/* The length of the path in a value such as ./mine.so:0.5, or 0 if the value names no library. */
size_t pz_model_path_length(const char *value);

typedef struct {
    char text[PZ_MODEL_TEXT_SIZE];
} pz_model_text;

/* What stands for one value of `deltaf` in the name of a file: mine_0.5 for ./mine.so:0.5. */
pz_model_text pz_model_label(const char *value);

/* Loads the model of a value that names a library, and gives the value's canonical text. A relative
 * path is taken from `folder`, unless that is NULL. */
pz_status pz_load_model(const char *value, const char *folder, const pz_model **out,
                        pz_model_text *canonical, pz_error *err);

/* Makes a lasting copy of the model. */
pz_status pz_keep_model(const pz_user_model *user, const pz_model **out, pz_error *err);

#endif
