#include "config/user_models.h"

#include "config/numbers.h"
#include "config/value.h"

#include <dlfcn.h>
#include <errno.h>
#include <float.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A shared library, as it was when it was loaded, and the arguments for its entry point. */
typedef struct {
    char *path; /* absolute */
    struct stat file;
    size_t count;
    double arguments[PZ_MAX_MODEL_ARGUMENTS];
} model_source;

typedef struct kept_model {
    pz_wrapped_model wrapped;
    model_source source; /* is all zeros for a model that a program has added */
    struct kept_model *next;
} kept_model;

static kept_model *kept_models;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

size_t pz_model_path_length(const char *value) {
    static const char *const endings[] = {".so", ".dylib"};
    for (const char *at = value; *at; at++)
        for (int i = 0; i < 2; i++) {
            const size_t length = strlen(endings[i]);
            if (strncmp(at, endings[i], length) == 0 && (!at[length] || at[length] == ':'))
                return (size_t)(at - value) + length;
        }
    return 0;
}

pz_model_text pz_model_label(const char *value) {
    const char *end = value + pz_model_path_length(value), *start = end, *dot = end;
    while (start > value && start[-1] != '/')
        start--;
    while (dot > start && *dot != '.')
        dot--;
    pz_model_text label;
    snprintf(label.text, sizeof label.text, "%.*s%s", (int)(dot - start), start, end);
    for (char *colon = label.text; (colon = strchr(colon, ':'));)
        *colon = '_';
    return label;
}

static bool same_file(const struct stat *a, const struct stat *b) {
    return a->st_ino == b->st_ino && a->st_size == b->st_size && a->st_mtime == b->st_mtime;
}

