#include "core/surface/columns.h"

#include "core/base/error.h"
#include "core/base/memory.h"
#include "core/surface/cell.h"

#include <stdlib.h>
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* The C library's tolower would follow the host's locale. */
static int lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool pz_same_column(const char *a, const char *b) {
    while (*a && lower_case(*a) == lower_case(*b))
        a++, b++;
    return *a == *b;
}

pz_status pz_column_name_check(const char *name, pz_error *err) {
    const size_t length = strlen(name);
    if (length >= PZ_COLUMN_NAME_SIZE || strspn(name, LETTERS) == 0 ||
        strspn(name, LETTERS "0123456789_") != length)
        return pz_fail(err, PZ_BAD_INPUT,
                       "'%.60s' cannot name a column: a name has up to %d letters, digits and "
                       "underscores, and starts with a letter",
                       name, PZ_COLUMN_NAME_SIZE - 1);
    if (pz_same_column(name, "nan") || pz_same_column(name, "inf") ||
        pz_same_column(name, "infinity"))
        return pz_fail(err, PZ_BAD_INPUT, "'%s' cannot name a column: it reads as a number", name);
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++)
        if (pz_same_column(name, pz_cell_field_name(i)))
            return pz_fail(err, PZ_BAD_INPUT, "'%s' cannot name a column: every cell has a %s",
                           name, pz_cell_field_name(i));
    return PZ_OK;
}

#define ALONG_AXES(prefix) prefix "tau", prefix "x", prefix "y", prefix "eta"

const char *pz_gradient_column(size_t index) {
    static const char *const names[] = {ALONG_AXES("dbeta_tau"), ALONG_AXES("dbeta_x"),
                                        ALONG_AXES("dbeta_y"), ALONG_AXES("dbeta_eta"),
                                        ALONG_AXES("dalpha_")};
    return index < PZ_LENGTH(names) ? names[index] : NULL;
}

bool pz_is_gradient_column(const char *name) {
    for (size_t i = 0; pz_gradient_column(i); i++)
        if (pz_same_column(name, pz_gradient_column(i)))
            return true;
    return false;
}

bool pz_column_is_wanted(const pz_settings *settings, const char *name) {
    for (const char *const *wanted = settings->model_columns; wanted && *wanted; wanted++)
        if (pz_same_column(name, *wanted))
            return true;
    return settings->polarization != PZ_POLARIZATION_OFF && pz_is_gradient_column(name);
}

pz_status pz_columns_declare(pz_cell_columns *columns, const char *name, pz_error *err) {
    PZ_TRY(pz_column_name_check(name, err));
    if (pz_columns_find(columns, name))
        return pz_fail(err, PZ_BAD_INPUT, "column '%s' is named twice", name);
    const size_t k = columns->count;
    if (k == PZ_MAX_SURFACE_COLUMNS)
        return pz_fail(err, PZ_BAD_INPUT, "a surface may have at most %d extra columns",
                       PZ_MAX_SURFACE_COLUMNS);
    /* A column without cells still needs an address, since NULL says that it is absent. */
    PZ_TRY(pz_grow(&columns->at[k].values, &columns->at[k].capacity, 1, sizeof(double), err));
    memcpy(columns->at[k].name.text, name, strlen(name) + 1);
    columns->count++;
    return PZ_OK;
}

const double *pz_columns_find(const pz_cell_columns *columns, const char *name) {
    for (size_t k = 0; k < columns->count; k++)
        if (pz_same_column(name, columns->at[k].name.text))
            return columns->at[k].values;
    return NULL;
}

pz_status pz_columns_check_row(const pz_cell_columns *columns, const double *row, pz_error *err) {
    for (size_t k = 0; k < columns->count; k++)
        if (!isfinite(row[k]))
            return pz_fail(err, PZ_BAD_INPUT, "%s = %g is not finite", columns->at[k].name.text,
                           row[k]);
    return PZ_OK;
}

pz_status pz_columns_set_row(pz_cell_columns *columns, size_t index, const double *row,
                             pz_error *err) {
    for (size_t k = 0; k < columns->count; k++) {
        PZ_TRY(pz_grow(&columns->at[k].values, &columns->at[k].capacity, index + 1, sizeof(double),
                       err));
        columns->at[k].values[index] = row[k];
    }
    return PZ_OK;
}

void pz_columns_release(pz_cell_columns *columns) {
    for (size_t k = 0; k < columns->count; k++)
        free(columns->at[k].values);
    *columns = (pz_cell_columns){0};
}
