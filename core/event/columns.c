#include "core/event/columns.h"

#include "core/base/error.h"
#include "core/base/event_columns.h"
#include "core/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { VALUE_SIZE = 8 };
_Static_assert(sizeof(double) == VALUE_SIZE && sizeof(int64_t) == VALUE_SIZE, "one size for all");

bool pz_event_has_columns(const pz_event *event) {
    return pz_event_column_count(event) > 0;
}

void pz_event_clear(pz_event *event) {
    event->count = 0;
    event->energy = 0.0;
    if (pz_column_list_of(event))
        pz_column_list_of(event)->count = 0;
}

void pz_event_release(pz_event *event) {
    if (!event)
        return;
    pz_column_list *list = pz_column_list_of(event);
    for (size_t c = 0; list && c < PZ_MOST_EVENT_COLUMNS; c++)
        free(list->at[c].values);
    free(list);
    free(event->hadrons);
    *event = (pz_event){0};
}

/* A column has memory even in an empty event, so that NULL always means that it is absent. */
static pz_status grow_column(pz_event_values *c, size_t count, pz_error *err) {
    return pz_grow((void *)&c->values, &c->capacity, count + 1, VALUE_SIZE, err);
}

pz_status pz_event_reserve(pz_event *event, size_t count, pz_error *err) {
    for (size_t c = 0; c < pz_event_column_count(event); c++)
        PZ_TRY(grow_column(&pz_column_list_of(event)->at[c], count, err));
    return pz_grow(&event->hadrons, &event->capacity, count, sizeof *event->hadrons, err);
}

pz_status pz_event_add_column(pz_event *event, const char *name, pz_column_type type, void *values,
                              pz_error *err) {
    pz_column_list *list = pz_column_list_of(event);
    if (!list) {
        list = calloc(1, sizeof *list);
        if (!list)
            return pz_out_of_memory(err);
        memcpy(event->reserved, (const void *)&list, sizeof(pz_column_list *));
    }
    pz_event_values *c = pz_find_event_column(event, name);
    const bool is_new = !c;
    if (is_new && list->count == PZ_MOST_EVENT_COLUMNS)
        return pz_fail(err, PZ_FAILED, "an event can have at most %d columns",
                       PZ_MOST_EVENT_COLUMNS);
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
    for (size_t c = 0; c < pz_event_column_count(from); c++) {
        const pz_event_values *own = &pz_column_list_of(from)->at[c];
        void *values;
        PZ_TRY(pz_event_add_column(to, own->name, own->type, (void *)&values, err));
    }
    return PZ_OK;
}

/* Events of one sampler get their columns in the same order. */
static void copy_values(pz_event *to, size_t i, const pz_event *from, size_t j, size_t count) {
    for (size_t c = 0; c < pz_event_column_count(from); c++)
        memmove(pz_column_list_of(to)->at[c].values + i * VALUE_SIZE,
                pz_column_list_of(from)->at[c].values + j * VALUE_SIZE, count * VALUE_SIZE);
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