static pz_status call_entry_point(kept_model *model, const char *name, pz_error *err) {
    void *library = dlopen(model->source.path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return pz_fail(err, PZ_BAD_SETTING, "cannot load the model: %s", dlerror());
    void *symbol = dlsym(library, "particlize_model");
    if (!symbol) {
        dlclose(library);
        return pz_fail(err, PZ_BAD_SETTING,
                       "%s does not define particlize_model, which particlize/model.h declares",
                       model->source.path);
    }
    __typeof__(particlize_model) *entry_point;
    memcpy((void *)&entry_point, (const void *)&symbol, sizeof symbol);
    pz_user_model user = {0};
    const char *refusal = entry_point(model->source.count, model->source.arguments, &user);
    const pz_status status = refusal ? pz_fail(err, PZ_BAD_SETTING, "%.500s", refusal)
                                     : pz_wrap_model(&user, name, &model->wrapped, err);
    if (status != PZ_OK) {
        pz_error_prefix(err, "%s", name);
        dlclose(library); /* Else dlopen would give this code again after the user has mended it. */
    }
    return status;
}

/* The caller holds the lock. A new model takes over `source->path`, which is then NULL. */
static pz_status find_or_load(model_source *source, const char *name, const pz_model **out,
                              pz_error *err) {
    for (const kept_model *kept = kept_models; kept; kept = kept->next) {
        if (!kept->source.path || strcmp(kept->source.path, source->path) != 0)
            continue;
        if (!same_file(&kept->source.file, &source->file)) /* dlopen would give the old code */
            return pz_fail(err, PZ_BAD_SETTING,
                           "%s has changed since this process loaded it; start the process again",
                           source->path);
        *out = &kept->wrapped.model;
        if (kept->source.count == source->count &&
            memcmp(kept->source.arguments, source->arguments, source->count * sizeof(double)) == 0)
            return PZ_OK;
    }
    kept_model *model = calloc(1, sizeof *model);
    if (!model)
        return pz_out_of_memory(err);
    model->source = *source;
    const pz_status status = call_entry_point(model, name, err);
    if (status != PZ_OK) {
        free(model);
        return status;
    }
    source->path = NULL;
    model->next = kept_models;
    kept_models = model;
    *out = &model->wrapped.model;
    return PZ_OK;
}

/* Reads ":1:2.5", and appends it to `canonical` with each number in its shortest form. */
static pz_status read_arguments(char *text, model_source *source, pz_model_text *canonical,
                                pz_error *err) {
    strsep(&text, ":");
    for (const char *field; (field = strsep(&text, ":")); source->count++) {
        if (source->count == PZ_MAX_MODEL_ARGUMENTS)
            return pz_fail(err, PZ_BAD_SETTING, "a model takes at most %d arguments",
                           PZ_MAX_MODEL_ARGUMENTS);
        double *argument = &source->arguments[source->count];
        PZ_TRY(pz_read_real(field, -DBL_MAX, DBL_MAX, argument, err));
        pz_join(canonical->text, sizeof canonical->text, ":", pz_numeral_of(*argument).text);
    }
    return PZ_OK;
}

pz_status pz_load_model(const char *value, const char *folder, const pz_model **out,
                        pz_model_text *canonical, pz_error *err) {
    enum { LONGEST_PATH = PZ_MODEL_TEXT_SIZE - PZ_MAX_MODEL_ARGUMENTS * PZ_NUMERAL_SIZE };
    if (strlen(value) + (folder ? strlen(folder) + 1 : 0) >= LONGEST_PATH)
        return pz_fail(err, PZ_BAD_SETTING, "the path of the model is too long");
    const size_t length = pz_model_path_length(value);
    pz_model_text part;
    snprintf(part.text, sizeof part.text, "%.*s", (int)length, value);
    char *path = pz_path_from(folder, part.text);
    if (!path)
        return pz_out_of_memory(err);
    snprintf(canonical->text, sizeof canonical->text, "%s", path);
    free(path);
    if (strchr(canonical->text, ','))
        return pz_fail(err, PZ_BAD_SETTING, "the path of a model cannot hold a comma, as %s does",
                       canonical->text);

    model_source source = {.path = realpath(canonical->text, NULL)};
    pz_status status =
        source.path && stat(source.path, &source.file) == 0
            ? PZ_OK
            : pz_fail(err, PZ_BAD_SETTING, "cannot open %s: %s", canonical->text, strerror(errno));
    snprintf(part.text, sizeof part.text, "%s", value + length);
    if (status == PZ_OK)
        status = read_arguments(part.text, &source, canonical, err);
    if (status == PZ_OK && source.path) {
        pthread_mutex_lock(&lock);
        status = find_or_load(&source, pz_model_label(canonical->text).text, out, err);
        pthread_mutex_unlock(&lock);
    }
    free(source.path);
    return status;
}

static bool same_model(const pz_wrapped_model *a, const pz_wrapped_model *b) {
    const pz_user_model *x = &a->user, *y = &b->user;
    bool same = strcmp(x->name, y->name) == 0 && x->context == y->context && x->cell == y->cell &&
                x->weight == y->weight && x->parameter_count == y->parameter_count &&
                x->integral_count == y->integral_count &&
                memcmp(a->column_names, b->column_names, sizeof a->column_names) == 0;
    for (size_t k = 0; same && k < x->integral_count; k++)
        same = x->integrals[k].r == y->integrals[k].r && x->integrals[k].q == y->integrals[k].q;
    return same;
}

pz_status pz_keep_model(const pz_user_model *user, const pz_model **out, pz_error *err) {
    kept_model *model = calloc(1, sizeof *model);
    const pz_status status =
        model ? pz_wrap_model(user, user->name, &model->wrapped, err) : pz_out_of_memory(err);
    if (!model || status != PZ_OK) {
        free(model);
        return status;
    }
    pthread_mutex_lock(&lock);
    kept_model *kept = kept_models;
    while (kept && !same_model(&kept->wrapped, &model->wrapped))
        kept = kept->next;
    if (kept) {
        free(model);
    } else {
        model->next = kept_models;
        kept = kept_models = model;
    }
    pthread_mutex_unlock(&lock);
    *out = &kept->wrapped.model;
    return PZ_OK;
}
