#include "core/event/columns.h"

#include "core/base/error.h"
#include "core/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 8, VALUE_SIZE = 8 };
_Static_assert(sizeof(double) == VALUE_SIZE && sizeof(int64_t) == VALUE_SIZE, "one size for all");

typedef struct {
    const char *name;
    pz_column_type type;
    char *values;
    size_t capacity;
} column;

/* The event's first reserved word points to this. Columns past `count` only keep their memory. */
typedef struct {
    size_t count;
    column at[MOST_COLUMNS];
} column_list;

static column_list *list_of(const pz_event *event) {
    column_list *list;
    memcpy((void *)&list, event->reserved, sizeof(column_list *));
    return list;
}

static size_t column_count(const pz_event *event) {
    return list_of(event) ? list_of(event)->count : 0;
}

static column *find(const pz_event *event, const char *name) {
    for (size_t c = 0; c < column_count(event); c++)
        if (strcmp(list_of(event)->at[c].name, name) == 0)
            return &list_of(event)->at[c];
    return NULL;
}

const void *pz_event_column(const pz_event *event, const char *name, pz_column_type *type) {
    const column *found = find(event, name);
    if (found && type)
        *type = found->type;
    return found ? found->values : NULL;
}

const char *pz_event_column_name(const pz_event *event, size_t index) {
    return index < column_count(event) ? list_of(event)->at[index].name : NULL;
}

bool pz_event_has_columns(const pz_event *event) {
    return column_count(event) > 0;
}

void pz_event_clear(pz_event *event) {
    event->count = 0;
    event->energy = 0.0;
    if (list_of(event))
        list_of(event)->count = 0;
}

void pz_event_release(pz_event *event) {
    if (!event)
        return;
    column_list *list = list_of(event);
    for (size_t c = 0; list && c < MOST_COLUMNS; c++)
        free(list->at[c].values);
    free(list);
    free(event->hadrons);
    *event = (pz_event){0};
}

/* A column has memory even in an empty event, so that NULL always means that it is absent. */
static pz_status grow_column(column *c, size_t count, pz_error *err) {
    return pz_grow((void *)&c->values, &c->capacity, count + 1, VALUE_SIZE, err);
}

pz_status pz_event_reserve(pz_event *event, size_t count, pz_error *err) {
    for (size_t c = 0; c < column_count(event); c++)
        PZ_TRY(grow_column(&list_of(event)->at[c], count, err));
    return pz_grow(&event->hadrons, &event->capacity, count, sizeof *event->hadrons, err);
}

pz_status pz_event_add_column(pz_event *event, const char *name, pz_column_type type, void *values,
                              pz_error *err) {
    column_list *list = list_of(event);
    if (!list) {
        list = calloc(1, sizeof *list);
        if (!list)
            return pz_out_of_memory(err);
        memcpy(event->reserved, (const void *)&list, sizeof(column_list *));
    }
    column *c = find(event, name);
    const bool is_new = !c;
    if (is_new && list->count == MOST_COLUMNS)
        return pz_fail(err, PZ_FAILED, "an event can have at most %d columns", MOST_COLUMNS);
    if (is_new)
        c = &list->at[list->count];
    PZ_TRY(grow_column(c, event->count, err));
    c->name = name;
    c->type = type;
    list->count += is_new;
    memcpy(values, (const void *)&c->values, sizeof c->values);
    return PZ_OK;
}

pz_status pz_event_match_columns(pz_event *to, const pz_event *from, pz_error *err) {
    for (size_t c = 0; c < column_count(from); c++) {
        const column *own = &list_of(from)->at[c];
        void *values;
        PZ_TRY(pz_event_add_column(to, own->name, own->type, (void *)&values, err));
    }
    return PZ_OK;
}

/* Events of one sampler get their columns in the same order. */
static void copy_values(pz_event *to, size_t i, const pz_event *from, size_t j, size_t count) {
    for (size_t c = 0; c < column_count(from); c++)
        memmove(list_of(to)->at[c].values + i * VALUE_SIZE,
                list_of(from)->at[c].values + j * VALUE_SIZE, count * VALUE_SIZE);
}

void pz_event_copy_columns(pz_event *to, size_t i, const pz_event *from, size_t j) {
    copy_values(to, i, from, j, 1);
}

pz_status pz_event_append(pz_event *event, const pz_event *part, pz_error *err) {
    PZ_TRY(pz_event_match_columns(event, part, err));
    if (part->count == 0)
        return PZ_OK;
    PZ_TRY(pz_event_reserve(event, event->count + part->count, err));
    memcpy(event->hadrons + event->count, part->hadrons, part->count * sizeof *part->hadrons);
    copy_values(event, event->count, part, 0, part->count);
    event->count += part->count;
    event->energy += part->energy;
    return PZ_OK;
}
