/* The keys and values of other programs' parameter files, and of the settings chosen for them. */
#ifndef PZ_PIPELINES_PAIRS_H
#define PZ_PIPELINES_PAIRS_H

#include "core/base/base.h"

typedef struct {
    char *key, *value;
    char *place; /* where the user wrote it, such as "iSS_parameters.dat:12" */
    size_t line; /* 0 if it comes from no file */
} pz_pair;

/* Start with {0}. A key may come several times, and its last value counts. */
typedef struct {
    pz_pair *pairs;
    size_t count, capacity;
} pz_pairs;

/* Copies the three texts. */
pz_status pz_pairs_add(pz_pairs *list, const char *key, const char *value, const char *place,
                       pz_error *err);
/* Adds the pair that a text of the form "key = value" holds. It changes the text. */
pz_status pz_pairs_add_equation(pz_pairs *list, char *text, const char *place, pz_error *err);
void pz_pairs_clear(pz_pairs *list);

/* Appends the lines "key = value" of a file, as iS3D and iSS write them. '#' starts a comment. */
pz_status pz_pairs_read_equations(const char *path, pz_pairs *list, pz_error *err);
/* Appends the lines "key value" of a file, as MUSIC and smash-hadron-sampler write them. Further
 * words do not count, nor do lines that start with '#' or '!'. A lone key has the value "". */
pz_status pz_pairs_read_words(const char *path, pz_pairs *list, pz_error *err);

/* Returns the last pair with this key, in any letter case, or NULL. */
const pz_pair *pz_pairs_find(const pz_pairs *list, const char *key);

typedef struct {
    double low, high;
    bool whole;
} pz_number_range;

/* Fails unless the value is a finite number, and one in the range if that is not NULL. */
pz_status pz_pair_number(const pz_pair *pair, const pz_number_range *range, double *value,
                         pz_error *err);

/* Fails with the message "PLACE: KEY = VALUE REASON". */
pz_status pz_pair_refuse(const pz_pair *pair, const char *reason, pz_error *err);
/* Gives a warning of the same form. */
void pz_pair_warn(const pz_pair *pair, const char *reason, const pz_listener *listener);

#endif
