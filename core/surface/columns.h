/* The named columns of a surface: arrays that run beside its cells. */
#ifndef PZ_SURFACE_COLUMNS_H
#define PZ_SURFACE_COLUMNS_H

#include "core/base/settings.h"

#include <particlize/columns.h>

enum { PZ_COLUMN_NAME_SIZE = 32 };

typedef struct {
    char text[PZ_COLUMN_NAME_SIZE];
} pz_column_name;

typedef struct {
    size_t count;
    struct {
        pz_column_name name;
        double *values;
        size_t capacity;
    } at[PZ_MAX_SURFACE_COLUMNS];
} pz_cell_columns;

/* Whether two names differ at most in letter case. */
bool pz_same_column(const char *a, const char *b);

/* PZ_BAD_INPUT, with the reason, unless a column may have this name. */
pz_status pz_column_name_check(const char *name, pz_error *err);

/* The names of the gradients that spin polarization needs, and NULL past the last: the sixteen
 * dbeta_<derivative><component> in 1/(GeV fm), then the four dalpha_<derivative> in 1/fm. */
enum { PZ_DBETA_GRADIENTS = 16, PZ_GRADIENTS = 20 };
const char *pz_gradient_column(size_t index);
bool pz_is_gradient_column(const char *name);

/* Whether a run with these settings reads the column. Readers keep no others, to save memory. */
bool pz_column_is_wanted(const pz_settings *settings, const char *name);

/* Appends an empty column. */
pz_status pz_columns_declare(pz_cell_columns *columns, const char *name, pz_error *err);

/* NULL if there is no such column. */
const double *pz_columns_find(const pz_cell_columns *columns, const char *name);

/* A row has one value for each column. The check fails on a value that is not finite. */
pz_status pz_columns_check_row(const pz_cell_columns *columns, const double *row, pz_error *err);
pz_status pz_columns_set_row(pz_cell_columns *columns, size_t index, const double *row,
                             pz_error *err);

void pz_columns_release(pz_cell_columns *columns);

#endif
