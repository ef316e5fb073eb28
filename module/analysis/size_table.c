#include "module/analysis/size_table.h"

#include "config/text/each_line.h"
#include "config/text/fields.h"
#include "core/base/base.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct pz_named_size {
    char *name;
    double value;
    size_t line;
};

static pz_status take_line(void *context, pz_line line, pz_error *err) {
    pz_size_table *table = context;
    const char *name = pz_next_field(&line.text);
    if (!name)
        return PZ_OK;
    const char *text = pz_next_field(&line.text), *extra = text ? pz_next_field(&line.text) : NULL;
    if (!text || (extra && extra[0]))
        return pz_fail(err, PZ_BAD_INPUT, "a line must hold the name of a surface and one number");
    double value;
    const bool is_number = pz_parse_real(text, &value), is_first = !table->has_begun;
    table->has_begun = true;
    if (!is_number && is_first) /* the columns' titles */
        return PZ_OK;
    if (!is_number || !isfinite(value))
        return pz_fail(err, PZ_BAD_INPUT, "'%.80s' is not a finite number", text);
    PZ_TRY(
        pz_grow(&table->entries, &table->capacity, table->count + 1, sizeof *table->entries, err));
    char *copy = strdup(name);
    if (!copy)
        return pz_out_of_memory(err);
    table->entries[table->count++] = (struct pz_named_size){copy, value, line.number};
    return PZ_OK;
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const struct pz_named_size *)a)->name, ((const struct pz_named_size *)b)->name);
}

pz_status pz_size_table_read(const char *path, pz_size_table *table, pz_error *err) {
    PZ_TRY(pz_each_line(path, take_line, table, err));
    if (table->count == 0)
        return pz_fail(err, PZ_BAD_INPUT, "%s holds no names and values", path);
    qsort(table->entries, table->count, sizeof *table->entries, by_name);
    for (const struct pz_named_size *e = table->entries + 1; e < table->entries + table->count; e++)
        if (by_name(e - 1, e) == 0)
            return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: '%.200s' is also on line %zu", path, e->line,
                           e->name, e[-1].line);
    return PZ_OK;
}

void pz_size_table_release(pz_size_table *table) {
    for (size_t i = 0; i < table->count; i++)
        free(table->entries[i].name);
    free(table->entries);
    *table = (pz_size_table){0};
}

const double *pz_size_table_find(const pz_size_table *table, const char *name) {
    const struct pz_named_size wanted = {.name = (char *)name};
    const struct pz_named_size *found =
        bsearch(&wanted, table->entries, table->count, sizeof wanted, by_name);
    return found ? &found->value : NULL;
}
